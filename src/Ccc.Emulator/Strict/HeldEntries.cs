using System.Runtime.InteropServices;
using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Strict;

/// <summary>A page-table entry as a walk read it, and the virtual addresses for which it did.</summary>
/// <param name="Asid">Or <see cref="Global"/>.</param>
/// <param name="Number">The virtual address, without the bits that lower levels translate.</param>
/// <param name="Address">Where the entry is in RAM.</param>
/// <param name="Target">The physical address of the page, or of the next table.</param>
internal readonly record struct HeldEntry(int Asid, int Level, ulong Number, ulong Address, ulong Pte, ulong Target)
{
    public const int Global = -1;

    public bool IsLeaf => PageWalker.IsLeaf(Pte);
}

/// <summary>
/// The largest address-translation cache that the privileged manual allows a hart, short of speculation: it keeps every
/// entry that the hart has used, at every level, until a fence covers it.
/// </summary>
internal sealed class HeldEntries(TableWrites tables, int xlen)
{
    private const int MostLevels = 5;

    /// <summary>How many values of one entry are kept, for a guest that goes on changing it harmlessly.</summary>
    private const int MostVersions = 8;

    private readonly Dictionary<int, Dictionary<ulong, List<HeldEntry>>> _byAsid = [];

    public int Count { get; private set; }

    /// <summary>How many bits of an address an entry at this level leaves to others.</summary>
    public int ShiftOf(int level) => Page.Shift + (level * (xlen == 32 ? 10 : 9));

    public ReadOnlySpan<HeldEntry> At(int asid, int level, ulong address) =>
        CollectionsMarshal.AsSpan(VersionsOf(asid, level, address >> ShiftOf(level)));

    public bool Contains(HeldEntry entry) => VersionsOf(entry.Asid, entry.Level, entry.Number)?.Contains(entry) == true;

    public void Add(HeldEntry entry)
    {
        var space = CollectionsMarshal.GetValueRefOrAddDefault(_byAsid, entry.Asid, out _) ??= [];
        var key = KeyOf(entry.Level, entry.Number);
        var versions = CollectionsMarshal.GetValueRefOrAddDefault(space, key, out _) ??= new(capacity: 1);
        if (!versions.Contains(entry))
        {
            versions.Add(entry);
            tables.Watch(entry.Address);
            Count++;
            if (versions.Count > MostVersions)
            {
                Remove(versions[0]);
            }
        }
    }

    public void Remove(HeldEntry entry)
    {
        if (VersionsOf(entry.Asid, entry.Level, entry.Number) is not { } versions || !versions.Remove(entry))
        {
            return;
        }

        tables.Release(entry.Address);
        Count--;
        var space = _byAsid[entry.Asid];
        if (versions.Count == 0 && space.Remove(KeyOf(entry.Level, entry.Number)) && space.Count == 0)
        {
            _byAsid.Remove(entry.Asid);
        }
    }

    /// <summary>
    /// What an sfence.vma covers, where null stands for x0. One that names an ASID leaves global entries, and one that
    /// names an address leaves all but the leaves.
    /// </summary>
    public List<HeldEntry> CoveredBy(ulong? address, int? asid)
    {
        var covered = new List<HeldEntry>();
        foreach (var each in asid is { } only ? [only] : (IEnumerable<int>)_byAsid.Keys)
        {
            if (address is not null)
            {
                for (var level = 0; level < MostLevels; level++)
                {
                    covered.AddRange(At(each, level, address.Value));
                }
            }
            else if (_byAsid.TryGetValue(each, out var space))
            {
                foreach (var versions in space.Values)
                {
                    covered.AddRange(versions);
                }
            }
        }

        covered.RemoveAll(entry => address is not null && !entry.IsLeaf);
        return covered;
    }

    public void Clear() => CoveredBy(null, null).ForEach(Remove);

    public void ListState(Snapshot state)
    {
        var entries = CoveredBy(null, null);
        state.Items(entries);
        if (state.IsRestoring)
        {
            Clear();
            entries.ForEach(Add);
        }
    }

    private static ulong KeyOf(int level, ulong number) => (number * MostLevels) + (ulong)level;

    private List<HeldEntry>? VersionsOf(int asid, int level, ulong number) =>
        _byAsid.TryGetValue(asid, out var space) && space.TryGetValue(KeyOf(level, number), out var versions)
            ? versions
            : null;
}
