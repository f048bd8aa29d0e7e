using Ccc.Emulator.Cpu;
using Ccc.Emulator.Scheduling;

namespace Ccc.Testing.Exploring;

/// <summary>Finds which of a failing seed's holds matter, by running it again without the others.</summary>
/// <param name="seed">The seed.</param>
/// <param name="holds">All that it makes, in order.</param>
/// <param name="fails">Runs the script.</param>
internal sealed class Culprits(Seed seed, ulong[] holds, Func<Seed, bool> fails)
{
    /// <summary>In a large guest, leaving out any early hold may send the run another way, so this gives up.</summary>
    private const int MostVainAttempts = 8;

    private const int MostShown = 3;
    private const int MostCallers = 4;

    public string Explain(bool cutsPower)
    {
        if (holds is [] || FailsWith([]))
        {
            var cut = cutsPower ? "by where the power was cut, " : "";
            return $"No one switch matters: it fails {cut}by the order of turns, or by the timing of devices.";
        }

        var needed = Shrink(ShortestFailingStart());
        var shown = needed.Length <= MostShown ? needed : needed[^1..];
        var sightings = new List<string>();
        fails(seed with { Only = needed.ToHashSet(), Listener = seen => Note(seen, shown, sightings) });
        var (count, earlier) = (shown.Length, needed.Length - shown.Length);
        var which = earlier == 0
            ? $"{count} {(count == 1 ? "is" : "are")} enough"
            : $"this one tips it, after {earlier} that are not shown";
        return $"Of its {holds.Length} aimed switches, {which}:{string.Concat(sightings.Distinct())}";
    }

    private static void Note(Sighting seen, ulong[] shown, List<string> lines)
    {
        if (!shown.Contains(seen.Hold))
        {
            return;
        }

        var (act, acted) = seen.Access switch
        {
            WatchKind.Read => ("a read", "read"),
            WatchKind.Write => ("a write", "wrote"),
            WatchKind.Access => ("an atomic", "changed"),
            _ => ("a write to its status register", ""),
        };
        var place = string.Join("\n      called from ", seen.Places().Take(1 + MostCallers));
        lines.Add(seen.IsHeld
            ? $"\n  hart {seen.Hart} is held after {act} in {place}"
            : $"\n    meanwhile hart {seen.Hart} {acted} the same place in {place}");
    }

    private bool FailsWith(IEnumerable<ulong> some) => fails(seed with { Only = some.ToHashSet() });

    // Leaving out later holds changes nothing before them. So the last of these makes the difference between a run
    // that passes and one that fails, even where leaving out an earlier one would send the run another way.
    private ulong[] ShortestFailingStart()
    {
        var (passing, failing) = (0, holds.Length);
        while (failing - passing > 1)
        {
            var middle = (passing + failing) / 2;
            (passing, failing) = FailsWith(holds[..middle]) ? (passing, middle) : (middle, failing);
        }

        return holds[..failing];
    }

    /// <summary>Leaves out ever smaller stretches of all but the last, as delta debugging does.</summary>
    private ulong[] Shrink(ulong[] needed)
    {
        var vain = 0;
        for (var size = needed.Length - 1; size > 0; size = size == 1 ? 0 : Math.Min((size + 1) / 2, needed.Length - 1))
        {
            for (var start = 0; start < needed.Length - 1 && vain < MostVainAttempts;)
            {
                ulong[] fewer = [.. needed[..start], .. needed[Math.Min(start + size, needed.Length - 1)..]];
                (needed, start, vain) = FailsWith(fewer) ? (fewer, start, 0) : (needed, start + size, vain + 1);
            }
        }

        return needed;
    }
}
