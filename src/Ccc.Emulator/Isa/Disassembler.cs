using System.Text.RegularExpressions;

namespace Ccc.Emulator.Isa;

/// <summary>Spells out an instruction. A compressed one shows the operands of the instruction it stands for.</summary>
internal static partial class Disassembler
{
    private static readonly string[] RoundingSuffixes = [", rne", ", rtz", ", rdn", ", rup", ", rmm", "", "", ", dyn"];

    public static string Format(uint raw, ulong pc, IsaProfile isa)
    {
        var decoder = new Decoder(isa);
        var i = decoder.Decode(raw);
        if (i.Op == Op.Illegal || decoder.Find(raw) is not { } row)
        {
            return i.Length == 2 ? $".half 0x{(ushort)raw:x4}" : $".word 0x{raw:x8}";
        }

        var target = (pc + (ulong)i.Imm) & isa.AddressMask;
        var rounding = row.HasRoundingMode ? RoundingSuffixes[i.Rounding] : "";
        return $"{row.Name} {Operands(row.Format, i, target)}{rounding}".TrimEnd();
    }

    /// <summary>The same, with the names that assembly is written in: <c>csrrw a0, mepc, zero</c>.</summary>
    public static string FormatWithNames(uint raw, ulong pc, IsaProfile isa)
    {
        var (mnemonic, i) = (Format(raw, pc, isa).Split(' ', 2), new Decoder(isa).Decode(raw));
        var operands = RegisterOperand().Replace(mnemonic.ElementAtOrDefault(1) ?? "", match =>
        {
            var names = match.Value[0] == 'x' ? RegisterNames.Integer : RegisterNames.Float;
            return names[int.Parse(match.ValueSpan[1..], provider: null)];
        });
        if (i.Kind == Kind.Csr && RegisterNames.Of(i.Csr) is { } csr)
        {
            operands = operands.Replace($"0x{(int)i.Csr:x3}", csr, StringComparison.Ordinal);
        }

        return $"{mnemonic[0]} {operands}".TrimEnd();
    }

    [GeneratedRegex(@"\b[xf]\d+\b")]
    private static partial Regex RegisterOperand();

    private static string Operands(Format format, Instruction i, ulong target)
    {
        var rd = $"x{i.Rd % Instruction.Sink}";
        return format switch
        {
            Isa.Format.None => "",
            Isa.Format.R or Isa.Format.ShortR or Isa.Format.Cr => $"{rd}, x{i.Rs1}, x{i.Rs2}",
            Isa.Format.Unary or Isa.Format.ShortUnary or Isa.Format.Mv => $"{rd}, x{i.Rs1}",
            Isa.Format.U or Isa.Format.Lui => $"{rd}, 0x{(uint)i.Imm >> 12:x}",
            Isa.Format.Sfence => $"x{i.Rs1}, x{i.Rs2}",
            Isa.Format.Csr => $"{rd}, 0x{(int)i.Csr:x3}, x{i.Rs1}",
            Isa.Format.CsrImmediate => $"{rd}, 0x{(int)i.Csr:x3}, {i.CsrImmediate}",
            Isa.Format.CacheBlock or Isa.Format.Prefetch => $"{i.Imm}(x{i.Rs1})",
            Isa.Format.Lr => $"{rd}, (x{i.Rs1})",
            Isa.Format.Sc or Isa.Format.Amo => $"{rd}, x{i.Rs2}, (x{i.Rs1})",
            Isa.Format.FloatR => $"f{i.Fd}, f{i.Fs1}, f{i.Fs2}",
            Isa.Format.FloatR4 => $"f{i.Fd}, f{i.Fs1}, f{i.Fs2}, f{i.Fs3}",
            Isa.Format.FloatUnary => $"f{i.Fd}, f{i.Fs1}",
            Isa.Format.FloatCompare => $"{rd}, f{i.Fs1}, f{i.Fs2}",
            Isa.Format.FloatToInt when i.Op == Op.Fcvtmod => $"{rd}, f{i.Fs1}, rtz",
            Isa.Format.FloatToInt => $"{rd}, f{i.Fs1}",
            Isa.Format.IntToFloat => $"f{i.Fd}, x{i.Rs1}",
            Isa.Format.PairToFloat => $"f{i.Fd}, x{i.Rs1}, x{i.Rs2}",
            Isa.Format.FloatConstant => $"f{i.Fd}, {Cpu.Floats.FloatConstants.Spell(i.Imm)}",
            _ when i.Op == Op.Fload => $"f{i.Fd}, {i.Imm}(x{i.Rs1})",
            _ when i.Op == Op.Fstore => $"f{i.Fs2}, {i.Imm}(x{i.Rs1})",
            _ when i.Op == Op.Jal => $"{rd}, 0x{target:x}",
            _ when i.Op == Op.Jalr || i.Kind == Kind.Load => $"{rd}, {i.Imm}(x{i.Rs1})",
            _ when i.Kind == Kind.Store => $"x{i.Rs2}, {i.Imm}(x{i.Rs1})",
            _ when i.Kind == Kind.Branch => $"x{i.Rs1}, x{i.Rs2}, 0x{target:x}",
            _ when i.Kind == Kind.Arithmetic => $"{rd}, x{i.Rs1}, {i.Imm}",
            _ => throw i.Op.Unhandled(),
        };
    }
}
