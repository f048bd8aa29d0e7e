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
    /// A method of this class that a row of the <see cref="OpcodeTable"/> names. Compiled code calls it too, through
    /// <see cref="Delegate.Method"/>, and the runtime inlines it.
    /// </summary>
    public delegate long Operation(long a, long b, int bits);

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
        Op.Amoswap => operand,
        _ => throw op.Unhandled(),
    };

    // A shift count is taken modulo 64, so shifting by -bits shifts by 64 - bits.
    [MethodImpl(Inline)]
    public static long Signed(long value, int bits) => value << -bits >> -bits;

    [MethodImpl(Inline)]
    public static ulong Unsigned(long value, int bits) => (ulong)value << -bits >> -bits;

    [MethodImpl(Inline)]
    public static int ShiftAmount(long value, int bits) => (int)value & (bits - 1);

    [MethodImpl(Inline)]
    public static long Mulh(long a, long b, int bits) => bits == 32 ? (a * b) >> 32 : Math.BigMul(a, b, out _);

    [MethodImpl(Inline)]
    public static long Mulhsu(long a, long b, int bits) => Mulhu(a, b, bits) - ((a >> 63) & b);

    [MethodImpl(Inline)]
    public static long Mulhu(long a, long b, int bits) =>
        (long)(bits == 32 ? ((ulong)(uint)a * (uint)b) >> 32 : Math.BigMul((ulong)a, (ulong)b, out _));

    [MethodImpl(Inline)]
    public static long Div(long a, long b, int bits) => Divisor(b, bits) switch
    {
        0 => -1,
        -1 => -a,
        _ => bits == 32 ? (int)a / (int)b : a / b,
    };

    [MethodImpl(Inline)]
    public static long Divu(long a, long b, int bits) =>
        Divisor(b, bits) == 0 ? -1 : bits == 32 ? (uint)a / (uint)b : (long)((ulong)a / (ulong)b);

    [MethodImpl(Inline)]
    public static long Rem(long a, long b, int bits) => Divisor(b, bits) switch
    {
        0 => a,
        -1 => 0,
        _ => bits == 32 ? (int)a % (int)b : a % b,
    };

    [MethodImpl(Inline)]
    public static long Remu(long a, long b, int bits) =>
        Divisor(b, bits) == 0 ? a : bits == 32 ? (uint)a % (uint)b : (long)((ulong)a % (ulong)b);

    public static long Sh1add(long a, long b, int bits) => (a << 1) + b;

    public static long Sh2add(long a, long b, int bits) => (a << 2) + b;

    public static long Sh3add(long a, long b, int bits) => (a << 3) + b;

    public static long AddUw(long a, long b, int bits) => (uint)a + b;

    public static long Sh1addUw(long a, long b, int bits) => ((long)(uint)a << 1) + b;

    public static long Sh2addUw(long a, long b, int bits) => ((long)(uint)a << 2) + b;

    public static long Sh3addUw(long a, long b, int bits) => ((long)(uint)a << 3) + b;

    public static long SllUw(long a, long b, int bits) => (long)(uint)a << (int)b;

    public static long Andn(long a, long b, int bits) => a & ~b;

    public static long Orn(long a, long b, int bits) => a | ~b;

    public static long Xnor(long a, long b, int bits) => ~(a ^ b);

    [MethodImpl(Inline)]
    public static long Clz(long a, long b, int bits) =>
        BitOperations.LeadingZeroCount(Unsigned(a, bits)) - (64 - bits);

    [MethodImpl(Inline)]
    public static long Ctz(long a, long b, int bits) =>
        bits == 32 ? BitOperations.TrailingZeroCount((int)a) : BitOperations.TrailingZeroCount(a);

    [MethodImpl(Inline)]
    public static long Cpop(long a, long b, int bits) => BitOperations.PopCount(Unsigned(a, bits));

    public static long Max(long a, long b, int bits) => Math.Max(a, b);

    public static long Maxu(long a, long b, int bits) => (long)Math.Max((ulong)a, (ulong)b);

    public static long Min(long a, long b, int bits) => Math.Min(a, b);

    public static long Minu(long a, long b, int bits) => (long)Math.Min((ulong)a, (ulong)b);

    public static long SextB(long a, long b, int bits) => (sbyte)a;

    public static long SextH(long a, long b, int bits) => (short)a;

    public static long ZextH(long a, long b, int bits) => (ushort)a;

    public static long Rol(long a, long b, int bits) => Ror(a, -b, bits);

    [MethodImpl(Inline)]
    public static long Ror(long a, long b, int bits) =>
        bits == 32 ? BitOperations.RotateRight((uint)a, (int)b) : (long)BitOperations.RotateRight((ulong)a, (int)b);

    [MethodImpl(Inline)]
    public static long OrcB(long a, long b, int bits)
    {
        // Adding 0x7F carries into the top bit of every byte that has a lower bit set.
        const long LowBits = 0x7F7F_7F7F_7F7F_7F7F;
        var tops = (((a & LowBits) + LowBits) | a) & ~LowBits;
        return (tops >>> 7) * 0xFF;
    }

    public static long Rev8(long a, long b, int bits) => BinaryPrimitives.ReverseEndianness(a) >> -bits;

    public static long Clmul(long a, long b, int bits) => (long)CarrylessProduct(a, b, bits);

    public static long Clmulh(long a, long b, int bits) => (long)(CarrylessProduct(a, b, bits) >> bits);

    public static long Clmulr(long a, long b, int bits) => (long)(CarrylessProduct(a, b, bits) >> (bits - 1));

    public static long Bclr(long a, long b, int bits) => a & ~(1L << ShiftAmount(b, bits));

    public static long Bext(long a, long b, int bits) => (a >> ShiftAmount(b, bits)) & 1;

    public static long Binv(long a, long b, int bits) => a ^ (1L << ShiftAmount(b, bits));

    public static long Bset(long a, long b, int bits) => a | (1L << ShiftAmount(b, bits));

    public static long CzeroEqz(long a, long b, int bits) => b == 0 ? 0 : a;

    public static long CzeroNez(long a, long b, int bits) => b != 0 ? 0 : a;

    public static long Zero(long a, long b, int bits) => 0;

    [MethodImpl(Inline)]
    public static long Pack(long a, long b, int bits) => (long)Unsigned(a, bits / 2) | (b << (bits / 2));

    public static long Packh(long a, long b, int bits) => (a & 0xFF) | ((b & 0xFF) << 8);

    public static long Brev8(long a, long b, int bits)
    {
        var nibbles = Exchange(a, 0x0F0F_0F0F_0F0F_0F0F, 4);
        var pairs = Exchange(nibbles, 0x3333_3333_3333_3333, 2);
        return Exchange(pairs, 0x5555_5555_5555_5555, 1);
    }

    /// <summary>Interleaves a word's halves: exchanges its middle quarters, then each half's, and so on.</summary>
    public static long Zip(long a, long b, int bits) =>
        Exchange(Exchange(Exchange(Exchange(a, 0x0000_FF00, 8), 0x00F0_00F0, 4), 0x0C0C_0C0C, 2), 0x2222_2222, 1);

    public static long Unzip(long a, long b, int bits) =>
        Exchange(Exchange(Exchange(Exchange(a, 0x2222_2222, 1), 0x0C0C_0C0C, 2), 0x00F0_00F0, 4), 0x0000_FF00, 8);

    public static long Xperm4(long a, long b, int bits) => Permute(a, b, bits, width: 4);

    public static long Xperm8(long a, long b, int bits) => Permute(a, b, bits, width: 8);

    /// <summary>Exchanges the bits under the mask with those that lie the distance above them.</summary>
    [MethodImpl(Inline)]
    private static long Exchange(long value, long mask, int distance)
    {
        var difference = (value ^ (value >> distance)) & mask;
        return value ^ difference ^ (difference << distance);
    }

    /// <summary>Each field of the indices picks a field of the table, or zero if it points past the end.</summary>
    private static long Permute(long table, long indices, int bits, int width)
    {
        var result = 0UL;
        for (var at = 0; at < bits; at += width)
        {
            var from = (int)Unsigned(indices >> at, width) * width;
            result |= from < bits ? Unsigned(table >> from, width) << at : 0;
        }

        return (long)result;
    }

    [MethodImpl(Inline)]
    private static long Divisor(long b, int bits) => bits == 32 ? (int)b : b;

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
