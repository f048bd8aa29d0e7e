using static Ccc.Emulator.Isa.Decoder;

namespace Ccc.Emulator.Isa;

/// <summary>Gives a 16-bit encoding the operands of the 32-bit instruction that it stands for.</summary>
internal static class CompressedOperands
{
    private const byte Ra = 1;
    private const byte Sp = 2;

    /// <summary>False means that the operands' values make the encoding reserved.</summary>
    public static bool Read(uint raw, Format format, ref Instruction i)
    {
        var rd = (byte)Field(raw, 11, 7);
        var rs2 = (byte)Field(raw, 6, 2);
        var shortRs1 = (byte)(8 + Field(raw, 9, 7));
        var shortRs2 = (byte)(8 + Field(raw, 4, 2));
        var sign = -Field(raw, 12, 12);
        var imm = sign << 5 | rs2;
        switch (format)
        {
            case Format.Addi4Sp:
                (i.Rd, i.Rs1) = (shortRs2, Sp);
                i.Imm = Field(raw, 12, 11, 4) | Field(raw, 10, 7, 6) | Field(raw, 6, 6, 2) | Field(raw, 5, 5, 3);
                return i.Imm != 0;
            case Format.ShortLoad or Format.ShortStore:
                i.Rs1 = shortRs1;
                i.Imm = i.Bits switch
                {
                    8 => Field(raw, 6, 6) | Field(raw, 5, 5, 1),
                    16 => Field(raw, 5, 5, 1),
                    32 => Field(raw, 12, 10, 3) | Field(raw, 6, 6, 2) | Field(raw, 5, 5, 6),
                    _ => Field(raw, 12, 10, 3) | Field(raw, 6, 5, 6),
                };
                SetDataRegister(ref i, shortRs2);
                return true;
            case Format.SpLoad:
                i.Rs1 = Sp;
                i.Imm = Field(raw, 12, 12, 5) | (i.Bits == 32
                    ? Field(raw, 6, 4, 2) | Field(raw, 3, 2, 6)
                    : Field(raw, 6, 5, 3) | Field(raw, 4, 2, 6));
                SetDataRegister(ref i, rd);
                return rd != 0 || i.Kind == Kind.FloatLoad;
            case Format.SpStore:
                i.Rs1 = Sp;
                i.Imm = i.Bits == 32
                    ? Field(raw, 12, 9, 2) | Field(raw, 8, 7, 6)
                    : Field(raw, 12, 10, 3) | Field(raw, 9, 7, 6);
                SetDataRegister(ref i, rs2);
                return true;
            case Format.Ci or Format.CiNonZero:
                (i.Rd, i.Rs1, i.Imm) = (rd, rd, imm);
                return rd != 0 || format == Format.Ci;
            case Format.Li:
                (i.Rd, i.Imm) = (rd, imm);
                return true;
            case Format.Addi16Sp:
                (i.Rd, i.Rs1) = (Sp, Sp);
                i.Imm = sign << 9 | Field(raw, 6, 6, 4) | Field(raw, 5, 5, 6) | Field(raw, 4, 3, 7)
                    | Field(raw, 2, 2, 5);
                return i.Imm != 0;
            case Format.Lui:
                (i.Rd, i.Imm) = (rd, imm << 12);
                return imm != 0;
            case Format.Slli:
                (i.Rd, i.Rs1, i.Imm) = (rd, rd, imm & 63);
                return i.Imm < i.Bits;
            case Format.ShortShift:
                (i.Rd, i.Rs1, i.Imm) = (shortRs1, shortRs1, imm & 63);
                return i.Imm < i.Bits;
            case Format.ShortI:
                (i.Rd, i.Rs1, i.Imm) = (shortRs1, shortRs1, imm);
                return true;
            case Format.ShortR:
                (i.Rd, i.Rs1, i.Rs2) = (shortRs1, shortRs1, shortRs2);
                return true;
            case Format.ShortUnary:
                // c.zext.b stands for an andi, and c.not for an xori.
                (i.Rd, i.Rs1) = (shortRs1, shortRs1);
                i.Imm = i.Op switch { Op.And => 0xFF, Op.Xor => -1, _ => 0 };
                return true;
            case Format.Cj or Format.Cjal:
                i.Rd = format == Format.Cjal ? Ra : default;
                i.Imm = sign << 11 | Field(raw, 11, 11, 4) | Field(raw, 10, 9, 8) | Field(raw, 8, 8, 10)
                    | Field(raw, 7, 7, 6) | Field(raw, 6, 6, 7) | Field(raw, 5, 3, 1) | Field(raw, 2, 2, 5);
                return true;
            case Format.Cb:
                i.Rs1 = shortRs1;
                i.Imm = sign << 8 | Field(raw, 11, 10, 3) | Field(raw, 6, 5, 6) | Field(raw, 4, 3, 1)
                    | Field(raw, 2, 2, 5);
                return true;
            case Format.Jr or Format.Jalr:
                (i.Rd, i.Rs1) = (format == Format.Jalr ? Ra : default, rd);
                return rd != 0;
            case Format.Mv:
                (i.Rd, i.Rs1) = (rd, rs2);
                return true;
            case Format.Cr:
                (i.Rd, i.Rs1, i.Rs2) = (rd, rd, rs2);
                return true;
            case Format.None:
                return true;
            default:
                throw new ArgumentException($"Format.{format} has no case here.");
        }
    }

    private static void SetDataRegister(ref Instruction i, byte register)
    {
        i.Rd = i.Kind == Kind.Load ? register : default;
        i.Rs2 = i.Kind == Kind.Store ? register : default;
        i.Fd = i.Kind == Kind.FloatLoad ? register : default;
        i.Fs2 = i.Kind == Kind.FloatStore ? register : default;
    }
}
