using Ccc.Emulator.Cpu;
using Ccc.Emulator.Scheduling;

namespace Ccc.Emulator.Devices;

/// <summary>
/// What lies behind either disk controller: a medium, and transfers between it and RAM. A request is carried out
/// between instructions, when its latency has passed, so a power cut loses it whole or not at all.
/// </summary>
internal sealed class Drive(Ram ram, Observers observers, Outside outside, Medium? medium, long latency, Chance? chance)
{
    private const int ChunkSize = 4096;

    public Medium? Medium => medium;

    /// <summary>That of a request made at this time, which a seed varies.</summary>
    public long LatencyAt(long now) => latency + (chance?.DiskDelay(now) ?? 0);

    /// <summary>Tells the observers of a request, be it valid or not.</summary>
    public void Report(bool write, ulong sector, ulong address)
    {
        foreach (var observer in observers.All)
        {
            observer.DiskRequested(write, sector, address);
        }
    }

    /// <summary>Moves bytes between ranges that the caller has checked. False if the host's file fails.</summary>
    public bool Transfer(bool write, long offset, ulong address, long length)
    {
        Span<byte> buffer = stackalloc byte[ChunkSize];
        try
        {
            for (long done = 0; done < length; done += ChunkSize)
            {
                var at = offset + done;
                var chunk = buffer[..(int)Math.Min(ChunkSize, length - done)];
                if (write)
                {
                    ram.Read(address + (ulong)done, chunk);
                    outside.Write(chunk, bytes => medium!.Write(at, bytes));
                }
                else
                {
                    outside.Read(chunk, bytes => ReadAll(at, bytes));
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

    /// <exception cref="IOException">The host's file fails.</exception>
    public void Flush() => outside.Do(medium!.Flush);

    private int ReadAll(long offset, Span<byte> bytes)
    {
        medium!.Read(offset, bytes);
        return bytes.Length;
    }
}
