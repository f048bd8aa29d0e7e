using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>Compiled regions by entry address, shared by all machines of one ISA and policy in the process.</summary>
internal sealed class RegionLibrary
{
    /// <summary>The cap on compiled code, in guest instructions. Reaching it empties the library.</summary>
    public const int Capacity = 200_000;

    /// <summary>How many regions, of all programs, may have an entry at one address. The oldest makes way.</summary>
    private const int MaxAlternatives = 16;

    private static readonly List<RegionLibrary> Libraries = [];

    private readonly Dictionary<ulong, Region[]> _regions = [];
    private readonly Lock _lock = new();
    private readonly IsaProfile _isa;
    private readonly JitPolicy _policy;
    private int _size;

    private RegionLibrary(IsaProfile isa, JitPolicy policy) => (_isa, _policy) = (isa, policy);

    public static RegionLibrary For(IsaProfile isa, JitPolicy policy)
    {
        lock (Libraries)
        {
            var library = Libraries.Find(other => other._isa == isa && other._policy == policy);
            if (library is null)
            {
                Libraries.Add(library = new RegionLibrary(isa, policy));
            }

            return library;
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
            if (_size > Capacity)
            {
                _regions.Clear();
                _size = region.Size;

                // The collector cannot see how much native code hangs on these objects, and would be in no hurry.
                GC.Collect();
            }

            foreach (var entry in region.Entries)
            {
                var others = _regions.GetValueOrDefault(entry, []);
                _regions[entry] = [region, .. others.AsSpan(0, Math.Min(others.Length, MaxAlternatives - 1))];
            }
        }
    }
}
