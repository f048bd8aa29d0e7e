using DiffPlex;

namespace Ccc.Testing.Reports;

/// <summary>
/// Finds all the places where two lists of lines or words differ. The shortest answer costs the square of the length,
/// so long lists are first cut into parts. That can mark more than it need, but never less.
/// </summary>
internal static class Sequences
{
    private const int LongestPart = 2000;

    /// <summary>In order. Outside these blocks the lists are the same.</summary>
    public static List<Block> Differences(string[] old, string[] @new)
    {
        var blocks = new List<Block>();
        foreach (var block in Compare(old, @new))
        {
            if (blocks is [.., var last] && last.OldEnd == block.OldStart && last.NewEnd == block.NewStart)
            {
                blocks[^1] = last with { OldEnd = block.OldEnd, NewEnd = block.NewEnd };
            }
            else
            {
                blocks.Add(block);
            }
        }

        return blocks;
    }

    private static IEnumerable<Block> Compare(ArraySegment<string> old, ArraySegment<string> @new)
    {
        while (old.Count > 0 && @new.Count > 0 && old[^1] == @new[^1])
        {
            (old, @new) = (old[..^1], @new[..^1]);
        }

        var same = old.AsSpan().CommonPrefixLength(@new);
        (old, @new) = (old[same..], @new[same..]);
        if (!old.Intersect(@new).Any())
        {
            var all = new Block(old.Offset, old.Offset + old.Count, @new.Offset, @new.Offset + @new.Count);
            return old.Count + @new.Count == 0 ? [] : [all];
        }

        if (old.Count + @new.Count > LongestPart)
        {
            var (left, right) = Middle(old, @new);
            return Compare(old[..left], @new[..right]).Concat(Compare(old[left..], @new[right..]));
        }

        var diff = Differ.Instance.CreateDiffs(nameof(old), nameof(@new), false, false, new Given(old, @new));
        return diff.DiffBlocks.Select(block => new Block(
            old.Offset + block.DeleteStartA,
            old.Offset + block.DeleteStartA + block.DeleteCountA,
            @new.Offset + block.InsertStartB,
            @new.Offset + block.InsertStartB + block.InsertCountB));
    }

    // An item that is in each list just once shows where they are in step. One near an end would not halve the work.
    private static (int Left, int Right) Middle(ArraySegment<string> old, ArraySegment<string> @new)
    {
        var (left, right) = (Singles(old), Singles(@new));
        var total = old.Count + @new.Count;
        return left.Where(single => right.ContainsKey(single.Key))
            .Select(single => (Left: single.Value, Right: right[single.Key]))
            .Where(cut => OffCentre(cut) < total * 3 / 8)
            .DefaultIfEmpty((old.Count / 2, @new.Count / 2))
            .MinBy(OffCentre);

        int OffCentre((int Left, int Right) cut) => Math.Abs(cut.Left + cut.Right - (total / 2));
    }

    private static Dictionary<string, int> Singles(ArraySegment<string> items)
    {
        var singles = new Dictionary<string, int>();
        var repeated = new HashSet<string>();
        foreach (var (index, item) in items.Index())
        {
            if (!repeated.Contains(item) && !singles.TryAdd(item, index))
            {
                singles.Remove(item);
                repeated.Add(item);
            }
        }

        return singles;
    }

    /// <summary>A stretch of the old list, and what stands for it in the new. One of them may be empty.</summary>
    internal readonly record struct Block(int OldStart, int OldEnd, int NewStart, int NewEnd)
    {
        public Range Old => OldStart..OldEnd;

        public Range New => NewStart..NewEnd;
    }

    /// <summary>DiffPlex asks for two texts to be cut up. Ours are in pieces already, so it gets names.</summary>
    private sealed class Given(IReadOnlyList<string> old, IReadOnlyList<string> @new) : IChunker
    {
        public IReadOnlyList<string> Chunk(string text) => text == nameof(old) ? old : @new;
    }
}
