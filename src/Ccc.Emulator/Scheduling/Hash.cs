namespace Ccc.Emulator.Scheduling;

/// <summary>Mixes numbers alike on every host, which HashCode does not. Stored seeds rest on its every bit.</summary>
internal static class Hash
{
    private const ulong GoldenRatio = 0x9E37_79B9_7F4A_7C15;

    public static ulong Of(ulong first, ulong second) => Mix(Mix(first + GoldenRatio) + second);

    /// <summary>With the shifts and multipliers of SplitMix64.</summary>
    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58_476D_1CE4_E5B9;
        value = (value ^ (value >> 27)) * 0x94D0_49BB_1331_11EB;
        return value ^ (value >> 31);
    }
}
