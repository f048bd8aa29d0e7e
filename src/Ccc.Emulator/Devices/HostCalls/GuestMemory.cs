using System.Buffers.Binary;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Devices;

/// <summary>
/// The guest's memory as a call to the host sees it: through a hart's page tables, or without a hart, physically.
/// An address that does not lead to RAM is <see cref="Errno.BadAddress"/>.
/// </summary>
internal readonly struct GuestMemory(Ram ram, Hart? hart = null)
{
    /// <summary>Checks a whole buffer before a byte of it moves, and gives its pieces of RAM.</summary>
    public List<(ulong Address, int Length)> Locate(ulong address, ulong length)
    {
        var pieces = new List<(ulong Address, int Length)>();
        var highest = hart?.Isa.AddressMask ?? ulong.MaxValue;
        if (length > ram.Size || (length > 0 && address > highest - (length - 1)))
        {
            throw new HostCallException(Errno.BadAddress);
        }

        for (var end = address + length; address != end; address += (ulong)pieces[^1].Length)
        {
            var size = Page.Portion(address, (int)Math.Min(end - address, Page.Size));
            var physical = address;
            var isMapped = hart is null || hart.TryTranslate(address, out physical);
            pieces.Add(isMapped && ram.Contains(physical, (ulong)size)
                ? (physical, size)
                : throw new HostCallException(Errno.BadAddress));
        }

        return pieces;
    }

    /// <summary>For a length that the caller has bounded.</summary>
    public byte[] Read(ulong address, int length)
    {
        var bytes = new byte[length];
        var done = 0;
        foreach (var piece in Locate(address, (ulong)length))
        {
            ram.Read(piece.Address, bytes.AsSpan(done, piece.Length));
            done += piece.Length;
        }

        return bytes;
    }

    public void Write(ulong address, ReadOnlySpan<byte> bytes)
    {
        foreach (var piece in Locate(address, (ulong)bytes.Length))
        {
            ram.Write(piece.Address, bytes[..piece.Length]);
            bytes = bytes[piece.Length..];
        }
    }

    public ulong Load(ulong address, int size) =>
        BinaryPrimitives.ReadUInt64LittleEndian([.. Read(address, size), .. new byte[sizeof(ulong) - size]]);

    public void Store(ulong address, int size, ulong value) =>
        Write(address, BitConverter.GetBytes(value).AsSpan(0, size));
}
