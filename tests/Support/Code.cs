using System.Runtime.InteropServices;

namespace Ccc.Emulator.Tests.Rigs;

/// <summary>
/// The tests' instruction encoder, written from the unprivileged manual. Each format takes the bits that an
/// instruction has with all its operands zero.
/// </summary>
internal static class Code
{
    public const uint Nop = 0x0000_0013;
    public const uint Wfi = 0x1050_0073;
    public const uint Mret = 0x3020_0073;
    public const uint Illegal = 0;

    public const int Zero = 0;
    public const int T0 = 5;
    public const int T1 = 6;
    public const int T2 = 7;
    public const int S0 = 8;
    public const int S1 = 9;
    public const int A0 = 10;
    public const int A1 = 11;
    public const int A2 = 12;

    public static uint Spin => Jump(0);

    public static uint Lui(int rd, uint value) => TypeU(0x37, rd, (int)(value >> 12));

    public static uint Auipc(int rd, uint value) => TypeU(0x17, rd, (int)(value >> 12));

    public static uint Addi(int rd, int rs1, int value) => TypeI(0x0013, rd, rs1, value);

    public static uint Andi(int rd, int rs1, int value) => TypeI(0x7013, rd, rs1, value);

    public static uint Lbu(int rd, int rs1, int offset) => TypeI(0x4003, rd, rs1, offset);

    public static uint Lw(int rd, int rs1, int offset) => TypeI(0x2003, rd, rs1, offset);

    public static uint Sb(int rs2, int rs1, int offset) => TypeS(0x0023, rs2, rs1, offset);

    public static uint Sw(int rs2, int rs1, int offset) => TypeS(0x2023, rs2, rs1, offset);

    public static uint Sd(int rs2, int rs1, int offset) => TypeS(0x3023, rs2, rs1, offset);

    public static uint Add(int rd, int rs1, int rs2) => TypeI(0x0033, rd, rs1, rs2);

    public static uint Slli(int rd, int rs1, int by) => TypeI(0x1013, rd, rs1, by);

    public static uint Csrr(int rd, int csr) => TypeI(0x2073, rd, Zero, csr);

    public static uint Csrw(int csr, int rs1) => TypeI(0x1073, Zero, rs1, csr);

    public static uint Csrsi(int csr, int bits) => TypeI(0x6073, Zero, bits, csr);

    public static uint Csrci(int csr, int bits) => TypeI(0x7073, Zero, bits, csr);

    public static uint Lr(int rd, int rs1) => TypeI(0x1000_202F, rd, rs1, 0);

    public static uint Sc(int rd, int rs2, int rs1) => TypeI(0x1800_202F, rd, rs1, rs2);

    public static uint Amoswap(int rd, int rs2, int rs1) => TypeI(0x0800_202F, rd, rs1, rs2);

    public static uint Amoadd(int rd, int rs2, int rs1) => TypeI(0x0000_202F, rd, rs1, rs2);

    /// <summary>Counts down in t2, for about this many instructions.</summary>
    public static uint[] Work(uint instructions) => [.. Li(T2, instructions / 2), Addi(T2, T2, -1), Bnez(T2, -1)];

    /// <summary>Hart 0 runs the first part, and every other hart the second.</summary>
    public static uint[] ByHart(uint[] first, uint[] others) => [Bnez(A0, first.Length + 1), .. first, .. others];

    /// <summary>Jumps by a number of instructions, as the two branches do.</summary>
    public static uint Jump(int by) => TypeJ(0x6F, Zero, 4 * by);

    public static uint Beqz(int rs1, int by) => TypeB(0x0063, rs1, Zero, 4 * by);

    public static uint Bnez(int rs1, int by) => TypeB(0x1063, rs1, Zero, 4 * by);

    /// <summary>Always two instructions. On RV64 the value is sign-extended.</summary>
    public static uint[] Li(int rd, uint value) => [Lui(rd, value + 0x800), Addi(rd, rd, (int)value)];

    /// <summary>Five instructions that store a word to a device, through t0 and t1.</summary>
    public static uint[] Poke(ulong address, uint value) => [.. Li(T0, (uint)address), .. Li(T1, value), Sw(T1, T0, 0)];

    public static byte[] Bytes(params uint[] code) => MemoryMarshal.AsBytes(code.AsSpan()).ToArray();

    /// <summary>With rs2 as its immediate, this is also the R format.</summary>
    public static uint TypeI(uint bits, int rd, int rs1, int immediate) =>
        bits | (uint)((immediate << 20) | (rs1 << 15) | (rd << 7));

    public static uint TypeS(uint bits, int rs2, int rs1, int offset) =>
        TypeI(bits, offset & 31, rs1, rs2) | Field(offset, 11, 5, 25);

    public static uint TypeB(uint bits, int rs1, int rs2, int offset) => TypeI(bits, 0, rs1, rs2)
        | Field(offset, 12, 12, 31) | Field(offset, 10, 5, 25) | Field(offset, 4, 1, 8) | Field(offset, 11, 11, 7);

    public static uint TypeU(uint bits, int rd, int upper) => bits | (uint)((upper << 12) | (rd << 7));

    public static uint TypeJ(uint bits, int rd, int offset) => TypeU(bits, rd, 0)
        | Field(offset, 20, 20, 31) | Field(offset, 10, 1, 21) | Field(offset, 11, 11, 20) | Field(offset, 19, 12, 12);

    /// <summary>Bits high to low of a value, moved to start at bit <paramref name="to"/>.</summary>
    public static uint Field(int value, int high, int low, int to) =>
        (((uint)value >> low) & ((2u << (high - low)) - 1)) << to;
}
