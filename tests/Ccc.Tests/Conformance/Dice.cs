namespace Ccc.Conformance.Tests;

/// <summary>Seeded choices, weighted toward the values at which arithmetic goes wrong.</summary>
internal sealed class Dice(int seed) : Random(seed)
{
    public bool OneIn(int chances) => Next(chances) == 0;

    public T Pick<T>(params IReadOnlyList<T> choices) => choices[Next(choices.Count)];

    public ulong Bits() => (ulong)NextInt64() << 1 ^ (ulong)Next();

    public ulong Integer() => Next(5) switch
    {
        0 => (ulong)Next(-4, 70),
        1 => (1UL << Pick(7, 15, 31, 31, 32, 63, 63)) - (ulong)Next(2),
        2 => (ulong)((long)Bits() >> Next(64)),
        3 => ulong.MaxValue << Next(64),
        _ => Bits(),
    };

    /// <summary>The bits of a float register: a double, or a single or a half in its box.</summary>
    public ulong Float(int bits) => bits switch
    {
        16 => ulong.MaxValue << 16 | Float(5, 10),
        32 => ulong.MaxValue << 32 | Float(8, 23),
        _ => Float(11, 52),
    };

    private ulong Float(int exponentBits, int fractionBits)
    {
        var top = (1 << exponentBits) - 1;
        var exponent = Next(8) switch
        {
            0 => Pick(0, 0, 1, 2, top - 1, top),
            1 => Next(top),
            2 => (top / 2) + Pick(30, 31, 32, 62, 63, 64, -fractionBits),
            _ => (top / 2) + Next(-4, 12),
        };
        var fraction = Pick(0UL, 1UL, ulong.MaxValue, Bits() << Next(fractionBits), Bits(), Bits());
        var high = (ulong)(Next(2) << exponentBits | Math.Min(exponent, top));
        return high << fractionBits | (fraction & ((1UL << fractionBits) - 1));
    }
}
