using Ccc.Emulator.Cpu;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Devices;

public sealed class ClintTests : IDisposable
{
    private readonly MachineRig _rig = new();

    [Fact]
    public void Mtime_ticks_once_in_ten_instructions_and_no_timer_fires_unasked()
    {
        _rig.RunFor(1239);

        _rig.Read(Mtime, size: 8).Should().Be(123);
        _rig.IsPending(Interrupt.MachineTimer).Should().BeFalse();
    }

    [Fact]
    public void Writing_only_the_low_word_of_mtimecmp_sets_a_deadline()
    {
        _rig.Write(Mtimecmp, 5);

        _rig.RunFor(49);
        _rig.IsPending(Interrupt.MachineTimer).Should().BeFalse();
        _rig.RunFor(1);
        _rig.IsPending(Interrupt.MachineTimer).Should().BeTrue();

        _rig.Write(Mtimecmp + 4, 1);
        _rig.IsPending(Interrupt.MachineTimer).Should().BeFalse();
    }

    [Theory]
    [InlineData(Mtime)]
    [InlineData(Mtimecmp)]
    public void The_timer_registers_take_accesses_of_any_size(ulong register)
    {
        _rig.Write(register, 0x1122_3344_5566_7788, size: 8);
        _rig.Write(register + 6, 0xAABB, size: 2);
        _rig.Write(register + 1, 0xCC, size: 1);

        _rig.Read(register, size: 8).Should().Be(0xAABB_3344_5566_CC88);
        _rig.Read(register + 4).Should().Be(0xAABB_3344);
        _rig.Read(register + 2, size: 1).Should().Be(0x66);
    }

    [Fact]
    public void Msip_is_one_bit_that_drives_the_software_interrupt()
    {
        _rig.Write(Msip, 0xFFFF_FFFF);
        _rig.Write(Msip + 1, 0, size: 1);
        _rig.Read(Msip).Should().Be(1);
        _rig.IsPending(Interrupt.MachineSoftware).Should().BeTrue();

        _rig.Write(Msip, 2);

        _rig.IsPending(Interrupt.MachineSoftware).Should().BeFalse();
    }

    public void Dispose() => _rig.Dispose();
}
