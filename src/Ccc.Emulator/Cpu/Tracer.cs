using System.Globalization;
using System.Text;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu;

/// <summary>Puts a hart into words: the lines of --trace, and the register dump.</summary>
internal sealed class Tracer(Hart hart)
{
    private static readonly string[] RegisterNames =
    [
        "zero", "ra", "sp", "gp", "tp", "t0", "t1", "t2", "s0", "s1", "a0", "a1", "a2", "a3", "a4", "a5",
        "a6", "a7", "s2", "s3", "s4", "s5", "s6", "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6",
    ];

    /// <summary>The line for an instruction that has just run, or trapped.</summary>
    public string Instruction(ulong pc, uint raw, Privilege privilege, string name, in Instruction i, bool retired)
    {
        var line = $"PC={Hex(pc)} RAW=0x{raw:X8}  [{Letter(privilege)}]  {name}";
        if (retired && i.Rd != Isa.Instruction.Sink)
        {
            line += $"  [x{i.Rd} := {Hex(hart.GetRegister(i.Rd))}]";
        }
        else if (retired && i.Op.WritesFloatRegister())
        {
            line += $"  [f{i.Fd} := 0x{hart.GetFloatRegister(i.Fd):X16}]";
        }

        var fellThrough = hart.Pc == pc + (retired ? i.Length : 0u);
        return fellThrough ? line : $"{line}  [pc -> {Hex(hart.Pc)}]";
    }

    public string Interrupt(Interrupt interrupt, Privilege from)
    {
        var external = interrupt is Cpu.Interrupt.MachineExternal or Cpu.Interrupt.SupervisorExternal;
        var source = external && hart.InterruptSource?.Invoke(interrupt) is > 0 and var number ? $", src {number}" : "";
        return $"--- interrupt {(int)interrupt} ({Words(interrupt)}{source}) {Taken(from)} ---";
    }

    public string Exception(Trap trap, Privilege from) => $"--- {Describe(trap)} {Taken(from)} ---";

    public string Registers(Trap? stoppedBy)
    {
        var text = new StringBuilder();
        if (stoppedBy is { } trap)
        {
            text.Append(Describe(trap)).Append('\n');
        }

        text.Append(CultureInfo.InvariantCulture, $"PC={Hex(hart.Pc)}  [{Letter(hart.Privilege)}]\n");
        for (var n = 0; n < RegisterNames.Length; n++)
        {
            AppendCell($"x{n}/{RegisterNames[n]}", hart.GetRegister(n), n);
        }

        Csr[] csrs = [Csr.Mstatus, Csr.Mepc, Csr.Mcause, Csr.Mtval, Csr.Satp, Csr.Sepc, Csr.Scause, Csr.Stval];
        for (var n = 0; n < csrs.Length; n++)
        {
            AppendCell(Words(csrs[n]), hart.Csrs.Read(csrs[n]) ?? 0, n);
        }

        return text.ToString();

        void AppendCell(string name, ulong value, int n) =>
            text.Append(name.PadRight(8)).Append(Hex(value)).Append(n % 4 == 3 ? "\n" : "  ");
    }

    private static char Letter(Privilege privilege) => "US?M"[(int)privilege];

    /// <summary>LoadPageFault becomes "load page fault". A last letter on its own names a mode.</summary>
    private static string Words(Enum value)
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

    private string Describe(Trap trap) =>
        $"exception {(int)trap.Cause} ({Words(trap.Cause)}{(trap.Value == 0 ? "" : $", tval {Hex(trap.Value)}")})";

    private string Taken(Privilege from) => $"taken in {Letter(from)}, now {Letter(hart.Privilege)}";

    private string Hex(ulong value) => hart.Isa.Xlen == 32 ? $"0x{value:X8}" : $"0x{value:X16}";
}
