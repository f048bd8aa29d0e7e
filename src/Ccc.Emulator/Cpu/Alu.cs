using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu;

/// <summary>
/// Integer arithmetic, with one body for both widths. An operation that is 32 bits wide (any on RV32, the W forms
/// on RV64) leaves the upper half of its result undefined, and the caller sign-extends it with <see cref="Signed"/>.
/// </summary>
internal static class Alu
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// The compiler calls these too, through <see cref="Delegate.Method"/>, and the runtime inlines them.
    /// </summary>
    public delegate long Operation(long a, long b, int bits);

    /// <summary>The operations that the engines do not spell out for themselves.</summary>
    public static Operation Of(Op op) => op switch
    {
        Op.Mulh => Mulh,
        Op.Mulhsu => Mulhsu,
        Op.Mulhu => Mulhu,
        Op.Div => Div,
        Op.Divu => Divu,
        Op.Rem => Rem,
        Op.Remu => Remu,
        Op.Sh1add => Sh1add,
        Op.Sh2add => Sh2add,
        Op.Sh3add => Sh3add,
        Op.AddUw => AddUw,
        Op.Sh1addUw => Sh1addUw,
        Op.Sh2addUw => Sh2addUw,
        Op.Sh3addUw => Sh3addUw,
        Op.SllUw => SllUw,
        Op.Andn => Andn,
        Op.Orn => Orn,
        Op.Xnor => Xnor,
        Op.Clz => Clz,
        Op.Ctz => Ctz,
        Op.Cpop => Cpop,
        Op.Max => Max,
        Op.Maxu => Maxu,
        Op.Min => Min,
        Op.Minu => Minu,
        Op.SextB => SextB,
        Op.SextH => SextH,
        Op.ZextH => ZextH,
        Op.Rol => Rol,
        Op.Ror => Ror,
        Op.OrcB => OrcB,
        Op.Rev8 => Rev8,
        Op.Clmul => Clmul,
        Op.Clmulh => Clmulh,
        Op.Clmulr => Clmulr,
        Op.Bclr => Bclr,
        Op.Bext => Bext,
        Op.Binv => Binv,
        Op.Bset => Bset,
        Op.CzeroEqz => CzeroEqz,
        Op.CzeroNez => CzeroNez,
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    /// <summary>What an AMO stores, given sign-extended operands.</summary>
    [MethodImpl(Inline)]
    public static long Amo(Op op, long memory, long operand) => op switch
    {
        Op.Amoadd => memory + operand,
        Op.Amoxor => memory ^ operand,
        Op.Amoand => memory & operand,
        Op.Amoor => memory | operand,
        Op.Amomin => Math.Min(memory, operand),
        Op.Amomax => Math.Max(memory, operand),
        Op.Amominu => (long)Math.Min((ulong)memory, (ulong)operand),
        Op.Amomaxu => (long)Math.Max((ulong)memory, (ulong)operand),
        _ => operand,
    };

    // A shift count is taken modulo 64, so shifting by -bits shifts by 64 - bits.
    [MethodImpl(Inline)]
    public static long Signed(long value, int bits) => value << -bits >> -bits;

    [MethodImpl(Inline)]
    public static ulong Unsigned(long value, int bits) => (ulong)value << -bits >> -bits;

    [MethodImpl(Inline)]
    public static int ShiftAmount(long value, int bits) => (int)value & (bits - 1);

    [MethodImpl(Inline)]
    private static long Mulh(long a, long b, int bits) => bits == 32 ? a * b >> 32 : Math.BigMul(a, b, out _);

    [MethodImpl(Inline)]
    private static long Mulhsu(long a, long b, int bits) => Mulhu(a, b, bits) - (a >> 63 & b);

    [MethodImpl(Inline)]
    private static long Mulhu(long a, long b, int bits) =>
        (long)(bits == 32 ? (ulong)(uint)a * (uint)b >> 32 : Math.BigMul((ulong)a, (ulong)b, out _));

    [MethodImpl(Inline)]
    private static long Divisor(long b, int bits) => bits == 32 ? (int)b : b;

    [MethodImpl(Inline)]
    private static long Div(long a, long b, int bits) => Divisor(b, bits) switch
    {
        0 => -1,
        -1 => -a,
        _ => bits == 32 ? (int)a / (int)b : a / b,
    };

    [MethodImpl(Inline)]
    private static long Divu(long a, long b, int bits) =>
        Divisor(b, bits) == 0 ? -1 : bits == 32 ? (uint)a / (uint)b : (long)((ulong)a / (ulong)b);

    [MethodImpl(Inline)]
    private static long Rem(long a, long b, int bits) => Divisor(b, bits) switch
    {
        0 => a,
        -1 => 0,
        _ => bits == 32 ? (int)a % (int)b : a % b,
    };

    [MethodImpl(Inline)]
    private static long Remu(long a, long b, int bits) =>
        Divisor(b, bits) == 0 ? a : bits == 32 ? (uint)a % (uint)b : (long)((ulong)a % (ulong)b);

    private static long Sh1add(long a, long b, int bits) => (a << 1) + b;

    private static long Sh2add(long a, long b, int bits) => (a << 2) + b;

    private static long Sh3add(long a, long b, int bits) => (a << 3) + b;

    private static long AddUw(long a, long b, int bits) => (uint)a + b;

    private static long Sh1addUw(long a, long b, int bits) => ((long)(uint)a << 1) + b;

    private static long Sh2addUw(long a, long b, int bits) => ((long)(uint)a << 2) + b;

    private static long Sh3addUw(long a, long b, int bits) => ((long)(uint)a << 3) + b;

    private static long SllUw(long a, long b, int bits) => (long)(uint)a << (int)b;

    private static long Andn(long a, long b, int bits) => a & ~b;

    private static long Orn(long a, long b, int bits) => a | ~b;

    private static long Xnor(long a, long b, int bits) => ~(a ^ b);

    [MethodImpl(Inline)]
    private static long Clz(long a, long b, int bits) =>
        BitOperations.LeadingZeroCount(Unsigned(a, bits)) - (64 - bits);

    [MethodImpl(Inline)]
    private static long Ctz(long a, long b, int bits) =>
        bits == 32 ? BitOperations.TrailingZeroCount((int)a) : BitOperations.TrailingZeroCount(a);

    [MethodImpl(Inline)]
    private static long Cpop(long a, long b, int bits) => BitOperations.PopCount(Unsigned(a, bits));

    private static long Max(long a, long b, int bits) => Math.Max(a, b);

    private static long Maxu(long a, long b, int bits) => (long)Math.Max((ulong)a, (ulong)b);

    private static long Min(long a, long b, int bits) => Math.Min(a, b);

    private static long Minu(long a, long b, int bits) => (long)Math.Min((ulong)a, (ulong)b);

    private static long SextB(long a, long b, int bits) => (sbyte)a;

    private static long SextH(long a, long b, int bits) => (short)a;

    private static long ZextH(long a, long b, int bits) => (ushort)a;

    private static long Rol(long a, long b, int bits) => Ror(a, -b, bits);

    [MethodImpl(Inline)]
    private static long Ror(long a, long b, int bits) =>
        bits == 32 ? BitOperations.RotateRight((uint)a, (int)b) : (long)BitOperations.RotateRight((ulong)a, (int)b);

    [MethodImpl(Inline)]
    private static long OrcB(long a, long b, int bits)
    {
        // Adding 0x7F carries into the top bit of every byte that has a lower bit set.
        const long LowBits = 0x7F7F_7F7F_7F7F_7F7F;
        var tops = (((a & LowBits) + LowBits) | a) & ~LowBits;
        return (tops >>> 7) * 0xFF;
    }

    private static long Rev8(long a, long b, int bits) => BinaryPrimitives.ReverseEndianness(a) >> -bits;

    private static long Clmul(long a, long b, int bits) => (long)CarrylessProduct(a, b, bits);

    private static long Clmulh(long a, long b, int bits) => (long)(CarrylessProduct(a, b, bits) >> bits);

    private static long Clmulr(long a, long b, int bits) => (long)(CarrylessProduct(a, b, bits) >> (bits - 1));

    private static long Bclr(long a, long b, int bits) => a & ~(1L << ShiftAmount(b, bits));

    private static long Bext(long a, long b, int bits) => a >> ShiftAmount(b, bits) & 1;

    private static long Binv(long a, long b, int bits) => a ^ 1L << ShiftAmount(b, bits);

    private static long Bset(long a, long b, int bits) => a | 1L << ShiftAmount(b, bits);

    private static long CzeroEqz(long a, long b, int bits) => b == 0 ? 0 : a;

    private static long CzeroNez(long a, long b, int bits) => b != 0 ? 0 : a;

    private static UInt128 CarrylessProduct(long a, long b, int bits)
    {
        var product = UInt128.Zero;
        for (var rest = Unsigned(b, bits); rest != 0; rest &= rest - 1)
        {
            product ^= (UInt128)Unsigned(a, bits) << BitOperations.TrailingZeroCount(rest);
        }

        return product;
    }
}
