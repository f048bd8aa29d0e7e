using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>What is known about one jump target.</summary>
internal sealed class Hotspot
{
    /// <summary>How often jumps have led here, in all.</summary>
    public long Visits { get; set; }

    /// <summary>The part of <see cref="Visits"/> since a compiled region last took this code in. It fades.</summary>
    public long RecentVisits { get; set; }

    /// <summary>Whether a region has taken this code in since it was first visited.</summary>
    public bool WasCompiled { get; private set; }

    /// <summary>How many regions have an entry here.</summary>
    public int Copies { get; set; }

    /// <summary>How often the latest of them, entered here, was seen to leave for another. It fades.</summary>
    public long Samples { get; set; }

    public void Visit(int count) => (Visits, RecentVisits) = (Visits + count, RecentVisits + count);

    public void NoteCompiled() => (RecentVisits, WasCompiled) = (0, Visits > 0);
}

/// <summary>The long-term side of the interpreter's <see cref="Profile"/>, whose indexes are all masked.</summary>
internal sealed unsafe class Hotspots(NativeBlock<Profile> profile)
{
    /// <summary>The interpreter reports a jump target each time it has been there this often.</summary>
    public const sbyte Batch = 32;

    private const int Capacity = 1 << 18;

    private readonly Dictionary<ulong, Hotspot> _spots = [];

    public Hotspot this[ulong pc]
    {
        get
        {
            if (!_spots.TryGetValue(pc, out var spot))
            {
                if (_spots.Count == Capacity)
                {
                    Forget();
                }

                _spots[pc] = spot = new Hotspot();
            }

            return spot;
        }
    }

    public void StartCounting(int heatLimit)
    {
        new Span<byte>(profile.Pointer->Heat, Profile.HeatEntries).Clear();
        profile.Value.HeatLimit = heatLimit;
    }

    /// <summary>Without this, a long enough run would compile even its rarest path.</summary>
    public void Fade()
    {
        foreach (var spot in _spots.Values)
        {
            (spot.RecentVisits, spot.Samples) = (spot.RecentVisits - (spot.RecentVisits / 8), 0);
        }
    }

    public void Forget() => _spots.Clear();

    public ref sbyte HeatOf(ulong pc) => ref profile.Pointer->Heat[Profile.HeatIndex(pc)];

    public long VisitsTo(ulong pc) => Math.Max((_spots.GetValueOrDefault(pc)?.Visits ?? 0) + HeatOf(pc), 0);

    public int CopiesOf(ulong pc) => _spots.GetValueOrDefault(pc)?.Copies ?? 0;

    /// <summary>Counts jumps that the interpreter did not see.</summary>
    public void NoteJumps(ulong source, ulong target, int count)
    {
        profile.Pointer->NoteIndirectJump(source, target);
        this[target].Visit(count);
    }

    /// <summary>Where the jalr at this address has gone lately, hottest first.</summary>
    public List<ulong> TargetsOf(ulong jump)
    {
        var targets = new List<ulong>();
        for (var n = 0; n < Profile.JumpEntries; n++)
        {
            if (profile.Pointer->JumpSources[n] == jump && !targets.Contains(profile.Pointer->JumpTargets[n]))
            {
                targets.Add(profile.Pointer->JumpTargets[n]);
            }
        }

        targets.Sort((a, b) => VisitsTo(b).CompareTo(VisitsTo(a)));
        return targets;
    }
}
