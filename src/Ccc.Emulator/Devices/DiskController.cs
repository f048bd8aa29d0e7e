using System.Globalization;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices;

/// <summary>
/// What the two disk controllers share: a medium, transfers to and from RAM, and their timing. A request is carried
/// out between instructions, when its latency has passed, so a power cut loses it whole or not at all.
/// </summary>
internal abstract class DiskController(Hart hart, Ram ram, Medium? medium, long latency) : WordDevice
{
    private const int ChunkSize = 4096;

    /// <summary>The hart's time at which the request in flight finishes.</summary>
    public long? Deadline { get; protected set; }

    protected Ram Ram => ram;

    protected Medium? Medium => medium;

    /// <summary>Carries out the request in flight, if there is one.</summary>
    public void Finish()
    {
        if (Deadline is not null)
        {
            Deadline = null;
            Serve();
        }
    }

    public virtual void CopyFrom(DiskController other) => Deadline = other.Deadline;

    protected abstract void Serve();

    /// <summary>Starts the clock. The latency counts from the end of the instruction that is running.</summary>
    protected void Begin()
    {
        Deadline ??= hart.Time + 1 + Math.Min(latency, Machine.EndOfTime);
        hart.Yield();
    }

    /// <summary>Moves bytes between ranges that the caller has checked. False if the host's file fails.</summary>
    protected bool Transfer(bool write, long offset, ulong address, long length)
    {
        Span<byte> buffer = stackalloc byte[ChunkSize];
        try
        {
            for (long done = 0; done < length; done += ChunkSize)
            {
                var chunk = buffer[..(int)Math.Min(ChunkSize, length - done)];
                if (write)
                {
                    ram.Read(address + (ulong)done, chunk);
                    medium!.Write(offset + done, chunk);
                }
                else
                {
                    medium!.Read(offset + done, chunk);
                    ram.Write(address + (ulong)done, chunk);
                }
            }

            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    protected void TraceTransfer(bool write, ulong sector, ulong address)
    {
        if (hart.Trace is { } trace)
        {
            var hex = address.ToString(hart.Isa.Xlen == 64 ? "X16" : "X8", CultureInfo.InvariantCulture);
            trace.Write($"--- block: {(write ? "write" : "read")} sector {sector} at PA 0x{hex} ---\n");
        }
    }
}
