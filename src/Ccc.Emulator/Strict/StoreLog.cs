namespace Ccc.Emulator.Strict;

/// <summary>The latest stores to one page, oldest first. Those of a loop that fills a range count as one.</summary>
internal sealed class StoreLog
{
    private const int Capacity = 1024;

    /// <summary>How far back to look for a store that a new one replaces, as a counter's do.</summary>
    private const int LookBack = 8;

    private readonly List<Entry> _entries = [];

    public void Add(Site site, int offset, int length)
    {
        var entry = new Entry(site, offset, offset + length, IsSure: true);
        if (_entries is [.., { IsSure: true } last] && last.End == offset
            && last.Site with { Time = site.Time } == site)
        {
            _entries[^1] = entry with { Start = last.Start };
            return;
        }

        for (var n = _entries.Count - 1; n >= Math.Max(0, _entries.Count - LookBack); n--)
        {
            if (_entries[n].Start >= entry.Start && _entries[n].End <= entry.End)
            {
                _entries.RemoveAt(n);
            }
        }

        if (_entries.Count == Capacity)
        {
            // The first stays, as it is no later than any that is dropped.
            _entries.RemoveRange(1, Capacity / 2);
            _entries[0] = _entries[0] with { IsSure = false };
        }

        _entries.Add(entry);
    }

    /// <summary>Stores will now go unseen, and may overwrite any of these.</summary>
    public void NoteGap()
    {
        for (var n = 0; n < _entries.Count; n++)
        {
            _entries[n] = _entries[n] with { IsSure = false };
        }
    }

    /// <summary>The last store to a byte that has changed. If that is not sure, it is this or a later one.</summary>
    public (Site Store, bool IsSure) LastTo(int offset)
    {
        var n = _entries.FindLastIndex(entry => entry.Start <= offset && offset < entry.End);
        return n < 0 ? (_entries[0].Site, false) : (_entries[n].Site, _entries[n].IsSure);
    }

    public void Clear() => _entries.Clear();

    public void ListState(Snapshot state) => state.Items(_entries);

    private readonly record struct Entry(Site Site, int Start, int End, bool IsSure);
}
