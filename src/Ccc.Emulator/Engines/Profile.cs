using System.Runtime.CompilerServices;

namespace Ccc.Emulator.Engines;

/// <summary>
/// What the interpreter notes for the compiler. Both tables are hashed, with masked indexes, and a collision only
/// makes for a worse guess.
/// </summary>
internal unsafe struct Profile
{
    public const int HeatEntries = 1 << 18;
    public const int JumpEntries = 1 << 11;

    /// <summary>The interpreter returns at a jump target whose heat has reached this.</summary>
    public int HeatLimit;

    /// <summary>How often each jump target was reached, less any visits that were counted in advance.</summary>
    public fixed sbyte Heat[HeatEntries];

    /// <summary>Recent indirect jumps.</summary>
    public fixed ulong JumpSources[JumpEntries];
    public fixed ulong JumpTargets[JumpEntries];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int HeatIndex(ulong pc) => (int)(pc >> 1 ^ pc >> 19) & (HeatEntries - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteIndirectJump(ulong source, ulong target)
    {
        var index = (int)(source * 5 + target >> 1) & (JumpEntries - 1);
        JumpSources[index] = source;
        JumpTargets[index] = target;
    }
}
