namespace Ccc.Emulator.Cpu.Floats;

/// <summary>
/// IEEE 754 arithmetic in integers, so every host gives the same bits. Each operation deals with NaNs and
/// infinities, works out the rest in 128 bits, and rounds once.
/// </summary>
internal struct SoftFloat(FloatFormat format, Rounding rounding)
{
    /// <summary>Where operands are aligned: room for a carry above, and spare zeros below a 106-bit product.</summary>
    private const int WorkingWidth = 126;

    public FloatExceptions Raised { get; private set; }

    public ulong Add(ulong a, ulong b)
    {
        var opposedInfinities = format.IsInfinite(a) && b == (a ^ format.SignBit);
        if (GivesNan(a, b, opposedInfinities))
        {
            return format.CanonicalNan;
        }

        return format.IsInfinite(a) ? a : format.IsInfinite(b) ? b : Sum(Exact.Of(a, format), Exact.Of(b, format));
    }

    public ulong Multiply(ulong a, ulong b)
    {
        if (GivesNan(a, b, IsZeroTimesInfinity(a, b)))
        {
            return format.CanonicalNan;
        }

        return format.IsInfinite(a) || format.IsInfinite(b) ? InfinityOf(a, b) : Round(Product(a, b));
    }

    public ulong MultiplyAdd(ulong a, ulong b, ulong c)
    {
        // Both sides run: zero times infinity is invalid even when the addend is a quiet NaN.
        if (GivesNan(a, b, IsZeroTimesInfinity(a, b)) | GivesNan(c, c, invalid: false))
        {
            return format.CanonicalNan;
        }

        if (format.IsInfinite(a) || format.IsInfinite(b))
        {
            return Add(InfinityOf(a, b), c);
        }

        return format.IsInfinite(c) ? c : Sum(Product(a, b), Exact.Of(c, format));
    }

    public ulong Divide(ulong a, ulong b)
    {
        if (GivesNan(a, b, (format.IsZero(a) && format.IsZero(b)) || (format.IsInfinite(a) && format.IsInfinite(b))))
        {
            return format.CanonicalNan;
        }

        if (format.IsInfinite(a) || format.IsZero(b))
        {
            Raised |= format.IsInfinite(a) ? 0 : FloatExceptions.DivideByZero;
            return InfinityOf(a, b);
        }

        if (format.IsZero(a) || format.IsInfinite(b))
        {
            return (a ^ b) & format.SignBit;
        }

        var x = Exact.Of(a, format).Widened(WorkingWidth);
        var y = Exact.Of(b, format);
        var (quotient, remainder) = UInt128.DivRem(x.Digits, y.Digits);
        return Round(new(x.Negative != y.Negative, x.Exponent - y.Exponent, Sticky(quotient, remainder != 0)));
    }

    public ulong SquareRoot(ulong a)
    {
        if (GivesNan(a, a, format.IsNegative(a) && !format.IsZero(a) && !format.IsNan(a)))
        {
            return format.CanonicalNan;
        }

        if (format.IsZero(a) || format.IsInfinite(a))
        {
            return a;
        }

        var x = Exact.Of(a, format).Widened(WorkingWidth - 1);
        x = x.Widened(x.Width + (x.Exponent & 1));
        var root = 0UL;
        for (var bit = 1UL << (WorkingWidth / 2 - 1); bit != 0; bit >>= 1)
        {
            root |= Math.BigMul(root | bit, root | bit) <= x.Digits ? bit : 0;
        }

        return Round(new(false, x.Exponent / 2, Sticky(root, Math.BigMul(root, root) != x.Digits)));
    }

    public ulong MinOrMax(ulong a, ulong b, bool max)
    {
        if (GivesNan(a, b, invalid: false))
        {
            return !format.IsNan(a) ? a : !format.IsNan(b) ? b : format.CanonicalNan;
        }

        return format.Rank(a) < format.Rank(b) == max ? b : a;
    }

    /// <summary>As <see cref="MinOrMax"/>, but a NaN wins.</summary>
    public ulong MinimumOrMaximum(ulong a, ulong b, bool max) =>
        GivesNan(a, b, invalid: false) ? format.CanonicalNan : MinOrMax(a, b, max);

    /// <summary>The sign of a - b, or null when they are unordered.</summary>
    public int? Compare(ulong a, ulong b, bool quiet)
    {
        if (GivesNan(a, b, !quiet && (format.IsNan(a) || format.IsNan(b))))
        {
            return null;
        }

        return format.IsZero(a | b) ? 0 : format.Rank(a).CompareTo(format.Rank(b));
    }

    public ulong FromFloat(ulong a, FloatFormat source)
    {
        if (source.IsNan(a))
        {
            Raised |= source.IsSignaling(a) ? FloatExceptions.Invalid : 0;
            return format.CanonicalNan;
        }

        return source.IsInfinite(a)
            ? format.WithSign(source.IsNegative(a), format.Infinity)
            : Round(Exact.Of(a, source));
    }

    public ulong FromInteger(Int128 value) => Round(new(value < 0, 0, (UInt128)Int128.Abs(value)));

    /// <summary>Rounds to an integer, and saturates at the given bounds.</summary>
    public long ToInteger(ulong a, long min, ulong max)
    {
        var x = Exact.Of(a, format);
        if (x.Top < 64 && format.Magnitude(a) < format.Infinity)
        {
            var magnitude = (Int128)Quantize(x, 0, out var inexact);
            var value = x.Negative ? -magnitude : magnitude;
            if (value >= min && value <= max)
            {
                Raised |= inexact ? FloatExceptions.Inexact : 0;
                return (long)value;
            }
        }

        Raised |= FloatExceptions.Invalid;
        return x.Negative && !format.IsNan(a) ? min : (long)max;
    }

    /// <summary>Rounds toward zero and keeps the low word. The flags are those of fcvt.w.</summary>
    public int ToWordModulo(ulong a)
    {
        var truncating = new SoftFloat(format, Rounding.TowardZero);
        truncating.ToInteger(a, int.MinValue, int.MaxValue);
        Raised |= truncating.Raised;

        // Infinities and NaNs have the highest exponent, and so give zero.
        var x = Exact.Of(a, format);
        var word = x.Exponent < 32 ? (int)truncating.Quantize(x, 0, out _) : 0;
        return x.Negative ? -word : word;
    }

    /// <summary>Rounds to a whole number in the same format.</summary>
    public ulong RoundToIntegral(ulong a, bool signalInexact)
    {
        if (GivesNan(a, a, invalid: false))
        {
            return format.CanonicalNan;
        }

        var x = Exact.Of(a, format);
        if (x.Exponent >= 0)
        {
            return a;
        }

        var whole = Quantize(x, 0, out var inexact);
        Raised |= inexact && signalInexact ? FloatExceptions.Inexact : 0;
        return Round(new(x.Negative, 0, whole));
    }

    /// <summary>Records in the lowest bit that something non-zero was lost below it.</summary>
    private static UInt128 Sticky(UInt128 digits, bool lost) => lost ? digits | 1 : digits;

    private static UInt128 ShiftRightSticky(UInt128 digits, int count) =>
        count >= 128 ? Sticky(0, digits != 0) : Sticky(digits >> count, digits >> count << count != digits);

    private bool GivesNan(ulong a, ulong b, bool invalid)
    {
        Raised |= invalid || format.IsSignaling(a) || format.IsSignaling(b) ? FloatExceptions.Invalid : 0;
        return invalid || format.IsNan(a) || format.IsNan(b);
    }

    private readonly bool IsZeroTimesInfinity(ulong a, ulong b) =>
        (format.IsZero(a) && format.IsInfinite(b)) || (format.IsInfinite(a) && format.IsZero(b));

    private readonly ulong InfinityOf(ulong a, ulong b) => ((a ^ b) & format.SignBit) | format.Infinity;

    private readonly Exact Product(ulong a, ulong b)
    {
        var (x, y) = (Exact.Of(a, format), Exact.Of(b, format));
        return new(x.Negative != y.Negative, x.Exponent + y.Exponent, x.Digits * y.Digits);
    }

    private ulong Sum(Exact x, Exact y)
    {
        if (x.Digits == 0 != (y.Digits == 0))
        {
            return Round(x.Digits == 0 ? y : x);
        }

        (x, y) = (x.Widened(WorkingWidth), y.Widened(WorkingWidth));
        if (x.Exponent < y.Exponent || (x.Exponent == y.Exponent && x.Digits < y.Digits))
        {
            (x, y) = (y, x);
        }

        var aligned = ShiftRightSticky(y.Digits, x.Exponent - y.Exponent);
        if (x.Negative == y.Negative)
        {
            return Round(x with { Digits = x.Digits + aligned });
        }

        return x.Digits == aligned
            ? format.WithSign(rounding == Rounding.Down, 0)
            : Round(x with { Digits = x.Digits - aligned });
    }

    private ulong Round(Exact x)
    {
        if (x.Digits == 0)
        {
            return format.WithSign(x.Negative, 0);
        }

        // The leading digit, or a carry out of it, adds itself to the exponent field.
        var lowestExponent = 1 - format.Bias;
        var exponent = Math.Max(x.Top, lowestExponent);
        var digits = Quantize(x, exponent - format.FractionBits, out var inexact);
        var magnitude = ((UInt128)(exponent - lowestExponent) << format.FractionBits) + digits;
        if (magnitude >= format.Infinity)
        {
            Raised |= FloatExceptions.Overflow | FloatExceptions.Inexact;
            var stopsShort = rounding == Rounding.TowardZero || rounding == (x.Negative ? Rounding.Up : Rounding.Down);
            return format.WithSign(x.Negative, stopsShort ? format.Infinity - 1 : format.Infinity);
        }

        if (inexact)
        {
            // RISC-V judges tininess after rounding, as if the exponent had no lower bound.
            var carry = (int)(Quantize(x, x.Top - format.FractionBits, out _) >> (format.FractionBits + 1));
            Raised |= FloatExceptions.Inexact | (x.Top + carry < lowestExponent ? FloatExceptions.Underflow : 0);
        }

        return format.WithSign(x.Negative, (ulong)magnitude);
    }

    /// <summary>The magnitude of x, rounded to a whole number of units of two to the given power.</summary>
    private readonly UInt128 Quantize(Exact x, int unit, out bool inexact)
    {
        const int Half = 2;
        var shift = unit - x.Exponent - 2;
        var quarters = shift < 0 ? x.Digits << -shift : ShiftRightSticky(x.Digits, shift);
        var (whole, rest) = (quarters >> 2, (int)(quarters & 3));
        inexact = rest != 0;
        var up = rounding switch
        {
            Rounding.NearestEven => rest > Half || (rest == Half && (whole & 1) != 0),
            Rounding.NearestAway => rest >= Half,
            Rounding.Down => inexact && x.Negative,
            Rounding.Up => inexact && !x.Negative,
            _ => false,
        };
        return up ? whole + 1 : whole;
    }

    /// <summary>A finite number: Digits times two to the power of Exponent.</summary>
    private readonly record struct Exact(bool Negative, int Exponent, UInt128 Digits)
    {
        public int Width => 128 - (int)UInt128.LeadingZeroCount(Digits);

        /// <summary>The exponent of the leading digit.</summary>
        public int Top => Exponent + Width - 1;

        public static Exact Of(ulong value, FloatFormat format)
        {
            var field = (int)(format.Magnitude(value) >> format.FractionBits);
            var digits = (value & (format.SmallestNormal - 1)) | (field == 0 ? 0 : format.SmallestNormal);
            return new(format.IsNegative(value), Math.Max(field, 1) - format.Bias - format.FractionBits, digits);
        }

        public Exact Widened(int width) => new(Negative, Exponent - (width - Width), Digits << (width - Width));
    }
}
