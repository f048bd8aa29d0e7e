namespace Ccc.Disk.Ext2;

/// <summary>Operations on a block that holds a bit for each block or inode of a group.</summary>
internal static class Bitmap
{
    public static bool IsSet(byte[] bits, uint index) => (bits[index / 8] & (1 << (int)(index % 8))) != 0;

    public static void Set(byte[] bits, uint index) => bits[index / 8] |= (byte)(1 << (int)(index % 8));

    public static void Clear(byte[] bits, uint index) => bits[index / 8] &= (byte)~(1 << (int)(index % 8));

    public static void SetRange(byte[] bits, uint start, uint end)
    {
        while (start < end)
        {
            if (start % 8 == 0 && end - start >= 8)
            {
                bits[start / 8] = byte.MaxValue;
                start += 8;
            }
            else
            {
                Set(bits, start++);
            }
        }
    }

    /// <summary>The first clear bit, or a number no less than <paramref name="end"/> when there is none.</summary>
    public static uint FindClear(byte[] bits, uint end)
    {
        var firstByte = bits.AsSpan().IndexOfAnyExcept(byte.MaxValue);
        return firstByte < 0 ? end : (uint)((firstByte * 8) + int.TrailingZeroCount(~bits[firstByte]));
    }
}
