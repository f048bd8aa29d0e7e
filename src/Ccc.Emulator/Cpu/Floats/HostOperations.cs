using System.Numerics;
using System.Runtime.CompilerServices;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu.Floats;

/// <summary>The operations of <see cref="HostFloat"/>, for both engines. Each gives up by returning a NaN.</summary>
internal static class HostOperations<T>
    where T : struct, IBinaryFloatingPointIeee754<T>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    // Without the instruction, the host falls back on a C library that may round twice.
    private static bool CanFuse =>
        System.Runtime.Intrinsics.X86.Fma.IsSupported || System.Runtime.Intrinsics.Arm.AdvSimd.IsSupported;

    /// <summary>An integer operand or result goes through T as well.</summary>
    public static Func<T, T, T, T>? Of(in Instruction i) => i.Op switch
    {
        Op.FcvtToW => i.Rounding == (int)Rounding.TowardZero ? ToWord : null,
        _ when i.Rounding is not ((int)Rounding.NearestEven or Instruction.DynamicRounding) => null,
        Op.Fadd => Add,
        Op.Fsub => Subtract,
        Op.Fmul => Multiply,
        Op.Fdiv => Divide,
        Op.Fsqrt => SquareRoot,
        Op.Fmadd when CanFuse => MultiplyAdd,
        Op.Fmsub when CanFuse => MultiplySubtract,
        Op.Fnmsub when CanFuse => NegatedMultiplySubtract,
        Op.Fnmadd when CanFuse => NegatedMultiplyAdd,
        Op.Fsgnj => CopySign,
        Op.Fsgnjn => CopyOppositeSign,
        Op.Fsgnjx => MultiplySign,
        Op.Feq => Equal,
        Op.Flt => Less,
        Op.Fle => LessOrEqual,
        Op.FcvtFromW => FromWord,
        _ => null,
    };

    /// <summary>A sum that is too small to be normal is exact, so only overflow matters.</summary>
    private static T Add(T a, T b, T c) => a + b;

    private static T Subtract(T a, T b, T c) => a - b;

    [MethodImpl(Inline)]
    private static T Multiply(T a, T b, T c) => UnlessTiny(a * b, a, b);

    [MethodImpl(Inline)]
    private static T Divide(T a, T b, T c) => UnlessTiny(a / b, a, a);

    private static T SquareRoot(T a, T b, T c) => T.Sqrt(a);

    [MethodImpl(Inline)]
    private static T MultiplyAdd(T a, T b, T c) => UnlessTiny(T.FusedMultiplyAdd(a, b, c), a, b);

    [MethodImpl(Inline)]
    private static T MultiplySubtract(T a, T b, T c) => UnlessTiny(T.FusedMultiplyAdd(a, b, -c), a, b);

    [MethodImpl(Inline)]
    private static T NegatedMultiplySubtract(T a, T b, T c) => UnlessTiny(T.FusedMultiplyAdd(-a, b, c), a, b);

    [MethodImpl(Inline)]
    private static T NegatedMultiplyAdd(T a, T b, T c) => UnlessTiny(T.FusedMultiplyAdd(-a, b, -c), a, b);

    [MethodImpl(Inline)]
    private static T CopySign(T a, T b, T c) => T.CopySign(a, b);

    [MethodImpl(Inline)]
    private static T CopyOppositeSign(T a, T b, T c) => -T.CopySign(a, b);

    [MethodImpl(Inline)]
    private static T MultiplySign(T a, T b, T c) => a * T.CopySign(T.One, b);

    [MethodImpl(Inline)]
    private static T Equal(T a, T b, T c) => a == b ? T.One : a < b || a > b ? T.Zero : T.NaN;

    [MethodImpl(Inline)]
    private static T Less(T a, T b, T c) => a < b ? T.One : a >= b ? T.Zero : T.NaN;

    [MethodImpl(Inline)]
    private static T LessOrEqual(T a, T b, T c) => a <= b ? T.One : a > b ? T.Zero : T.NaN;

    /// <summary>A cast in C. The caller converts, which rounds toward zero.</summary>
    [MethodImpl(Inline)]
    private static T ToWord(T a, T b, T c) => T.Abs(a) < T.CreateTruncating(int.MaxValue) ? a : T.NaN;

    private static T FromWord(T a, T b, T c) => a;

    /// <summary>A tiny result may have underflowed, unless a factor was zero.</summary>
    [MethodImpl(Inline)]
    private static T UnlessTiny(T result, T a, T b)
    {
        var smallestNormal = typeof(T) == typeof(double)
            ? Unsafe.BitCast<ulong, T>(1UL << 52)
            : Unsafe.BitCast<uint, T>(1u << 23);
        return T.Abs(result) > smallestNormal || a == default || b == default ? result : T.NaN;
    }
}
