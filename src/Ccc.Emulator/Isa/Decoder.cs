namespace Ccc.Emulator.Isa;

/// <summary>Turns bits into an <see cref="Instruction"/> by looking them up in the <see cref="OpcodeTable"/>.</summary>
internal sealed class Decoder(IsaProfile isa)
{
    private const int BucketCount = 256 + 32;

    // Rows by major opcode and funct3, so that a look-up tries only a few.
    private static readonly List<Opcode>?[] Buckets = SortRows();

    public Opcode? Find(uint raw)
    {
        foreach (var row in Buckets[BucketOf(raw)] ?? [])
        {
            if ((raw & row.Mask) == row.Match && row.IsIn(isa))
            {
                return row;
            }
        }

        return null;
    }

    public Instruction Decode(uint raw)
    {
        var length = (byte)Instruction.LengthOf(raw);
        if (Find(raw) is { } row)
        {
            var bits = (byte)(row.Bits == 0 ? isa.Xlen : row.Bits);
            var decoded = new Instruction { Op = row.Op, Kind = row.Kind, Length = length, Bits = bits };
            decoded.AluIndex = row.AluIndex;
            if (length == 2 ? CompressedOperands.Read(raw, row.Format, ref decoded) : Read(raw, row, ref decoded))
            {
                decoded.Rd = decoded.Rd == 0 ? Instruction.Sink : decoded.Rd;
                return decoded;
            }
        }

        return new Instruction { Op = Op.Illegal, Kind = Kind.Diverting, Rd = Instruction.Sink, Length = length };
    }

    /// <summary>Bits high to low of an encoding, moved up to start at bit <paramref name="to"/>.</summary>
    internal static int Field(uint raw, int high, int low, int to = 0) =>
        (int)((raw >> low) & ((2u << (high - low)) - 1)) << to;

    /// <summary>Fills in the operands of a 32-bit encoding. False means that their values make it reserved.</summary>
    private static bool Read(uint raw, Opcode row, ref Instruction i)
    {
        var rd = (byte)Field(raw, 11, 7);
        var rs1 = (byte)Field(raw, 19, 15);
        var rs2 = (byte)Field(raw, 24, 20);
        var sign = (int)raw >> 31;
        var immI = (int)raw >> 20;
        var immS = (immI & ~31) | rd;
        switch (row.Format)
        {
            case Format.R or Format.Sc or Format.Amo or Format.Sfence:
                (i.Rd, i.Rs1, i.Rs2) = (rd, rs1, rs2);
                break;
            case Format.I or Format.Load:
                (i.Rd, i.Rs1, i.Imm) = (rd, rs1, immI);
                break;
            case Format.Shift:
                (i.Rd, i.Rs1, i.Imm) = (rd, rs1, Field(raw, 25, 20));
                return i.Imm < i.Bits;
            case Format.Unary or Format.Lr or Format.CacheBlock:
                (i.Rd, i.Rs1) = (rd, rs1);
                break;
            case Format.S:
                (i.Rs1, i.Rs2, i.Imm) = (rs1, rs2, immS);
                break;
            case Format.B:
                (i.Rs1, i.Rs2) = (rs1, rs2);
                i.Imm = sign << 12 | Field(raw, 7, 7, 11) | Field(raw, 30, 25, 5) | Field(raw, 11, 8, 1);
                break;
            case Format.U:
                (i.Rd, i.Imm) = (rd, Field(raw, 31, 12, 12));
                break;
            case Format.J:
                i.Rd = rd;
                i.Imm = sign << 20 | Field(raw, 19, 12, 12) | Field(raw, 20, 20, 11) | Field(raw, 30, 21, 1);
                break;
            case Format.Csr:
                (i.Rd, i.Rs1, i.Imm) = (rd, rs1, Field(raw, 31, 20));
                break;
            case Format.CsrImmediate:
                (i.Rd, i.Imm) = (rd, rs1 << 12 | Field(raw, 31, 20));
                break;
            case Format.FloatLoad:
                (i.Fd, i.Rs1, i.Imm) = (rd, rs1, immI);
                break;
            case Format.FloatStore:
                (i.Rs1, i.Fs2, i.Imm) = (rs1, rs2, immS);
                break;
            case Format.FloatR or Format.FloatR4 or Format.FloatUnary:
                (i.Fd, i.Fs1, i.Fs2, i.Fs3) = (rd, rs1, rs2, (byte)Field(raw, 31, 27));
                break;
            case Format.FloatCompare or Format.FloatToInt:
                (i.Rd, i.Fs1, i.Fs2) = (rd, rs1, rs2);
                break;
            case Format.IntToFloat:
                (i.Fd, i.Rs1) = (rd, rs1);
                break;
            case Format.PairToFloat:
                (i.Fd, i.Rs1, i.Rs2) = (rd, rs1, rs2);
                break;
            case Format.FloatConstant:
                (i.Fd, i.Imm) = (rd, rs1);
                break;
            case Format.Prefetch:
                (i.Rs1, i.Imm) = (rs1, immS);
                break;
            case not Format.None:
                throw new ArgumentException($"Format.{row.Format} has no case here.");
        }

        if (row.HasRoundingMode)
        {
            i.Rounding = (byte)Field(raw, 14, 12);
        }

        return i.Rounding is not (5 or 6);
    }

    private static int BucketOf(uint raw) => Instruction.LengthOf(raw) == 4
        ? Field(raw, 6, 2, 3) | Field(raw, 14, 12)
        : 256 + (Field(raw, 1, 0, 3) | Field(raw, 15, 13));

    private static List<Opcode>?[] SortRows()
    {
        var buckets = new List<Opcode>?[BucketCount];
        foreach (var row in OpcodeTable.Rows)
        {
            for (var funct3 = 0u; funct3 < (row.HasFunct3Operand ? 8 : 1); funct3++)
            {
                (buckets[BucketOf(row.Match | funct3 << 12)] ??= []).Add(row);
            }
        }

        return buckets;
    }
}
