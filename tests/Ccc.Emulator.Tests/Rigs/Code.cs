using System.Runtime.InteropServices;

namespace Ccc.Emulator.Tests.Rigs;

/// <summary>The few instructions that device tests need, encoded by hand from the unprivileged manual.</summary>
internal static class Code
{
    public const uint Nop = 0x0000_0013;
    public const uint Wfi = 0x1050_0073;
    public const uint Illegal = 0;

    public const int Zero = 0;
    public const int T0 = 5;
    public const int T1 = 6;
    public const int T2 = 7;
    public const int S0 = 8;
    public const int A0 = 10;

    public static uint Spin => Jump(0);

    public static uint Lui(int rd, uint value) => (value & 0xFFFF_F000) | ((uint)rd << 7) | 0x37;

    public static uint Auipc(int rd, uint value) => (value & 0xFFFF_F000) | ((uint)rd << 7) | 0x17;

    public static uint Addi(int rd, int rs1, int value) => TypeI(0x13, 0, rd, rs1, value);

    public static uint Andi(int rd, int rs1, int value) => TypeI(0x13, 7, rd, rs1, value);

    public static uint Lbu(int rd, int rs1, int offset) => TypeI(0x03, 4, rd, rs1, offset);

    public static uint Lw(int rd, int rs1, int offset) => TypeI(0x03, 2, rd, rs1, offset);

    public static uint Sb(int rs2, int rs1, int offset) => Store(0, rs2, rs1, offset);

    public static uint Sw(int rs2, int rs1, int offset) => Store(2, rs2, rs1, offset);

    public static uint Sd(int rs2, int rs1, int offset) => Store(3, rs2, rs1, offset);

    /// <summary>Jumps by a number of instructions, from -256 to 255.</summary>
    public static uint Jump(int by) => (by < 0 ? 0x801F_F000 : 0) | (((uint)by * 4 & 0x7FE) << 20) | 0x6F;

    /// <summary>Branches by a number of instructions, from -256 to 255, if a register is zero.</summary>
    public static uint Beqz(int rs1, int by) =>
        (by < 0 ? 0x8000_0080 : 0) | (((uint)by * 4 & 0x7E0) << 20) | (((uint)by * 4 & 0x1E) << 7)
        | ((uint)rs1 << 15) | 0x63;

    /// <summary>Always two instructions. On RV64 the value is sign-extended.</summary>
    public static uint[] Li(int rd, uint value) => [Lui(rd, value + 0x800), Addi(rd, rd, (int)value)];

    /// <summary>Five instructions that store a word to a device, through t0 and t1.</summary>
    public static uint[] Poke(ulong address, uint value) => [.. Li(T0, (uint)address), .. Li(T1, value), Sw(T1, T0, 0)];

    public static byte[] Bytes(params uint[] code) => MemoryMarshal.AsBytes(code.AsSpan()).ToArray();

    private static uint TypeI(uint opcode, uint funct3, int rd, int rs1, int value) =>
        ((uint)value << 20) | ((uint)rs1 << 15) | (funct3 << 12) | ((uint)rd << 7) | opcode;

    private static uint Store(uint funct3, int rs2, int rs1, int offset) =>
        (((uint)offset & 0xFE0) << 20) | ((uint)rs2 << 20) | ((uint)rs1 << 15) | (funct3 << 12)
        | (((uint)offset & 0x1F) << 7) | 0x23;
}
