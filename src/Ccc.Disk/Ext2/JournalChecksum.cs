namespace Ccc.Disk.Ext2;

/// <summary>
/// The sum of the <c>journal_checksum</c> feature: CRC-32 with the high bit first and no last inversion, over a
/// transaction's descriptors and copies as they lie in the log. Revoke blocks are left out.
/// </summary>
internal sealed class JournalChecksum
{
    private const uint Polynomial = 0x04C1_1DB7;

    // In the commit block: a byte each for the kind of sum and its size, and then the sum.
    private const int KindOffset = 12;
    private const int SumOffset = 16;
    private const uint Crc32OfFourBytes = 0x0104;

    private uint _sum = uint.MaxValue;

    public void Add(byte[] block)
    {
        foreach (var value in block)
        {
            _sum ^= (uint)value << 24;
            for (var bit = 0; bit < 8; bit++)
            {
                _sum = (_sum << 1) ^ ((_sum >> 31) * Polynomial);
            }
        }
    }

    /// <summary>As on Linux, a commit block may also say that it has no sum.</summary>
    public bool Matches(byte[] commit)
    {
        var recorded = (Kind: Journal.Get(commit, KindOffset) >> 16, Sum: Journal.Get(commit, SumOffset));
        return recorded == (Crc32OfFourBytes, _sum) || recorded == (0, 0);
    }
}
