namespace Ccc.Emulator.Isa;

/// <summary>One row of the <see cref="OpcodeTable"/>.</summary>
internal sealed class Opcode
{
    /// <param name="pattern">The encoding from its top bit down: 0, 1, or - for a bit of an operand.</param>
    /// <param name="bits">The width of the operation or the access, where that is not XLEN.</param>
    /// <param name="xlen">The only register width that has this encoding, or 0 when both do.</param>
    public Opcode(string name, string pattern, Op op, Format format, Extension extension, int bits = 0, int xlen = 0)
    {
        (Name, Op, Format, Extension, Bits, Xlen) = (name, op, format, extension, bits, xlen);
        foreach (var bit in pattern)
        {
            if (bit != ' ')
            {
                Mask = Mask << 1 | (bit == '-' ? 0u : 1u);
                Match = Match << 1 | (bit == '1' ? 1u : 0u);
            }
        }
    }

    public string Name { get; }

    public Op Op { get; }

    public Format Format { get; }

    public Extension Extension { get; }

    public int Bits { get; }

    public int Xlen { get; }

    public uint Mask { get; }

    public uint Match { get; }

    /// <summary>Whether funct3 is an operand.</summary>
    public bool HasFunct3Operand => Instruction.LengthOf(Match) == 4 && (Mask & 0x7000) == 0;

    public bool HasRoundingMode => Op.IsFloat() && HasFunct3Operand;

    public bool IsIn(IsaProfile isa) => isa.Has(Extension) && (Xlen == 0 || Xlen == isa.Xlen);

    public override string ToString() => Name;
}
