using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Coverage;

/// <summary>
/// What an ELF file has in one page of its addresses, and which of it has run. Machines on many threads share it with
/// no lock: a mark is one byte that is only ever set.
/// </summary>
internal sealed class CoveredPage(ulong address)
{
    private readonly List<(int Offset, ReadOnlyMemory<byte> Bytes)> _pieces = [];
    private bool[]? _halfwordsRun;

    public ulong Address => address;

    public bool HasCode { get; private set; }

    public IEnumerable<ulong> AddressesRun => Enumerable.Range(0, _halfwordsRun?.Length ?? 0)
        .Where(n => _halfwordsRun![n]).Select(n => address + (2 * (ulong)n));

    public void Add(int offset, ReadOnlyMemory<byte> bytes, bool isCode)
    {
        _pieces.Add((offset, bytes));
        HasCode |= isCode;
    }

    public void NoteRun(int offset, int length)
    {
        var marks = LazyInitializer.EnsureInitialized(ref _halfwordsRun, () => new bool[Page.Size / 2]);
        marks[offset / 2] = marks[((offset + length) / 2) - 1] = true;
    }

    public bool HasRun(int offset, int length) =>
        _halfwordsRun?.AsSpan(offset / 2, length / 2).Contains(false) == false;

    public bool IsSameAs(ReadOnlySpan<byte> page)
    {
        foreach (var (offset, bytes) in _pieces)
        {
            if (!page[offset..].StartsWith(bytes.Span))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether the file has this halfword at this place. It rules out most pages at little cost.</summary>
    public bool Shares(ReadOnlySpan<byte> page, int halfword)
    {
        foreach (var (offset, bytes) in _pieces)
        {
            if (halfword >= offset && halfword - offset < bytes.Length)
            {
                return bytes.Span[(halfword - offset)..].StartsWith(page.Slice(halfword, 2));
            }
        }

        return false;
    }

    /// <summary>The share of the file's bytes that the page has too. Zeroes, which any has, do not count.</summary>
    public double Likeness(ReadOnlySpan<byte> page)
    {
        if (IsSameAs(page))
        {
            return 1;
        }

        var (same, all) = (0, 0);
        foreach (var (offset, piece) in _pieces)
        {
            var bytes = piece.Span;
            for (var n = 0; n < bytes.Length; n++)
            {
                all += bytes[n] != 0 ? 1 : 0;
                same += bytes[n] != 0 && bytes[n] == page[offset + n] ? 1 : 0;
            }
        }

        return (double)same / Math.Max(all, 1);
    }
}
