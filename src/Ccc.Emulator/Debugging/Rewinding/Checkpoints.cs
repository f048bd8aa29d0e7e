using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Debugging;

/// <summary>
/// States of one run, in order of their counts of instructions. The first holds all of RAM, and each of the others at
/// least the pages that were written since the one before it. To stay under a cap they are thinned, so that they lie
/// close together around the latest to be taken, and further apart the further they are from it.
/// </summary>
/// <param name="mostBytes">The cap, beside the first and the last two, which have a copy of RAM each at worst.</param>
internal sealed class Checkpoints(long mostBytes)
{
    private const int MostCheckpoints = 500;

    private readonly List<Checkpoint> _all = [];
    private readonly Stack<byte[]> _sparePages = [];

    public Checkpoint First => _all[0];

    public Checkpoint Last => _all[^1];

    public int Count => _all.Count;

    public long Bytes => _all.Sum(checkpoint => checkpoint.Bytes);

    /// <summary>The latest that was taken with at most this many instructions done.</summary>
    public Checkpoint AtOrBefore(long instructions) => _all[IndexAtOrBefore(instructions)];

    /// <summary>There must be none yet with the same count of instructions.</summary>
    public void Take(Tape tape)
    {
        var (machine, ram) = (tape.Machine, tape.Machine.Ram);
        var state = Snapshot.Capture(machine.ListGuestState);
        var checkpoint = new Checkpoint(machine.Instructions, tape.Place, state, []);
        foreach (var page in _all is [] ? Enumerable.Range(0, ram.PageCount).Where(ram.IsTouched) : tape.DirtyPages)
        {
            var bytes = _sparePages.TryPop(out var spare) ? spare : GC.AllocateUninitializedArray<byte>(Page.Size);
            ram.Read(Ram.PageAddress(page), bytes);
            checkpoint.Pages[page] = bytes;
        }

        tape.Clean();
        _all.Insert(IndexAtOrBefore(checkpoint.Instructions) + 1, checkpoint);
        while ((Count > MostCheckpoints || Bytes - First.Bytes > mostBytes) && LeastUseful(checkpoint) is { } index)
        {
            Remove(index);
        }
    }

    /// <summary>Writes only the pages that may differ.</summary>
    public void Restore(Checkpoint checkpoint, Tape tape)
    {
        var ram = tape.Machine.Ram;
        var stale = WrittenBetween(tape.CleanAt, checkpoint.Instructions);
        stale.UnionWith(tape.DirtyPages);
        for (var index = IndexAtOrBefore(checkpoint.Instructions); index >= 0 && stale.Count > 0; index--)
        {
            foreach (var (page, bytes) in _all[index].Pages)
            {
                if (stale.Remove(page))
                {
                    ram.Write(Ram.PageAddress(page), bytes);
                }
            }
        }

        foreach (var page in stale)
        {
            ram.Clear(Ram.PageAddress(page), Page.Size);
        }

        // This comes second, because a write to RAM cancels reservations.
        Snapshot.Restore(checkpoint.State, tape.Machine.ListGuestState);
        tape.Place = checkpoint.Place;
        tape.Clean();
    }

    /// <summary>Makes the second the first.</summary>
    public void RemoveFirst() => Remove(0);

    private int IndexAtOrBefore(long instructions) => _all.FindLastIndex(each => each.Instructions <= instructions);

    private HashSet<int> WrittenBetween(long one, long other)
    {
        var pages = new HashSet<int>();
        var index = IndexAtOrBefore(Math.Min(one, other));
        while (index < 0 || (index < Count - 1 && _all[index].Instructions < Math.Max(one, other)))
        {
            pages.UnionWith(_all[++index].Pages.Keys);
        }

        return pages;
    }

    /// <summary>The one whose loss leaves the smallest gap, for its distance from the one that must stay.</summary>
    private int? LeastUseful(Checkpoint latest)
    {
        var (least, leastLoss) = ((int?)null, double.PositiveInfinity);
        for (var index = 1; index < Count - 1; index++)
        {
            double gap = _all[index + 1].Instructions - _all[index - 1].Instructions;
            var loss = gap / Math.Abs(_all[index].Instructions - latest.Instructions);
            (least, leastLoss) = loss < leastLoss ? (index, loss) : (least, leastLoss);
        }

        return least;
    }

    /// <summary>The next one inherits its pages.</summary>
    private void Remove(int index)
    {
        foreach (var (page, bytes) in _all[index].Pages)
        {
            if (!_all[index + 1].Pages.TryAdd(page, bytes))
            {
                _sparePages.Push(bytes);
            }
        }

        _all.RemoveAt(index);
    }
}

internal sealed record Checkpoint(long Instructions, Bookmark Place, byte[] State, Dictionary<int, byte[]> Pages)
{
    public long Bytes => State.Length + ((long)Pages.Count * Page.Size);
}
