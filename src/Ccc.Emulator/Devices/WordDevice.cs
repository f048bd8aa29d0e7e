using Ccc.Emulator.Boards;

namespace Ccc.Emulator.Devices;

/// <summary>
/// A device made of 32-bit registers. A narrower access reaches some byte lanes of one register, a doubleword
/// reaches two registers, low one first, and a misaligned access is an access fault.
/// </summary>
internal abstract class WordDevice(Window window) : Device(window)
{
    protected const uint LowestLane = 0x0000_00FF;
    protected const uint HighestLane = 0xFF00_0000;
    private const uint AllLanes = 0xFFFF_FFFF;

    public sealed override bool TryRead(ulong address, int size, out ulong value)
    {
        value = 0;
        if (address % (ulong)size != 0)
        {
            return false;
        }

        var (offset, shift, lanes) = Locate(address, size);
        value = (Read(offset, lanes) & lanes) >> shift;
        if (size == sizeof(ulong))
        {
            value |= (ulong)Read(offset + sizeof(uint), AllLanes) << 32;
        }

        return true;
    }

    public sealed override bool TryWrite(ulong address, int size, ulong value)
    {
        if (address % (ulong)size != 0)
        {
            return false;
        }

        var (offset, shift, lanes) = Locate(address, size);
        Write(offset, ((uint)value << shift) & lanes, lanes);
        if (size == sizeof(ulong))
        {
            Write(offset + sizeof(uint), (uint)(value >> 32), AllLanes);
        }

        return true;
    }

    /// <summary>Reads a whole register. <paramref name="lanes"/> matters only where reading has an effect.</summary>
    protected abstract uint Read(uint offset, uint lanes);

    /// <summary>Writes the bits of a register that <paramref name="lanes"/> selects; the others are zero.</summary>
    protected abstract void Write(uint offset, uint value, uint lanes);

    protected static uint Merge(uint old, uint value, uint lanes) => (old & ~lanes) | value;

    /// <summary>The half of a 64-bit register, aligned to 8 bytes, that lies at <paramref name="offset"/>.</summary>
    protected static uint Half(ulong register, uint offset) => (uint)(register >> HalfShift(offset));

    protected static ulong MergeHalf(ulong old, uint offset, uint value, uint lanes) =>
        (old & ~((ulong)lanes << HalfShift(offset))) | ((ulong)value << HalfShift(offset));

    private static int HalfShift(uint offset) => (int)(offset & sizeof(uint)) * 8;

    private static (uint Offset, int Shift, uint Lanes) Locate(ulong address, int size)
    {
        var shift = (int)(address & 3) * 8;
        var lanes = size >= sizeof(uint) ? AllLanes : ((1u << (size * 8)) - 1) << shift;
        return ((uint)address & ~3u, shift, lanes);
    }
}
