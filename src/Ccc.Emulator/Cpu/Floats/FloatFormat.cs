using System.Runtime.CompilerServices;

namespace Ccc.Emulator.Cpu.Floats;

internal enum Rounding
{
    NearestEven,
    TowardZero,
    Down,
    Up,
    NearestAway,
}

/// <summary>The bits of fflags.</summary>
[Flags]
internal enum FloatExceptions
{
    Inexact = 1,
    Underflow = 2,
    Overflow = 4,
    DivideByZero = 8,
    Invalid = 16,
}

/// <summary>The layout of an IEEE 754 binary format, and what a bit pattern means in it.</summary>
internal readonly record struct FloatFormat(int Bits, int FractionBits)
{
    /// <summary>The upper half of a register that holds a single.</summary>
    public const ulong Box = 0xFFFF_FFFF_0000_0000;

    public ulong SignBit => 1UL << (Bits - 1);

    public int Bias => (1 << (Bits - FractionBits - 2)) - 1;

    public ulong SmallestNormal => 1UL << FractionBits;

    public ulong Infinity => SignBit - SmallestNormal;

    public ulong CanonicalNan => Infinity | SmallestNormal >> 1;

    public static FloatFormat Of(int bits) => new(bits, bits == 64 ? 52 : bits == 32 ? 23 : 10);

    /// <summary>The format that an instruction's fmt field names.</summary>
    public static FloatFormat OfField(int fmt) => Of(fmt switch { 0 => 32, 1 => 64, _ => 16 });

    public ulong Magnitude(ulong value) => value & (SignBit - 1);

    public bool IsNegative(ulong value) => (value & SignBit) != 0;

    public bool IsZero(ulong value) => Magnitude(value) == 0;

    public bool IsInfinite(ulong value) => Magnitude(value) == Infinity;

    public bool IsNan(ulong value) => Magnitude(value) > Infinity;

    public bool IsSignaling(ulong value) => IsNan(value) && Magnitude(value) < CanonicalNan;

    public ulong WithSign(bool negative, ulong magnitude) => negative ? SignBit | magnitude : magnitude;

    /// <summary>A single or a half that is not properly boxed reads as the canonical NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Unbox(ulong register) => Bits == 64 ? register
        : register >= ulong.MaxValue << Bits ? register & ~(ulong.MaxValue << Bits) : CanonicalNan;

    public ulong Boxed(ulong value) => Bits == 64 ? value : value | (ulong.MaxValue << Bits);

    /// <summary>An integer that sorts as the number does, with -0 just below +0.</summary>
    public long Rank(ulong value) => IsNegative(value) ? ~(long)Magnitude(value) : (long)value;

    /// <summary>The result of fclass.</summary>
    public int Classify(ulong value)
    {
        if (IsNan(value))
        {
            return 1 << (IsSignaling(value) ? 8 : 9);
        }

        var distanceFromZero = IsZero(value) ? 0 : Magnitude(value) < SmallestNormal ? 1 : IsInfinite(value) ? 3 : 2;
        return 1 << (IsNegative(value) ? 3 - distanceFromZero : 4 + distanceFromZero);
    }
}
