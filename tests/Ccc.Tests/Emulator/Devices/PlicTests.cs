using Ccc.Emulator.Cpu;
using Ccc.Emulator.Devices;
using Ccc.Emulator.Tests.Rigs;

namespace Ccc.Emulator.Tests.Devices;

/// <summary>The RISC-V PLIC specification 1.0.0, chapter by chapter.</summary>
public sealed class PlicTests : IDisposable
{
    private const ulong Pending = 0x1000;
    private const ulong Enable = 0x2080;
    private const ulong Threshold = 0x20_1000;
    private const ulong Claim = 0x20_1004;
    private const ulong MachineEnable = 0x2000;
    private const ulong MachineThreshold = 0x20_0000;
    private const ulong MachineClaim = 0x20_0004;

    private readonly MachineRig _rig = new();
    private readonly Plic _plic;

    public PlicTests()
    {
        _plic = new Plic([_rig.Machine.Hart]);
        Write(Enable, uint.MaxValue);
        for (ulong source = 1; source < 32; source++)
        {
            Write(4 * source, 1);
        }
    }

    private bool Notified => _rig.IsPending(Interrupt.SupervisorExternal);

    [Fact]
    public void Gateway_forwards_no_second_request_until_completion()
    {
        _plic.SetLevel(5, true);
        Read(Claim).Should().Be(5);
        Read(Pending).Should().Be(0);
        Notified.Should().BeFalse();

        Write(Claim, 5);

        Read(Pending).Should().Be(1 << 5, "the level is still high");
        Notified.Should().BeTrue();
    }

    [Fact]
    public void Gateway_does_not_retract_a_request()
    {
        _plic.SetLevel(5, true);
        _plic.SetLevel(5, false);

        Read(Claim).Should().Be(5);
        Write(Claim, 5);
        Read(Claim).Should().Be(0);
    }

    [Fact]
    public void Gateway_merges_edges_while_pending_and_keeps_one_that_comes_in_service()
    {
        _plic.Pulse(5);
        _plic.Pulse(5);
        Read(Claim).Should().Be(5);
        Write(Claim, 5);
        Read(Claim).Should().Be(0);

        _plic.Pulse(5);
        Read(Claim).Should().Be(5);
        _plic.Pulse(5);
        Read(Claim).Should().Be(0);
        Write(Claim, 5);
        Read(Claim).Should().Be(5);
    }

    [Theory]
    [InlineData(0ul, 0u)]
    [InlineData(4ul, 7u)]
    [InlineData(31 * 4ul, 7u)]
    [InlineData(32 * 4ul, 0u)]
    [InlineData(Pending, 0u)]
    [InlineData(Enable, 0xFFFF_FFFEu)]
    [InlineData(Enable + 4, 0u)]
    [InlineData(MachineEnable, 0xFFFF_FFFEu)]
    [InlineData(Threshold, 7u)]
    [InlineData(MachineThreshold, 7u)]
    [InlineData(0x20_2000ul, 0u)]
    public void Registers_keep_only_the_bits_that_exist(ulong offset, uint kept)
    {
        Write(offset, uint.MaxValue);

        Read(offset).Should().Be(kept);
    }

    [Fact]
    public void Priority_zero_never_interrupts()
    {
        Write(4 * 5, 0);

        _plic.Pulse(5);

        Notified.Should().BeFalse();
        Read(Claim).Should().Be(0);
        Read(Pending).Should().Be(1 << 5);
    }

    [Fact]
    public void Claims_come_by_priority_and_ties_go_to_the_lower_number()
    {
        Write(4 * 31, 7);
        Write(4 * 9, 2);
        Write(4 * 20, 2);

        Array.ForEach([20, 1, 31, 9], _plic.Pulse);

        Enumerable.Range(0, 5).Select(_ => Read(Claim)).ToList().Should().Equal(31, 9, 20, 1, 0);
    }

    [Fact]
    public void A_disabled_source_stays_pending_and_notifies_once_enabled()
    {
        Write(Enable, 0);
        _plic.Pulse(5);
        Notified.Should().BeFalse();
        Read(Claim).Should().Be(0);

        Write(Enable, 1 << 5);

        Notified.Should().BeTrue();
    }

    [Theory]
    [InlineData(2u, true)]
    [InlineData(3u, false)]
    [InlineData(4u, false)]
    public void Threshold_masks_priorities_up_to_its_own_but_not_the_claim(uint threshold, bool notified)
    {
        Write(4 * 5, 3);
        _plic.Pulse(5);

        Write(Threshold, threshold);

        Notified.Should().Be(notified);
        Read(Claim).Should().Be(5);
    }

    [Fact]
    public void Both_contexts_are_notified_and_the_first_claim_wins()
    {
        Write(MachineEnable, 1 << 5);
        _plic.Pulse(5);
        _rig.IsPending(Interrupt.MachineExternal).Should().BeTrue();
        Write(MachineThreshold, 1);
        _rig.IsPending(Interrupt.MachineExternal).Should().BeFalse();
        Notified.Should().BeTrue();

        Read(MachineClaim).Should().Be(5);

        Notified.Should().BeFalse();
        Read(Claim).Should().Be(0);
    }

    [Theory]
    [InlineData(MachineClaim, 5u)]
    [InlineData(Claim, 6u)]
    [InlineData(Claim, 37u)]
    public void Completion_is_ignored_unless_it_names_the_source_in_a_context_that_enables_it(ulong offset, uint id)
    {
        _plic.SetLevel(5, true);
        Read(Claim).Should().Be(5);

        Write(offset, id);

        Read(Pending).Should().Be(0);
    }

    [Fact]
    public void A_claim_read_a_byte_at_a_time_claims_once()
    {
        Array.ForEach([3, 4], _plic.Pulse);

        Enumerable.Range(0, 4).Select(lane => Read(Claim + (ulong)lane, size: 1)).ToList().Should().Equal(3, 0, 0, 0);

        Read(Pending).Should().Be(1 << 4);
    }

    public void Dispose() => _rig.Dispose();

    private ulong Read(ulong offset, int size = 4)
    {
        _plic.TryRead(offset, size, out var value).Should().BeTrue();
        return value;
    }

    private void Write(ulong offset, ulong value) => _plic.TryWrite(offset, 4, value).Should().BeTrue();
}
