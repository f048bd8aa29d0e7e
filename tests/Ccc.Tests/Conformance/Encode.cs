using Ccc.Emulator.Isa;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Conformance.Tests;

/// <summary>Gives the tests' encoder any row of the opcode table, by name. Code here has both lengths.</summary>
internal static class Encode
{
    private static readonly ILookup<string, Opcode> Rows = OpcodeTable.Rows.ToLookup(row => row.Name);

    public static uint Bare(string name) => Rows[name].First().Match;

    public static uint R(string name, int rd, int rs1, int rs2) => I(name, rd, rs1, rs2);

    public static uint I(string name, int rd, int rs1, int immediate) => TypeI(Bare(name), rd, rs1, immediate);

    public static uint S(string name, int rs2, int rs1, int offset) => TypeS(Bare(name), rs2, rs1, offset);

    public static uint U(string name, int rd, int upper) => TypeU(Bare(name), rd, upper);

    public static uint B(string name, int rs1, int rs2, int offset) => TypeB(Bare(name), rs1, rs2, offset);

    public static uint Jal(int rd, int offset) => TypeJ(Bare("jal"), rd, offset);

    /// <summary>Replaces the bits of a field that starts at the given bit.</summary>
    public static uint WithField(uint raw, int at, int width, int value) =>
        (raw & ~Field(-1, width - 1, 0, at)) | Field(value, width - 1, 0, at);

    public static int SizeOf(IEnumerable<uint> code) => code.Sum(raw => Instruction.LengthOf(raw));

    public static byte[] Bytes(IEnumerable<uint> code) =>
        [.. code.SelectMany(raw => BitConverter.GetBytes(raw).Take(Instruction.LengthOf(raw)))];
}
