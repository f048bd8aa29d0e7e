using System.Globalization;
using System.Text;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Debugging;

/// <summary>A hart's registers by GDB's numbers, as hex in memory order, and the XML that describes them.</summary>
internal sealed class GdbRegisters(Hart hart)
{
    /// <summary>The "g" packet carries the integer registers and the pc. GDB asks for the others one by one.</summary>
    public const int GeneralCount = Pc + 1;

    private const int FramePointer = 8;
    private const int Pc = 32;
    private const int FirstFloat = 33;
    private const int FirstCsr = 65;
    private const int Mode = FirstCsr + RegisterNames.CsrCount;
    private const ulong NanBox = 0xFFFF_FFFF_0000_0000;

    private int FloatBits => hart.Isa.Has(Extension.D) ? 64 : hart.Isa.Has(Extension.F) ? 32 : 0;

    /// <summary>The register's value, or null if the hart has no such register.</summary>
    public string? Read(int number)
    {
        ulong? value = number switch
        {
            < Pc => hart.GetRegister(number),
            Pc => hart.Pc,
            < FirstCsr when FloatBits > 0 => hart.GetFloatRegister(number - FirstFloat),
            >= FirstCsr and < Mode when hart.TryReadCsr((Csr)(number - FirstCsr), out var csr) => csr,
            Mode => (ulong)hart.Privilege,
            _ => null,
        };
        return value is null ? null : Convert.ToHexStringLower(BitConverter.GetBytes(value.Value), 0, SizeOf(number));
    }

    /// <summary>False if there is no such register, it is read-only, or the value is of another size.</summary>
    public bool Write(int number, ReadOnlySpan<byte> bytes)
    {
        if (Read(number) is null || bytes.Length != SizeOf(number))
        {
            return false;
        }

        var value = BitConverter.ToUInt64([.. bytes, 0, 0, 0, 0]);
        switch (number)
        {
            case < Pc:
                hart.SetRegister(number, value);
                return true;
            case Pc:
                hart.Pc = value & ~hart.Isa.PcAlignmentMask;
                return true;
            case < FirstCsr:
                hart.SetFloatRegister(number - FirstFloat, FloatBits == 32 ? value | NanBox : value);
                return true;
            case < Mode:
                return hart.TryWriteCsr((Csr)(number - FirstCsr), value);
            case Mode when value <= (ulong)Privilege.Machine && Enum.IsDefined((Privilege)value):
                hart.Privilege = (Privilege)value;
                return true;
            default:
                return false;
        }
    }

    /// <summary>The target description, with the features that GDB's manual lists for RISC-V.</summary>
    public string Describe()
    {
        var xml = new StringBuilder("<?xml version=\"1.0\"?><!DOCTYPE target SYSTEM \"gdb-target.dtd\"><target>");
        xml.Append(CultureInfo.InvariantCulture, $"<architecture>riscv:rv{hart.Isa.Xlen}</architecture>");

        // Otherwise GDB assumes Linux, and steps by planting breakpoints, which a trap or an mret escapes.
        xml.Append("<osabi>none</osabi>");
        AppendFeature(xml, "cpu", 0, GeneralCount);
        AppendFeature(xml, "fpu", FirstFloat, FirstCsr + (int)Csr.Fcsr + 1);
        AppendFeature(xml, "csr", FirstCsr + (int)Csr.Fcsr + 1, Mode);
        AppendFeature(xml, "virtual", Mode, Mode + 1);
        return xml.Append("</target>").ToString();
    }

    private void AppendFeature(StringBuilder xml, string feature, int first, int end)
    {
        var registers = Enumerable.Range(first, end - first).Where(number => Read(number) is not null).ToList();
        if (registers.Count == 0)
        {
            return;
        }

        xml.Append(CultureInfo.InvariantCulture, $"<feature name=\"org.gnu.gdb.riscv.{feature}\">");
        foreach (var number in registers)
        {
            xml.Append(CultureInfo.InvariantCulture, $"<reg name=\"{NameOf(number)}\" regnum=\"{number}\" ");
            xml.Append(CultureInfo.InvariantCulture, $"bitsize=\"{SizeOf(number) * 8}\" type=\"{TypeOf(number)}\"");

            // A call from GDB restores the registers afterwards. That must not turn the counters back.
            xml.Append(number >= FirstCsr && feature != "fpu" ? " save-restore=\"no\"/>" : "/>");
        }

        xml.Append("</feature>");
    }

    private int SizeOf(int number) => (number is >= FirstFloat and < FirstCsr ? FloatBits : hart.Isa.Xlen) / 8;

    private string TypeOf(int number) => number switch
    {
        Pc => "code_ptr",
        >= FirstFloat and < FirstCsr => FloatBits == 64 ? "ieee_double" : "ieee_single",
        >= FirstCsr and < Mode => $"uint{hart.Isa.Xlen}", // or an address in one would be sign-extended
        _ => "int",
    };

    private static string NameOf(int number) => number switch
    {
        < Pc => number == FramePointer ? "fp" : RegisterNames.Integer[number],
        Pc => "pc",
        < FirstCsr => RegisterNames.Float[number - FirstFloat],
        < Mode => RegisterNames.Of((Csr)(number - FirstCsr)) ?? $"csr{number - FirstCsr}",
        _ => "priv",
    };
}
