using System.Numerics;

namespace Ccc.Emulator.Debugging;

/// <summary>
/// How the debugger has asked the guest to go on. The schedule is part of the machine's state, so a hart cannot be
/// held back. One that the debugger has not resumed runs all the same, and only its hits go unreported.
/// </summary>
/// <param name="Harts">A bit for each hart that was resumed.</param>
/// <param name="Stepped">The hart whose next instruction, or in reverse its last, ends the run.</param>
internal sealed record Resumption(uint Harts, int? Stepped = null, bool IsReverse = false)
{
    public const uint AllHarts = uint.MaxValue;

    public bool Includes(int hart) => (Harts >> hart & 1) != 0;

    /// <summary>The hart to name in a stop that no hart caused.</summary>
    public int HartToShow(Machine machine) =>
        Stepped ?? (Includes(machine.Hart.Id) ? machine.Hart.Id : BitOperations.TrailingZeroCount(Harts));
}
