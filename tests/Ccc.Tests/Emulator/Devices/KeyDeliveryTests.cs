using Ccc.Emulator.Cpu;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Devices;

/// <summary>When a key reaches the guest, and when the guest counts as waiting for one.</summary>
public sealed class KeyDeliveryTests
{
    private const long HundredMilliseconds = 10_000_000;

    private static readonly uint[] PollingEcho =
    [
        Lui(S0, (uint)Serial),
        Lbu(T1, S0, 5),
        Andi(T1, T1, 1),
        Beqz(T1, -2),
        Lbu(T1, S0, 0),
        Sb(T1, S0, 0),
        Jump(-5),
    ];

    private static readonly uint[] SleepingEcho =
    [
        Lui(S0, (uint)Serial),
        .. Li(T0, (uint)PlicClaim),
        Wfi,
        Lw(T2, T0, 0),
        Lbu(T1, S0, 0),
        Sb(T1, S0, 0),
        Sw(T2, T0, 0),
        Jump(-5),
    ];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_waiting_guest_is_reported_once_and_gets_every_byte_promptly(bool polls)
    {
        using var rig = Echo(polls);
        var keys = Pattern(1000);
        rig.Machine.Run(1000).Should().Be(StopReason.Waiting);
        rig.Machine.Run(1000).Should().Be(StopReason.BudgetSpent);
        (rig.Machine.IsWaiting, rig.Machine.IsStuck).Should().Be((true, !polls));

        rig.Machine.Send(keys);
        (rig.Machine.PendingInput, rig.Machine.IsStuck).Should().Be((1000, false));

        rig.Machine.Run(100_000).Should().Be(StopReason.Waiting);
        rig.Output.Select(c => (byte)c).Should().Equal(keys);
        rig.Machine.PendingInput.Should().Be(0);
    }

    [Fact]
    public void A_guest_that_reads_the_line_status_in_order_to_print_is_not_polling()
    {
        using var rig = new MachineRig(Lui(S0, (uint)Serial), Lbu(T1, S0, 5), Lbu(T1, S0, 5), Sb(T1, S0, 0), Jump(-3));
        rig.Machine.Send("a"u8);

        rig.Machine.Run(1000).Should().Be(StopReason.BudgetSpent);

        rig.Output.Should().HaveLength(250).And.NotContain("\x61", "no status showed data ready");
        rig.Machine.IsWaiting.Should().BeFalse();
    }

    [Fact]
    public void A_guest_that_has_stopped_polling_is_no_longer_waiting()
    {
        using var rig = new MachineRig([Lui(S0, (uint)Serial), .. Enumerable.Repeat(Lbu(T1, S0, 5), 8)]);
        rig.Machine.Run(100).Should().Be(StopReason.Waiting);

        rig.RunFor(100_001);

        rig.Machine.IsWaiting.Should().BeFalse();
    }

    [Fact]
    public void A_busy_guest_gets_each_key_100_ms_after_it_read_the_last()
    {
        using var rig = new MachineRig();
        rig.RunFor(77);
        rig.Machine.Send("ab"u8);

        foreach (var key in "ab")
        {
            rig.RunFor(HundredMilliseconds - 1);
            rig.Read(Serial + 5, size: 1).Should().Be(0x60);
            rig.RunFor(1);
            rig.Read(Serial + 5, size: 1).Should().Be(0x61);
            rig.RunFor(500);
            rig.Read(Serial, size: 1).Should().Be(key);
        }
    }

    [Fact]
    public void The_wait_for_a_busy_guest_can_be_chosen()
    {
        using var rig = new MachineRig(Small with { KeyWait = 300 });
        rig.Machine.Send("a"u8);

        rig.RunFor(299);
        rig.IsPending(SerialSource).Should().BeFalse();
        rig.RunFor(1);
        rig.IsPending(SerialSource).Should().BeTrue();
    }

    [Fact]
    public void A_key_that_is_only_offered_raises_no_interrupt_but_is_there_at_the_first_look()
    {
        using var rig = new MachineRig(Small with { KeyWait = 300 });
        rig.Machine.SendQueued((byte)'a');
        rig.Machine.KeyIsOnlyOffered = true;

        rig.RunFor(1000);

        rig.IsPending(SerialSource).Should().BeFalse();
        rig.Read(Serial + 5, size: 1).Should().Be(0x61);
    }

    [Fact]
    public void No_key_arrives_while_a_disk_transfer_is_in_flight()
    {
        using var rig = new MachineRig(Small with { DiskLatency = 1000 }, [.. Poke(DiskBase + 8, 1), Wfi]);
        rig.Machine.Send("a"u8);

        rig.RunFor(1004);
        rig.IsPending(SerialSource).Should().BeFalse();
        rig.RunFor(1);
        rig.IsPending(SerialSource).Should().BeTrue();
    }

    [Fact]
    public void A_key_that_the_guest_flushes_from_the_fifo_comes_again()
    {
        using var rig = new MachineRig(Wfi);
        rig.Machine.Send("ab"u8);
        rig.RunFor(10);

        rig.Write(Serial + 2, 0x03, size: 1);
        rig.RunFor(10);

        rig.Read(Serial, size: 1).Should().Be('a');
        rig.Machine.PendingInput.Should().Be(1);
    }

    [Fact]
    public void A_guest_that_no_key_can_wake_is_reported_as_stuck()
    {
        using var rig = new MachineRig(Wfi);
        rig.Machine.Send("ab"u8);

        rig.Machine.Run(long.MaxValue).Should().Be(StopReason.Waiting);

        (rig.Machine.IsStuck, rig.Machine.PendingInput, rig.Machine.Time).Should().Be((true, 2, 1));
        rig.Machine.Run(long.MaxValue).Should().Be(StopReason.BudgetSpent);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void How_the_host_slices_time_changes_nothing(bool polls)
    {
        static List<(long, byte)> Replay(bool polls, long slice)
        {
            using var rig = Echo(polls);
            var printed = new List<(long, byte)>();
            rig.Machine.Output = value => printed.Add((rig.Machine.Time, value));
            for (var round = 0; round < 3; round++)
            {
                rig.Machine.Send("abc"u8);
                for (var left = 420L; left > 0; left -= slice)
                {
                    rig.RunFor(slice);
                }
            }

            return printed;
        }

        var whole = Replay(polls, 420);

        whole.Should().HaveCount(9);
        new long[] { 1, 2, 3, 7, 60 }.Should().AllSatisfy(slice => Replay(polls, slice).Should().Equal(whole));
    }

    private static MachineRig Echo(bool polls)
    {
        var rig = new MachineRig(polls ? PollingEcho : SleepingEcho);
        rig.Route(SerialSource);
        rig.WakeOn(Interrupt.SupervisorExternal);
        return rig;
    }
}
