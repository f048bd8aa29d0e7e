using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Tests.Rigs;

namespace Ccc.Emulator.Tests.Cpu;

/// <summary>The layout is that of docs/machine.md.</summary>
public sealed class TraceTests
{
    [Fact]
    public void A_line_shows_the_register_written_or_the_jump_taken() =>
        Trace("rv32i", 3, Code.Nop, Code.Addi(Code.T0, Code.Zero, 7), Code.Jump(2)).Should().Equal(
            "PC=0x80000000 RAW=0x00000013  [M]  addi",
            "PC=0x80000004 RAW=0x00700293  [M]  addi  [x5 := 0x00000007]",
            "PC=0x80000008 RAW=0x0080006F  [M]  jal  [pc -> 0x80000010]");

    [Fact]
    public void Addresses_and_values_have_16_digits_on_rv64() =>
        Trace("rv64i", 1, Code.Addi(Code.T0, Code.Zero, -1)).Should().Equal(
            "PC=0x0000000080000000 RAW=0xFFF00293  [M]  addi  [x5 := 0xFFFFFFFFFFFFFFFF]");

    [Fact]
    public void An_exception_is_named_and_its_instruction_writes_nothing() =>
        Trace("rv32i", 2, Code.Lw(Code.T0, Code.Zero, 4)).Should().Equal(
            "PC=0x80000000 RAW=0x00402283  [M]  lw  [pc -> 0x00000000]",
            "--- exception 5 (load access fault, tval 0x00000004) taken in M, now M ---",
            "--- exception 1 (instruction access fault) taken in M, now M ---");

    [Fact]
    public void An_interrupt_is_named_with_the_modes_before_and_after()
    {
        using var text = new StringWriter();
        using var rig = new MachineRig(MachineRig.Small with { Trace = text });
        rig.WakeOn(Interrupt.MachineSoftware);
        rig.Machine.Hart.TryWriteCsr(Csr.Mtvec, MachineRig.RamBase);
        rig.Machine.Hart.Privilege = Privilege.User;
        rig.Write(MachineRig.Msip, 1);

        rig.RunFor(1);

        text.ToString().Should().StartWith("--- interrupt 3 (machine software) taken in U, now M ---\n");
    }

    private static string[] Trace(string isa, int steps, params uint[] code)
    {
        using var text = new StringWriter();
        using var rig = new MachineRig(MachineRig.Small with { Trace = text, Isa = isa }, code);
        rig.RunFor(steps);
        return text.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }
}
