using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Scheduling;

/// <summary>
/// Names one of the schedules that hardware could produce. Scripts pin these numbers, so what a number means must never
/// change: a better search is to take the numbers above <see cref="Highest"/>.
/// </summary>
internal sealed record Seed(long Number)
{
    public const long Highest = 999_999_999;

    /// <summary>The holds to make, if not all, for finding out which of them matter.</summary>
    public IReadOnlySet<ulong>? Only { get; init; }

    /// <summary>Told of each hold, and of the first access by another hart that meets it.</summary>
    public Action<Sighting>? Listener { get; init; }
}

/// <summary>An instruction that has just run.</summary>
/// <param name="Hold">Names the hold in every run that has it.</param>
/// <param name="IsHeld">Whether its hart is the one held, or another that used the same memory meanwhile.</param>
/// <param name="Hart">The hart's number.</param>
/// <param name="Access">None for one that masks or unmasks interrupts.</param>
/// <param name="Places">Gives its function and line, then its callers', but only until the listener returns.</param>
internal readonly record struct Sighting(ulong Hold, bool IsHeld, int Hart, WatchKind Access, Func<string[]> Places);
