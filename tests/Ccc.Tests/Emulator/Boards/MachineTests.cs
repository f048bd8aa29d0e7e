using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Boards;

/// <summary>The machine as a whole: its map, virtual time, limits and clones.</summary>
public sealed class MachineTests
{
    private static readonly uint[] Counter = [Lui(S0, (uint)Serial), Addi(A0, A0, 1), Sb(A0, S0, 0), Jump(-2)];

    [Theory]
    [InlineData(0ul, 4)]
    [InlineData(Halt - 1, 1)]
    [InlineData(Halt + 8, 1)]
    [InlineData(Msip + 0x1_0000, 4)]
    [InlineData(Mtime + 2, 4)]
    [InlineData(PlicPriority + 0x40_0000, 4)]
    [InlineData(Serial + 8, 1)]
    [InlineData(Serial + 7, 2)]
    [InlineData(DiskBase + 16, 1)]
    [InlineData(DiskBase + 0x1000, 4)]
    [InlineData(Serial + (1ul << 32), 1)]
    [InlineData(ulong.MaxValue, 8)]
    public void An_access_that_no_device_holds_is_a_fault(ulong address, int size)
    {
        using var rig = new MachineRig();

        rig.Machine.Bus.TryRead(address, size, out _).Should().BeFalse();
        rig.Machine.Bus.TryWrite(address, size, 0).Should().BeFalse();
    }

    [Fact]
    public void Wfi_jumps_to_the_timer_deadline_and_sleep_is_no_instruction()
    {
        using var rig = new MachineRig([.. Poke(Mtimecmp, 10_000_000), Wfi, .. Poke(Halt, 0)]);
        rig.WakeOn(Interrupt.MachineTimer);

        rig.Machine.Run(long.MaxValue).Should().Be(StopReason.Waiting);
        (rig.Machine.Time, rig.Machine.NextDeadline, rig.Machine.IsStuck).Should().Be((6, 100_000_000, false));

        rig.Machine.Run(long.MaxValue).Should().Be(StopReason.Halted);
        (rig.Machine.Time, rig.Machine.Instructions).Should().Be((100_000_005, 11));
    }

    [Fact]
    public void The_next_wake_up_is_now_while_awake_then_at_the_next_event_and_never_when_stuck()
    {
        using var rig = new MachineRig(Small with { DiskLatency = 50 }, [.. Poke(DiskBase + 8, 1), Wfi]);
        rig.RunFor(5);
        rig.Machine.NextWake.Should().Be(5);

        rig.RunFor(10);
        rig.Machine.NextWake.Should().Be(5 + 50);

        rig.RunFor(85);
        rig.Machine.NextWake.Should().BeNull();

        rig.Machine.Send("k"u8);
        rig.Machine.NextWake.Should().Be(100);
    }

    [Theory]
    [InlineData(0x7FFF_FFFF_FFFF_FFFFul)]
    [InlineData(0x0CCC_CCCC_CCCC_CCCCul)]
    [InlineData(0x0333_3333_3333_3333ul)]
    public void A_deadline_in_the_far_future_overflows_nothing(ulong deadline)
    {
        using var rig = new MachineRig(Small with { InstructionLimit = 100 }, Wfi, Jump(-1));
        rig.WakeOn(Interrupt.MachineTimer);
        rig.Write(Mtimecmp, deadline, size: 8);

        for (var round = 0; round < 5; round++)
        {
            rig.Machine.Run(long.MaxValue);
        }

        rig.Machine.Time.Should().Be(Machine.EndOfTime);
    }

    [Theory]
    [InlineData(Nop)]
    [InlineData(Illegal)]
    public void The_instruction_limit_is_exact_even_in_a_trap_loop(uint first)
    {
        using var rig = new MachineRig(Small with { InstructionLimit = 1234 }, first);

        rig.Machine.Run(long.MaxValue).Should().Be(StopReason.InstructionLimit);

        rig.Machine.Instructions.Should().Be(1234);
    }

    [Fact]
    public void Halt_on_trap_stops_at_the_first_exception()
    {
        using var rig = new MachineRig(Small with { HaltOnTrap = true }, Nop, Illegal);

        rig.Machine.Run(100).Should().Be(StopReason.Trapped);

        rig.Machine.DumpRegisters().Should().ContainEquivalentOf("80000004");
    }

    [Fact]
    public void Pause_ends_the_run_after_the_instruction_that_printed()
    {
        using var rig = new MachineRig(Counter);
        rig.Machine.Output = _ => rig.Machine.Pause();

        rig.Machine.Run(100).Should().Be(StopReason.Paused);
        rig.Machine.Time.Should().Be(3);
        rig.Machine.Run(2).Should().Be(StopReason.BudgetSpent);
    }

    [Fact]
    public void The_trace_names_the_source_of_an_external_interrupt()
    {
        var trace = new StringWriter();
        using var rig = new MachineRig(Small with { Trace = trace });
        rig.Route(DiskSource);
        rig.WakeOn(Interrupt.SupervisorExternal);
        rig.Machine.Hart.TryWriteCsr(Csr.Mstatus, 1 << 3);

        rig.Write(DiskBase + 8, 0);
        rig.RunFor(1);

        trace.ToString().Should().StartWith("--- interrupt 9 (supervisor external, src 1) taken in M, now M ---");
    }

    [Fact]
    public void A_clone_goes_on_as_the_original_would_and_shares_nothing_with_it()
    {
        using var rig = new MachineRig(Small with { Disk = new MemoryMedium(new byte[4096]) }, Counter);
        rig.RunFor(10);
        rig.Machine.Send("x"u8);

        using var clone = new MachineRig(rig.Machine.Clone());
        clone.RunFor(6);
        clone.Machine.Send("y"u8);
        clone.Machine.Disk!.Write(0, [1]);
        clone.Machine.Ram.Write(RamBase + 4, Bytes(Illegal));
        rig.RunFor(3);

        (rig.Output, clone.Output).Should().Be(("\x01\x02\x03\x04", "\x04\x05"));
        (rig.Machine.PendingInput, clone.Machine.PendingInput, clone.Machine.Time).Should().Be((1, 2, 16));
        rig.Machine.Disk!.ToArray()[0].Should().Be(0);
    }

    [Theory]
    [InlineData(0, null, "memory must be 1 to 2048 MiB, not 0")]
    [InlineData(2049, null, "memory must be 1 to 2048 MiB, not 2049")]
    [InlineData(1, "arm", "*arm*is not an ISA string*")]
    [InlineData(1, "rv64gc", "test.elf: is RV32, but the ISA rv64gc is RV64")]
    public void Bad_options_are_refused(int memory, string? isa, string message)
    {
        var options = new MachineOptions { Program = new ElfBuilder().Text().Build(), MemoryMiB = memory, Isa = isa };

        FluentActions.Invoking(() => new Machine(options)).Should().Throw<LoadException>().WithMessage(message);
    }

    [Theory]
    [InlineData(null, 32)]
    [InlineData("rv64i", 64)]
    public void A_flat_image_starts_where_it_is_loaded_and_is_rv32_by_default(string? isa, int xlen)
    {
        using var rig = new MachineRig(WithCode(Small, Poke(Halt, 9)) with { RawAddress = RamBase + 0x500, Isa = isa });

        (rig.Machine.Pc, rig.Machine.Hart.Isa.Xlen).Should().Be((RamBase + 0x500, xlen));
        rig.RunFor(5);
        rig.Machine.ExitCode.Should().Be(9);
    }
}
