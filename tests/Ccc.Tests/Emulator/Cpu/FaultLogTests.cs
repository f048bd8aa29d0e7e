using Ccc.Emulator.Cpu;
using Ccc.Emulator.Failures;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Cpu;

public class FaultLogTests
{
    private const uint Mret = 0x3020_0073;
    private const uint Ecall = 0x0000_0073;
    private const int Sp = 2;
    private const ulong Handler = RamBase + 0x100;

    private static readonly uint LoadFromS0 = Lw(A0, S0, 0);

    private static uint[] Skip => [Read(T0, Csr.Mepc), Addi(T0, T0, 4), Write(Csr.Mepc, T0), Mret];

    [Fact]
    public void A_fault_that_its_handler_mends_is_forgotten()
    {
        using var rig = Run([LoadFromS0, Spin], handler: [Auipc(S0, 0), Mret]);

        rig.Machine.Faults.Recent.Should().BeEmpty();
    }

    [Fact]
    public void A_fault_at_which_the_machine_stops_is_not_also_listed_as_taken()
    {
        using var rig = new MachineRig(Small with { HaltOnTrap = true }, [Addi(A0, A0, 1), LoadFromS0]);

        rig.RunFor(10).Should().Be(StopReason.Trapped);

        rig.Machine.Faults.Recent.Should().BeEmpty();
    }

    [Fact]
    public void Calls_and_emulated_instructions_are_left_out_but_a_skipped_access_is_not()
    {
        using var rig = Run([Ecall, uint.MaxValue, LoadFromS0, Spin], Skip);

        Diagnosis.Exceptions(rig.Machine).Single().Title
            .Should().Match("load access fault at address 0x0, in M mode, * instructions ago, skipped by its handler");
    }

    [Fact]
    public void A_probe_under_a_handler_that_is_then_taken_away_is_left_out()
    {
        using var rig = Run([LoadFromS0], handler: [Write(Csr.Mtvec, Zero), Spin]);

        rig.Machine.Faults.Recent.Should().BeEmpty();
    }

    [Fact]
    public void A_fault_is_kept_though_the_panic_that_follows_takes_the_handler_away()
    {
        uint[] code = [Jump(0x200), .. new uint[0x1FF], LoadFromS0];

        using var rig = Run(code, handler: [Write(Csr.Mtvec, Zero), Spin]);

        rig.Machine.Faults.Recent.Single().Entry.Pc.Should().Be(RamBase + 0x800);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(0, true)]
    public void A_loop_of_faults_is_no_crash_while_it_counts_in_memory(int step, bool isCrash)
    {
        uint[] count = [Auipc(T2, 0x1000), Lw(T1, T2, 0), Addi(T1, T1, step), Sw(T1, T2, 0), Addi(T1, Zero, 0)];

        using var rig = Run([.. count, LoadFromS0], handler: [Jump(-0x100 / 4)]);

        (rig.Machine.Faults.Crash is not null).Should().Be(isCrash);
    }

    [Fact]
    public void A_fault_that_comes_straight_back_is_counted_and_is_no_crash()
    {
        using var rig = Run([LoadFromS0], handler: [Mret]);

        rig.Machine.Faults.Recent.Single().Count.Should().Be(50_000);
        rig.Machine.Faults.Crash.Should().BeNull();
    }

    [Fact]
    public void A_handler_that_jumps_back_into_a_loop_that_counts_is_no_crash()
    {
        using var rig = Run([Addi(T1, T1, 1), LoadFromS0], handler: [Jump(-0x100 / 4)]);

        rig.Machine.Faults.Crash.Should().BeNull();
    }

    [Fact]
    public void A_handler_that_faults_further_down_the_stack_each_time_is_a_crash()
    {
        using var rig = Run([Lui(Sp, 0x7000_0000), Illegal], handler: [Addi(Sp, Sp, -16), Sw(T0, Sp, 0)]);

        Diagnosis.Crash(rig.Machine).Should().Be(
            "faults in its trap handler for ever, after illegal instruction 0x00000000, with the pc at 0x80000004");
    }

    [Fact]
    public void An_interrupt_with_no_handler_is_the_first_trap()
    {
        using var rig = new MachineRig([.. Poke(Msip, 1), Spin]);
        rig.Machine.Hart.TryWriteCsr(Csr.Mie, PrivilegedState.Bit(Interrupt.MachineSoftware));
        rig.Machine.Hart.TryWriteCsr(Csr.Mstatus, (ulong)Status.Mie);

        rig.Machine.Run(10_000);

        Diagnosis.Crash(rig.Machine).Should().StartWith("trapped with no handler: machine software interrupt");
    }

    [Fact]
    public void A_kernel_crashes_though_its_firmware_passes_each_fault_on()
    {
        using var rig = Run([Illegal], handler: [Write(Csr.Mepc, Zero), Mret], Supervise);

        Diagnosis.Crash(rig.Machine).Should().StartWith("trapped with no handler: illegal instruction");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_monitor_gets_one_timer_interrupt_in_which_to_take_a_crashed_task_away(bool rescues)
    {
        using var rig = Run([Illegal], handler: [Write(Csr.Mie, Zero), rescues ? Spin : Mret], hart =>
        {
            Supervise(hart);
            hart.TryWriteCsr(Csr.Medeleg, ushort.MaxValue);
            hart.TryWriteCsr(Csr.Mie, PrivilegedState.Bit(Interrupt.MachineTimer));
            hart.MtimeCompare = 15_000;
        });
        var before = rig.Machine.Faults.Crash;

        rig.Machine.Run(100_000);

        (before, rig.Machine.Faults.Crash is null).Should().Be((null, rescues));
    }

    [Fact]
    public void Each_hart_has_a_backtrace_and_its_own_lines_in_a_listing()
    {
        using var rig = new MachineRig(Small with { Harts = 2 }, Read(T0, Csr.Mhartid), Wfi);
        using var text = new StringWriter();
        _ = new Listing(rig.Machine, Listing.All, text);

        rig.Machine.Run(100);

        text.ToString().Should().Match("hart 0 *\nhart 1    M 0x80000000 * csrrs t0, mhartid, zero * t0 = 0x1\n*");
        Diagnosis.Harts(rig.Machine).Select(clue => (clue.Label, clue.Details.Single()))
            .Should().Equal(("hart 0", "0x80000008"), ("hart 1", "0x80000008"));
    }

    private static uint Read(int rd, Csr csr) => TypeI(0x2073, rd, Zero, (int)csr);

    private static uint Write(Csr csr, int rs1) => TypeI(0x1073, Zero, rs1, (int)csr);

    private static void Supervise(Hart hart)
    {
        hart.TryWriteCsr(Csr.Pmpaddr0, uint.MaxValue);
        hart.TryWriteCsr(Csr.Pmpcfg0, 0x1F);
        hart.Privilege = Privilege.Supervisor;
    }

    private static MachineRig Run(uint[] code, uint[] handler, Action<Hart>? prepare = null)
    {
        var rig = new MachineRig(code);
        rig.Machine.Ram.Write(Handler, Bytes(handler));
        rig.Machine.Hart.TryWriteCsr(Csr.Mtvec, Handler);
        prepare?.Invoke(rig.Machine.Hart);
        rig.Machine.Run(99_999);
        return rig;
    }
}
