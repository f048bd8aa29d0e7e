using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>What is known about one jump target.</summary>
internal sealed class Hotspot
{
    /// <summary>How often jumps have led here, in all.</summary>
    public long Visits { get; set; }

    /// <summary>The value of <see cref="Visits"/> when a compiled region last took this code in.</summary>
    public long CompiledAt { get; set; }

    /// <summary>How many regions have an entry here.</summary>
    public int Copies { get; set; }

    /// <summary>How often the latest of them, entered here, was seen to leave for another.</summary>
    public long Samples { get; set; }
}

/// <summary>The long-term side of the interpreter's <see cref="Profile"/>, whose indexes are all masked.</summary>
internal sealed unsafe class Hotspots(NativeBlock<Profile> profile)
{
    /// <summary>The interpreter reports a jump target each time it has been there this often.</summary>
    public const byte Batch = 32;

    private const int Capacity = 1 << 16;

    private readonly Dictionary<ulong, Hotspot> _spots = [];

    public Hotspot this[ulong pc]
    {
        get
        {
            if (!_spots.TryGetValue(pc, out var spot))
            {
                if (_spots.Count == Capacity)
                {
                    _spots.Clear();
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

    public ref byte HeatOf(ulong pc) => ref profile.Pointer->Heat[Profile.HeatIndex(pc)];

    public long VisitsTo(ulong pc) => (_spots.GetValueOrDefault(pc)?.Visits ?? 0) + HeatOf(pc);

    public int CopiesOf(ulong pc) => _spots.GetValueOrDefault(pc)?.Copies ?? 0;

    /// <summary>Counts jumps that the interpreter did not see.</summary>
    public void NoteJumps(ulong source, ulong target, int count)
    {
        profile.Pointer->NoteIndirectJump(source, target);
        this[target].Visits += count;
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
