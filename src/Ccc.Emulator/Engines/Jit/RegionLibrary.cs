using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>Compiled regions by entry address, for any number of machines that have the same ISA.</summary>
/// <param name="capacity">In guest instructions. On passing it, the library lets go of its oldest quarter.</param>
internal sealed class RegionLibrary(int capacity)
{
    /// <summary>How many regions, of all programs, may have an entry at one address. The oldest makes way.</summary>
    private const int MaxAlternatives = 16;

    private static readonly List<Sharing> Libraries = [];

    private readonly Dictionary<ulong, Region[]> _regions = [];
    private readonly List<Region> _oldestFirst = [];
    private readonly Lock _lock = new();
    private int _size;

    public RegionLibrary()
        : this(OperatingSystem.IsBrowser() ? 200_000 : 1_000_000)
    {
    }

    public int Capacity => capacity;

    /// <summary>The library of every machine in the process that has this ISA and policy.</summary>
    public static RegionLibrary Shared(IsaProfile isa, JitPolicy policy)
    {
        lock (Libraries)
        {
            var shared = Libraries.Find(other => other.Isa.DecodesLike(isa) && other.Policy == policy);
            if (shared is null)
            {
                // A debugger may watch any number of ranges, one after another.
                Libraries.RemoveAll(old => policy.WatchedStores is not null && old.Policy.WatchedStores is not null);
                Libraries.Add(shared = new Sharing(isa, policy, new RegionLibrary()));
            }

            return shared.Library;
        }
    }

    /// <summary>Newest first.</summary>
    public Region[] At(ulong entry)
    {
        lock (_lock)
        {
            return _regions.GetValueOrDefault(entry, []);
        }
    }

    public void Add(Region region)
    {
        lock (_lock)
        {
            _size += region.Size;
            if (_size > capacity)
            {
                RemoveOldest();

                // The collector cannot see how much native code hangs on these objects, and would be in no hurry.
                GC.Collect();
            }

            _oldestFirst.Add(region);
            foreach (var entry in region.Entries)
            {
                var others = _regions.GetValueOrDefault(entry, []);
                _regions[entry] = [region, .. others.AsSpan(0, Math.Min(others.Length, MaxAlternatives - 1))];
            }
        }
    }

    private void RemoveOldest()
    {
        var count = 0;
        while (count < _oldestFirst.Count && _size > capacity - (capacity / 4))
        {
            var oldest = _oldestFirst[count++];
            _size -= oldest.Size;
            foreach (var entry in oldest.Entries)
            {
                if (_regions.Remove(entry, out var all) && Array.FindAll(all, other => other != oldest) is [_, ..] rest)
                {
                    _regions[entry] = rest;
                }
            }
        }

        _oldestFirst.RemoveRange(0, count);
    }

    private sealed record Sharing(IsaProfile Isa, JitPolicy Policy, RegionLibrary Library);
}
