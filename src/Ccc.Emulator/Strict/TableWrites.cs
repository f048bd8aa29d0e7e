using System.Runtime.InteropServices;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Strict;

/// <summary>The last store to each entry of the page tables from which some hart holds an entry.</summary>
internal sealed class TableWrites(Ram ram, int xlen)
{
    private readonly ulong _entrySize = (ulong)xlen / 8;
    private readonly Dictionary<ulong, Table> _tables = [];

    public bool IsWatched(ulong physical) => _tables.ContainsKey(Page.Start(physical));

    public Site? LastStoreTo(ulong entry) =>
        _tables.TryGetValue(Page.Start(entry), out var table) && table.Stores.TryGetValue(entry, out var site)
            ? site
            : null;

    /// <summary>Watches the entry's table, until there has been a <see cref="Release"/> for each call.</summary>
    public void Watch(ulong entry)
    {
        var table = CollectionsMarshal.GetValueRefOrAddDefault(_tables, Page.Start(entry), out _) ??= new Table();
        if (table.Holders++ == 0)
        {
            ram.Pages.Guard(entry);
        }
    }

    public void Release(ulong entry)
    {
        if (--_tables[Page.Start(entry)].Holders == 0)
        {
            _tables.Remove(Page.Start(entry));
            ram.Pages.Release(entry);
        }
    }

    public void Note(Site writer, ulong physical, int length)
    {
        if (_tables.TryGetValue(Page.Start(physical), out var table))
        {
            for (var entry = physical & ~(_entrySize - 1); entry < physical + (ulong)length; entry += _entrySize)
            {
                table.Stores[entry] = writer;
            }
        }
    }

    /// <summary>Comes after the harts' entries, which say what is watched.</summary>
    public void ListState(Snapshot state)
    {
        var stores = _tables.Values.SelectMany(table => table.Stores).ToList();
        state.Items(stores);
        if (state.IsRestoring)
        {
            foreach (var table in _tables.Values)
            {
                table.Stores.Clear();
            }

            stores.ForEach(store => Note(store.Value, store.Key, length: 1));
        }
    }

    private sealed class Table
    {
        public int Holders { get; set; }

        public Dictionary<ulong, Site> Stores { get; } = [];
    }
}
