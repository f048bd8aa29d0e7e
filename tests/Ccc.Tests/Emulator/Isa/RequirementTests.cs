using Ccc.Emulator.Isa;
using Ccc.Emulator.Tests.Rigs;

namespace Ccc.Emulator.Tests.Isa;

public sealed class RequirementTests
{
    [Theory]
    [InlineData(0x0C05_72D7, "the vector extension")] // vsetvli t0, a0, e8, m1, ta, ma
    [InlineData(0x0205_0087, "the vector extension")] // vle8.v v1, (a0)
    [InlineData(0x0205_70A7, "the vector extension")] // vse64.v v1, (a0)
    [InlineData(0xC220_2573, "the vector extension")] // csrr a0, vlenb
    [InlineData(0x6200_0073, "the hypervisor extension")] // hfence.gvma
    [InlineData(0x6805_C573, "the hypervisor extension")] // hlv.w a0, (a1)
    [InlineData(0x6805_1073, "the hypervisor extension")] // csrw hgatp, a0
    [InlineData(0x34B0_2573, "the hypervisor extension")] // csrr a0, mtval2
    [InlineData(0x02B5_0533, "M (it is mul)")]
    [InlineData(0x0005_1507, "Zfhmin (it is flh)")]
    [InlineData(0xF218_0553, "Zfa and D (it is fli.d)")]
    [InlineData(0x0000_6081, "Zcmop (it is c.mop)")]
    public void An_instruction_that_the_hart_lacks_is_given_its_extension(uint raw, string need) =>
        Requirement.Of(raw, IsaProfile.Parse("rv64ic")).Should().StartWith(need);

    [Theory]
    [InlineData(0x0000_0000)]
    [InlineData(0xFFFF_FFFF)]
    [InlineData(0x0000_000B)] // custom-0
    [InlineData(0x0000_4007)] // flq
    [InlineData(0x0000_0053)] // fadd.s, which is illegal while FS is off
    [InlineData(0x3000_2573)] // csrr a0, mstatus, which is illegal in U-mode
    public void One_that_no_extension_would_make_legal_needs_none(uint raw) =>
        Requirement.Of(raw, IsaProfile.Default(64)).Should().BeNull();

    [Fact]
    public void The_dump_at_a_trap_names_it()
    {
        using var rig = new MachineRig(MachineRig.Small with { HaltOnTrap = true }, 0x0C05_72D7);

        rig.Machine.Run(100).Should().Be(StopReason.Trapped);

        rig.Machine.DumpRegisters().Should().StartWith(
            "exception 2 (illegal instruction, tval 0x0C0572D7)\n"
            + "the instruction needs the vector extension (V), which ccc does not have\nPC=");
    }
}
