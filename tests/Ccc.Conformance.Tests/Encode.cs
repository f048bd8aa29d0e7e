using Ccc.Emulator.Isa;

namespace Ccc.Conformance.Tests;

/// <summary>Enough of an assembler for generated programs. Code is a list of instructions of either length.</summary>
internal static class Encode
{
    private static readonly ILookup<string, Opcode> Rows = OpcodeTable.Rows.ToLookup(row => row.Name);

    public static uint Bare(string name) => Rows[name].First().Match;

    public static uint R(string name, int rd, int rs1, int rs2) => I(name, rd, rs1, rs2);

    public static uint I(string name, int rd, int rs1, int immediate) =>
        Bare(name) | (uint)(immediate << 20 | rs1 << 15 | rd << 7);

    public static uint S(string name, int rs2, int rs1, int offset) =>
        R(name, offset & 31, rs1, rs2) | Bits(offset, 11, 5, 25);

    public static uint U(string name, int rd, int upper) => Bare(name) | (uint)(upper << 12 | rd << 7);

    public static uint B(string name, int rs1, int rs2, int offset) => R(name, 0, rs1, rs2)
        | Bits(offset, 12, 12, 31) | Bits(offset, 10, 5, 25) | Bits(offset, 4, 1, 8) | Bits(offset, 11, 11, 7);

    public static uint Jal(int rd, int offset) => U("jal", rd, 0)
        | Bits(offset, 20, 20, 31) | Bits(offset, 10, 1, 21) | Bits(offset, 11, 11, 20) | Bits(offset, 19, 12, 12);

    /// <summary>Replaces the bits of a field that starts at the given bit.</summary>
    public static uint WithField(uint raw, int at, int width, int value) =>
        (raw & ~Bits(-1, width - 1, 0, at)) | Bits(value, width - 1, 0, at);

    public static int SizeOf(IEnumerable<uint> code) => code.Sum(raw => Instruction.LengthOf(raw));

    public static byte[] Bytes(IEnumerable<uint> code) =>
        [.. code.SelectMany(raw => BitConverter.GetBytes(raw).Take(Instruction.LengthOf(raw)))];

    private static uint Bits(int value, int high, int low, int to) =>
        ((uint)value >> low & ((2u << (high - low)) - 1)) << to;
}
