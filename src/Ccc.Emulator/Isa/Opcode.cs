using Ccc.Emulator.Cpu;
using static Ccc.Emulator.Isa.Format;

namespace Ccc.Emulator.Isa;

/// <summary>One row of the <see cref="OpcodeTable"/>.</summary>
/// <param name="pattern">The encoding from its top bit down: 0, 1, or - for a bit of an operand.</param>
/// <param name="bits">The width of the operation or the access, where that is not XLEN.</param>
/// <param name="xlen">The only register width that has this encoding, or 0 when both do.</param>
/// <param name="kind">Given where the format implies none, or another.</param>
/// <param name="needs">A second extension that the hart must have.</param>
/// <param name="or">Another extension that has the instruction too.</param>
internal sealed class Opcode(
    string name, string pattern, Op op, Format format, Extension extension, int bits = 0, int xlen = 0,
    Kind kind = Kind.Unclassified, Extension? needs = null, Extension? or = null)
{
    /// <summary>The methods that rows name. A decoded instruction has room only for an index into this.</summary>
    public static readonly List<Alu.Operation> AluOperations = [];

    /// <summary>Integer arithmetic that is a method of <see cref="Alu"/>, which both engines call.</summary>
    public Opcode(
        string name, string pattern, Alu.Operation operation, Format format, Extension extension, int bits = 0,
        int xlen = 0, Extension? needs = null, Extension? or = null)
        : this(name, pattern, Op.AluCall, format, extension, bits, xlen, Kind.Arithmetic, needs, or)
    {
        AluIndex = checked((byte)AluOperations.Count);
        AluOperations.Add(operation);
    }

    public string Name { get; } = name;
    public Op Op { get; } = op;
    public Format Format { get; } = format;
    public Kind Kind { get; } = kind == Kind.Unclassified ? KindOf(name, op, format) : kind;
    public Extension Extension => extension;
    public Extension? Needs => needs;
    public int Bits => bits;
    public uint Mask { get; } = BitsMarked('0', pattern) | BitsMarked('1', pattern);
    public uint Match { get; } = BitsMarked('1', pattern);
    public byte AluIndex { get; }

    /// <summary>Whether funct3 is an operand.</summary>
    public bool HasFunct3Operand => Instruction.LengthOf(Match) == 4 && (Mask & 0x7000) == 0;

    public bool HasRoundingMode => Kind is Kind.Float or Kind.FloatToInt && HasFunct3Operand;

    public bool IsIn(IsaProfile isa) => (isa.Accepts(extension) || (or is not null && isa.Accepts(or)))
        && (needs is null || isa.Accepts(needs))
        && (xlen == 0 || xlen == isa.Xlen);

    public override string ToString() => Name;

    private static uint BitsMarked(char mark, string pattern)
    {
        var marked = 0u;
        foreach (var bit in pattern)
        {
            marked = bit == ' ' ? marked : (marked << 1) | (bit == mark ? 1u : 0u);
        }

        return marked;
    }

    private static Kind KindOf(string name, Op op, Format format) => format switch
    {
        R or I or Shift or Unary or U => Kind.Arithmetic,
        Addi4Sp or Ci or CiNonZero or Li or Addi16Sp or Lui or Slli or Mv or Cr => Kind.Arithmetic,
        ShortShift or ShortI or ShortR or ShortUnary => Kind.Arithmetic,
        B or Cb => Kind.Branch,
        J or Cj or Cjal or Jr or Jalr => Kind.Jump,
        Load or FloatLoad or ShortLoad or SpLoad => op == Op.Fload ? Kind.FloatLoad : Kind.Load,
        S or FloatStore or ShortStore or SpStore => op == Op.Fstore ? Kind.FloatStore : Kind.Store,
        FloatR or FloatR4 or FloatUnary or FloatConstant or IntToFloat or PairToFloat => Kind.Float,
        FloatCompare or FloatToInt => Kind.FloatToInt,
        Lr => Kind.Lr,
        Sc => Kind.Sc,
        Amo => Kind.Amo,
        Format.Csr or CsrImmediate => Kind.Csr,
        Sfence or CacheBlock => Kind.System,
        Prefetch => Kind.Nop,
        _ => throw new ArgumentException($"The row for {name} needs a kind, as Format.{format} implies none."),
    };
}
