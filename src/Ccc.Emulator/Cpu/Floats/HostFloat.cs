using System.Numerics;
using System.Runtime.CompilerServices;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu.Floats;

/// <summary>
/// The host's own floating point, for the usual case in which it is known to give the same bits and no new flag: the
/// mode is round to nearest even, Inexact has been raised already, and nothing is near the ends of the range.
/// Otherwise an operation changes nothing and returns false, and <see cref="SoftFloat"/> takes over.
/// </summary>
internal static class HostFloat<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Operands are register numbers, integer or float as the instruction has them.</summary>
    public delegate bool Operation(ref HartState s, int d, int a, int b, int c, int rm);

    // Without the instruction, the host falls back on a C library that may round twice.
    private static bool HasFusedMultiplyAdd =>
        System.Runtime.Intrinsics.X86.Fma.IsSupported || System.Runtime.Intrinsics.Arm.AdvSimd.IsSupported;

    public static Operation? Of(Op op) => op switch
    {
        Op.Fadd => Add,
        Op.Fsub => Subtract,
        Op.Fmul => Multiply,
        Op.Fdiv => Divide,
        Op.Fsqrt => SquareRoot,
        Op.Fmadd when HasFusedMultiplyAdd => MultiplyAdd,
        Op.Fmsub when HasFusedMultiplyAdd => MultiplySubtract,
        Op.Fnmsub when HasFusedMultiplyAdd => NegatedMultiplySubtract,
        Op.Fnmadd when HasFusedMultiplyAdd => NegatedMultiplyAdd,
        Op.Fsgnj => CopySign,
        Op.Fsgnjn => CopyOppositeSign,
        Op.Fsgnjx => MultiplySign,
        Op.Feq => Equal,
        Op.Flt => Less,
        Op.Fle => LessOrEqual,
        Op.FcvtToW => ToWord,
        Op.FcvtFromW => FromWord,
        _ => null,
    };

    public static bool TryExecute(ref HartState s, in Instruction i)
    {
        var (d, a) = Operands(i);
        return Of(i.Op) is { } operation && operation(ref s, d, a, i.Fs2, i.Fs3, i.Rounding);
    }

    public static (int D, int A) Operands(in Instruction i) =>
        (i.Op.WritesFloatRegister() ? i.Fd : i.Rd, i.Op == Op.FcvtFromW ? i.Rs1 : i.Fs1);

    // A sum that is too small to be normal is exact, so only overflow matters.
    [MethodImpl(Inline)]
    private static bool Add(ref HartState s, int d, int a, int b, int c, int rm) =>
        IsUsual(ref s, rm) && SetIfFinite(ref s, d, Get(ref s, a) + Get(ref s, b));

    [MethodImpl(Inline)]
    private static bool Subtract(ref HartState s, int d, int a, int b, int c, int rm) =>
        IsUsual(ref s, rm) && SetIfFinite(ref s, d, Get(ref s, a) - Get(ref s, b));

    [MethodImpl(Inline)]
    private static bool Multiply(ref HartState s, int d, int a, int b, int c, int rm)
    {
        var (x, y) = (Get(ref s, a), Get(ref s, b));
        return IsUsual(ref s, rm) && SetProduct(ref s, d, x * y, x, y);
    }

    [MethodImpl(Inline)]
    private static bool Divide(ref HartState s, int d, int a, int b, int c, int rm)
    {
        var x = Get(ref s, a);
        return IsUsual(ref s, rm) && SetProduct(ref s, d, x / Get(ref s, b), x, x);
    }

    [MethodImpl(Inline)]
    private static bool SquareRoot(ref HartState s, int d, int a, int b, int c, int rm) =>
        IsUsual(ref s, rm) && SetIfFinite(ref s, d, T.Sqrt(Get(ref s, a)));

    [MethodImpl(Inline)]
    private static bool MultiplyAdd(ref HartState s, int d, int a, int b, int c, int rm) =>
        IsUsual(ref s, rm) && SetFused(ref s, d, Get(ref s, a), Get(ref s, b), Get(ref s, c));

    [MethodImpl(Inline)]
    private static bool MultiplySubtract(ref HartState s, int d, int a, int b, int c, int rm) =>
        IsUsual(ref s, rm) && SetFused(ref s, d, Get(ref s, a), Get(ref s, b), -Get(ref s, c));

    [MethodImpl(Inline)]
    private static bool NegatedMultiplySubtract(ref HartState s, int d, int a, int b, int c, int rm) =>
        IsUsual(ref s, rm) && SetFused(ref s, d, -Get(ref s, a), Get(ref s, b), Get(ref s, c));

    [MethodImpl(Inline)]
    private static bool NegatedMultiplyAdd(ref HartState s, int d, int a, int b, int c, int rm) =>
        IsUsual(ref s, rm) && SetFused(ref s, d, -Get(ref s, a), Get(ref s, b), -Get(ref s, c));

    [MethodImpl(Inline)]
    private static bool CopySign(ref HartState s, int d, int a, int b, int c, int rm) =>
        SetIfFinite(ref s, d, T.CopySign(Get(ref s, a), Get(ref s, b)));

    [MethodImpl(Inline)]
    private static bool CopyOppositeSign(ref HartState s, int d, int a, int b, int c, int rm) =>
        SetIfFinite(ref s, d, -T.CopySign(Get(ref s, a), Get(ref s, b)));

    [MethodImpl(Inline)]
    private static bool MultiplySign(ref HartState s, int d, int a, int b, int c, int rm) =>
        SetIfFinite(ref s, d, Get(ref s, a) * T.CopySign(T.One, Get(ref s, b)));

    [MethodImpl(Inline)]
    private static bool Equal(ref HartState s, int d, int a, int b, int c, int rm) =>
        AreOrdered(ref s, a, b) && SetInteger(ref s, d, Get(ref s, a) == Get(ref s, b) ? 1 : 0);

    [MethodImpl(Inline)]
    private static bool Less(ref HartState s, int d, int a, int b, int c, int rm) =>
        AreOrdered(ref s, a, b) && SetInteger(ref s, d, Get(ref s, a) < Get(ref s, b) ? 1 : 0);

    [MethodImpl(Inline)]
    private static bool LessOrEqual(ref HartState s, int d, int a, int b, int c, int rm) =>
        AreOrdered(ref s, a, b) && SetInteger(ref s, d, Get(ref s, a) <= Get(ref s, b) ? 1 : 0);

    /// <summary>A cast in C, which rounds toward zero.</summary>
    [MethodImpl(Inline)]
    private static bool ToWord(ref HartState s, int d, int a, int b, int c, int rm)
    {
        var x = double.CreateTruncating(Get(ref s, a));
        return rm == (int)Rounding.TowardZero && IsInexact(ref s) && Math.Abs(x) <= int.MaxValue
            && SetInteger(ref s, d, (int)x);
    }

    /// <summary>Every word is exactly some double.</summary>
    [MethodImpl(Inline)]
    private static bool FromWord(ref HartState s, int d, int a, int b, int c, int rm) =>
        (typeof(T) == typeof(double) || IsUsual(ref s, rm))
        && SetIfFinite(ref s, d, T.CreateTruncating((double)(int)s.X[a]));

    [MethodImpl(Inline)]
    private static bool IsInexact(ref HartState s) => (s.Fflags & FloatExceptions.Inexact) != 0;

    [MethodImpl(Inline)]
    private static bool IsUsual(ref HartState s, int rm) =>
        (rm == Instruction.DynamicRounding ? s.Frm : rm) == (int)Rounding.NearestEven && IsInexact(ref s);

    [MethodImpl(Inline)]
    private static bool AreOrdered(ref HartState s, int a, int b) => !T.IsNaN(Get(ref s, a)) && !T.IsNaN(Get(ref s, b));

    [MethodImpl(Inline)]
    private static ref ulong Register(ref HartState s, int number) =>
        ref Unsafe.Add(ref Unsafe.As<HartState.Registers<ulong>, ulong>(ref s.F), number);

    [MethodImpl(Inline)]
    private static T Get(ref HartState s, int number)
    {
        if (typeof(T) == typeof(double))
        {
            return Unsafe.As<ulong, T>(ref Register(ref s, number));
        }

        var bits = Register(ref s, number);
        return Unsafe.BitCast<uint, T>(bits >= FloatFormat.Box ? (uint)bits : FloatFormat.SingleNan);
    }

    [MethodImpl(Inline)]
    private static bool SetFused(ref HartState s, int d, T x, T y, T z) =>
        SetProduct(ref s, d, T.FusedMultiplyAdd(x, y, z), x, y);

    /// <summary>A tiny result may have underflowed, unless a factor was zero.</summary>
    [MethodImpl(Inline)]
    private static bool SetProduct(ref HartState s, int d, T result, T x, T y)
    {
        var smallestNormal = typeof(T) == typeof(double)
            ? Unsafe.BitCast<ulong, T>(1UL << 52)
            : Unsafe.BitCast<uint, T>(1u << 23);
        return (T.Abs(result) > smallestNormal || x == T.Zero || y == T.Zero) && SetIfFinite(ref s, d, result);
    }

    [MethodImpl(Inline)]
    private static bool SetIfFinite(ref HartState s, int d, T result)
    {
        if (!(T.Abs(result) < T.PositiveInfinity))
        {
            return false;
        }

        if (typeof(T) == typeof(double))
        {
            Unsafe.As<ulong, T>(ref Register(ref s, d)) = result;
        }
        else
        {
            Register(ref s, d) = Unsafe.BitCast<T, uint>(result) | FloatFormat.Box;
        }

        return true;
    }

    [MethodImpl(Inline)]
    private static bool SetInteger(ref HartState s, int d, int value)
    {
        s.X[d] = value;
        return true;
    }
}
