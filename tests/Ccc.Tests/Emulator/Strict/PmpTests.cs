using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Strict;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Strict.StrictGuest;

namespace Ccc.Emulator.Tests.Strict;

/// <summary>By the privileged manual, S and U mode reach nothing that no PMP entry matches.</summary>
public sealed class PmpTests
{
    private const uint Mret = 0x3020_0073;
    private const uint AllowAll = 0x1F;

    [Theory]
    [InlineData(null, null, true)]
    [InlineData(Csr.Pmpaddr0, null, true)]
    [InlineData(null, Csr.Pmpcfg0, true)]
    [InlineData(Csr.Pmpaddr0, Csr.Pmpcfg0, false)]
    [InlineData(Csr.Pmpaddr0 + 4, Csr.Pmpcfg0 + 1, false)]
    internal void User_mode_needs_an_entry_with_both_its_registers_written(Csr? address, Csr? config, bool isFinding)
    {
        uint[] code =
            [.. Write(address, uint.MaxValue), .. Write(config, AllowAll), .. Write(Csr.Mepc, 0x8000_0028), Mret];
        using var rig = new MachineRig(MachineRig.Small with { Strict = StrictChecks.Pmp }, code);

        rig.RunFor(100);

        (rig.Machine.Finding?.Describe(rig.Machine)).Should().Be(!isFinding ? null : """
            strict pmp: hart 0 used memory in U mode, which no PMP entry has been set up to allow
              use:   hart 0 at 0x80000028 fetches from 0x80000028
            """);
    }

    [Fact]
    public void Machine_mode_needs_no_entry_until_it_borrows_another_mode()
    {
        const uint Mprv = 1 << 17;
        uint[] code = [Auipc(T2, 0), Lw(T1, T2, 0), .. Write(Csr.Mstatus, Mprv), Lw(T1, T2, 0)];
        using var rig = new MachineRig(MachineRig.Small with { Strict = StrictChecks.Pmp }, code);

        rig.RunFor(100).Should().Be(StopReason.Trapped);

        rig.Machine.Pc.Should().Be(Ram.Base + 20);
    }

    private static uint[] Write(Csr? csr, uint value) => [.. Li(T0, value), csr is null ? Nop : Csrw(csr.Value, T0)];
}
