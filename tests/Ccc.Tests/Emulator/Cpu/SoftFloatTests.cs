using System.Numerics;
using Ccc.Emulator.Cpu.Floats;

namespace Ccc.Emulator.Tests.Cpu;

/// <summary>
/// The host's FPU is the oracle for rounding to nearest. The ISA suites cover flags and the other modes.
/// </summary>
public sealed class SoftFloatTests
{
    [Fact]
    public void Singles_agree_with_the_host() => Compare(
        FloatFormat.Of(32), n => BitConverter.UInt32BitsToSingle((uint)n), x => BitConverter.SingleToUInt32Bits(x));

    [Fact]
    public void Doubles_agree_with_the_host() =>
        Compare(FloatFormat.Of(64), BitConverter.UInt64BitsToDouble, BitConverter.DoubleToUInt64Bits);

    private static void Compare<T>(FloatFormat format, Func<ulong, T> number, Func<T, ulong> bitsOf)
        where T : IBinaryFloatingPointIeee754<T>
    {
        var random = new Random(format.Bits);
        var math = new SoftFloat(format, Rounding.NearestEven);
        for (var n = 0; n < 20_000; n++)
        {
            var (a, b, c) = (Operand(random, format), Operand(random, format), Operand(random, format));
            var (x, y, z) = (number(a), number(b), number(c));
            Check("+", math.Add(a, b), x + y);
            Check("*", math.Multiply(a, b), x * y);
            Check("/", math.Divide(a, b), x / y);
            Check("sqrt", math.SquareRoot(a), T.Sqrt(x));
            Check("fma", math.MultiplyAdd(a, b, c), T.FusedMultiplyAdd(x, y, z));
            Check("cancelling fma", math.MultiplyAdd(a, b, bitsOf(-(x * y))), T.FusedMultiplyAdd(x, y, -(x * y)));

            void Check(string name, ulong actual, T expected)
            {
                if (actual != (T.IsNaN(expected) ? format.CanonicalNan : bitsOf(expected)))
                {
                    Assert.Fail($"{name} on {a:X}, {b:X}, {c:X} gave {actual:X}, not {bitsOf(expected):X}");
                }
            }
        }
    }

    /// <summary>
    /// Exponents near the ends and the middle of the range, and fractions with long runs of one digit.
    /// </summary>
    private static ulong Operand(Random random, FloatFormat format)
    {
        var top = 2 * format.Bias + 1;
        int[] centres = [0, format.Bias / 2, format.Bias, format.Bias, top];
        var distance = random.Next(-30, 31) / random.Next(1, 9);
        var exponent = Math.Clamp(centres[random.Next(centres.Length)] + distance, 0, top);
        var fraction = random.NextInt64() >> random.Next(64) << random.Next(format.FractionBits);
        var magnitude = (ulong)exponent << format.FractionBits
            | ((ulong)(random.Next(2) == 0 ? fraction : ~fraction) & (format.SmallestNormal - 1));
        return format.WithSign(random.Next(2) == 0, magnitude);
    }
}
