using System.Globalization;
using System.Text;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu;

/// <summary>Puts a hart into words: the lines of --trace, and the register dump.</summary>
/// <param name="output">Takes the lines.</param>
/// <param name="xlen">The width of addresses and values.</param>
/// <param name="sourceOf">Names the device behind an external interrupt.</param>
internal sealed class Tracer(TextWriter output, int xlen, Func<Hart, Interrupt, int> sourceOf) : Observer
{
    private Hart? _named;

    /// <summary>Whether to start each hart's lines with one that names it.</summary>
    public bool NamesHarts { get; init; }

    public override bool WatchesInstructions => true;

    public override void Executed(Hart hart, in Execution step)
    {
        Name(hart);
        var (pc, privilege, raw, i, opcode, trap) = step;
        var line = $"PC={Hex(pc, xlen)} RAW=0x{raw:X8}  [{Letter(privilege)}]  {opcode?.Name ?? "illegal"}";
        if (trap is null && i.Rd != Instruction.Sink)
        {
            line += $"  [x{i.Rd} := {Hex(hart.GetRegister(i.Rd), xlen)}]";
        }
        else if (trap is null && i.WritesFloatRegister)
        {
            line += $"  [f{i.Fd} := 0x{hart.GetFloatRegister(i.Fd):X16}]";
        }

        var fellThrough = hart.Pc == pc + (trap is null ? i.Length : 0u);
        output.Write(fellThrough ? $"{line}\n" : $"{line}  [pc -> {Hex(hart.Pc, xlen)}]\n");
    }

    public override void InterruptTaken(Hart hart, Interrupt interrupt, Privilege from)
    {
        Name(hart);
        var isExternal = interrupt is Interrupt.MachineExternal or Interrupt.SupervisorExternal;
        var number = isExternal ? sourceOf(hart, interrupt) : 0;
        var source = number > 0 ? $", src {number}" : "";
        output.Write($"--- interrupt {(int)interrupt} ({Words(interrupt)}{source}) {Taken(from, hart)} ---\n");
    }

    public override void ExceptionTaken(Hart hart, Trap trap, Privilege from)
    {
        Name(hart);
        output.Write($"--- {Describe(trap, xlen)} {Taken(from, hart)} ---\n");
    }

    public override void DiskRequested(bool write, ulong sector, ulong address) =>
        output.Write($"--- block: {(write ? "write" : "read")} sector {sector} at PA {Hex(address, xlen)} ---\n");

    public static string Registers(Hart hart)
    {
        var text = new StringBuilder();
        var xlen = hart.Isa.Xlen;
        if (hart.StoppedBy is { } trap)
        {
            text.Append(Describe(trap, xlen)).Append('\n');
            if (trap.Cause == TrapCause.IllegalInstruction && Requirement.Of((uint)trap.Value, hart.Isa) is { } need)
            {
                text.Append("the instruction needs ").Append(need).Append('\n');
            }
        }

        text.Append(CultureInfo.InvariantCulture, $"PC={Hex(hart.Pc, xlen)}  [{Letter(hart.Privilege)}]\n");
        for (var n = 0; n < RegisterNames.Integer.Length; n++)
        {
            AppendCell($"x{n}/{RegisterNames.Integer[n]}", hart.GetRegister(n), n);
        }

        Csr[] csrs = [Csr.Mstatus, Csr.Mepc, Csr.Mcause, Csr.Mtval, Csr.Satp, Csr.Sepc, Csr.Scause, Csr.Stval];
        for (var n = 0; n < csrs.Length; n++)
        {
            AppendCell(Words(csrs[n]), hart.Csrs.Read(csrs[n]) ?? 0, n);
        }

        return text.ToString();

        void AppendCell(string name, ulong value, int n) =>
            text.Append(name.PadRight(8)).Append(Hex(value, xlen)).Append(n % 4 == 3 ? "\n" : "  ");
    }

    private void Name(Hart hart)
    {
        if (NamesHarts && hart != _named)
        {
            _named = hart;
            output.Write($"--- hart {hart.Id} ---\n");
        }
    }

    private static char Letter(Privilege privilege) => "US?M"[(int)privilege];

    /// <summary>LoadPageFault becomes "load page fault". A last letter on its own names a mode.</summary>
    public static string Words(Enum value)
    {
        var name = value.ToString();
        var text = new StringBuilder();
        for (var n = 0; n < name.Length; n++)
        {
            text.Append(n > 0 && char.IsUpper(name[n]) ? " " : "");
            text.Append(n == name.Length - 1 ? name[n] : char.ToLowerInvariant(name[n]));
        }

        return text.ToString();
    }

    private static string Describe(Trap trap, int xlen)
    {
        var tval = trap.Value == 0 ? "" : $", tval {Hex(trap.Value, xlen)}";
        return $"exception {(int)trap.Cause} ({Words(trap.Cause)}{tval})";
    }

    private static string Taken(Privilege from, Hart hart) => $"taken in {Letter(from)}, now {Letter(hart.Privilege)}";

    private static string Hex(ulong value, int xlen) => xlen == 32 ? $"0x{value:X8}" : $"0x{value:X16}";
}
