using System.Globalization;

namespace Ccc.Emulator.Cpu.Floats;

/// <summary>The 32 values that fli can load.</summary>
internal static class FloatConstants
{
    /// <summary>The one entry whose value depends on the format.</summary>
    private const int SmallestNormal = 1;

    private static ReadOnlySpan<double> Values =>
    [
        -1, 0, 1.0 / 65536, 1.0 / 32768, 1.0 / 256, 1.0 / 128, 0.0625, 0.125,
        0.25, 0.3125, 0.375, 0.4375, 0.5, 0.625, 0.75, 0.875,
        1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4,
        8, 16, 128, 256, 32768, 65536, double.PositiveInfinity, double.NaN,
    ];

    /// <summary>Every value is exact in every format, but 65536 is too large for a half and becomes infinity.</summary>
    public static ulong Get(int index, FloatFormat format) => index == SmallestNormal
        ? format.SmallestNormal
        : new SoftFloat(format, Rounding.NearestEven)
            .FromFloat(BitConverter.DoubleToUInt64Bits(Values[index]), FloatFormat.Of(64));

    public static string Spell(int index) => Values[index] switch
    {
        _ when index == SmallestNormal => "min",
        double.PositiveInfinity => "inf",
        double.NaN => "nan",
        var value => value.ToString("0.0###############", CultureInfo.InvariantCulture),
    };
}
