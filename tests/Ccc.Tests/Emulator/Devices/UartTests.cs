using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Devices;

/// <summary>The PC16550D data sheet, register by register. Loopback is how these tests fill the receiver.</summary>
public sealed class UartTests : IDisposable
{
    private const int Data = 0;
    private const int Ier = 1;
    private const int Iir = 2;
    private const int Fcr = 2;
    private const int Lcr = 3;
    private const int Mcr = 4;
    private const int Lsr = 5;
    private const int Msr = 6;
    private const int Scratch = 7;
    private const int Loopback = 0x10;

    private MachineRig _rig = new(SmallVirt);

    [Fact]
    public void Reset_leaves_interrupts_off_and_the_transmitter_empty()
    {
        new[] { Ier, Iir, Lcr, Mcr, Lsr, Msr }.Select(Read).ToList().Should().Equal(0, 1, 0, 0, 0x60, 0xB0);
    }

    [Theory]
    [InlineData(Ier, 0x0F)]
    [InlineData(Lcr, 0xFF)]
    [InlineData(Mcr, 0x1F)]
    [InlineData(Lsr, 0x60)]
    [InlineData(Msr, 0xB0)]
    [InlineData(Scratch, 0xFF)]
    public void Registers_keep_only_their_writable_bits(int register, int kept)
    {
        Write(register, 0xFF);

        Read(register).Should().Be(kept);
    }

    [Fact]
    public void The_divisor_latch_hides_the_data_and_interrupt_registers()
    {
        Write(Ier, 0x05);
        Write(Lcr, 0x83);
        Write(Data, 'x');
        Write(Ier, 0xF2);
        (Read(Data), Read(Ier)).Should().Be(('x', 0xF2));

        Write(Lcr, 0x03);
        Write(Data, 'y');

        Read(Ier).Should().Be(0x05);
        _rig.Output.Should().Be("y");
    }

    [Fact]
    public void Transmit_interrupt_comes_when_enabled_ends_when_iir_shows_it_and_returns_with_the_next_byte()
    {
        Write(Data, 'a');
        TakeInterrupt().Should().BeFalse();

        Write(Ier, 0x02);
        TakeInterrupt().Should().BeTrue();
        (Read(Iir), Read(Iir)).Should().Be((0x02, 0x01));
        Write(Ier, 0x02);
        TakeInterrupt().Should().BeFalse();

        Write(Data, 'b');
        TakeInterrupt().Should().BeTrue();
        (Read(Iir), Read(Iir)).Should().Be((0x02, 0x01));

        Write(Ier, 0x00);
        Write(Ier, 0x02);
        Read(Iir).Should().Be(0x02);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Transmit_interrupt_is_a_level_but_on_virt_spares_a_driver_that_never_reads_iir(bool virt)
    {
        Use(virt ? SmallVirt : Small);
        Write(Ier, 0x02);

        TakeInterrupt().Should().BeTrue();
        Read(Lsr);
        TakeInterrupt().Should().Be(!virt);
    }

    [Fact]
    public void Receive_interrupt_lasts_until_the_data_is_read()
    {
        LoopBack(1);
        TakeInterrupt().Should().BeFalse();

        Write(Ier, 0x01);
        TakeInterrupt().Should().BeTrue();
        _rig.Read(PlicClaim).Should().Be(SerialSource);
        (Read(Iir), Read(Iir), Read(Data), Read(Iir)).Should().Be((0x04, 0x04, 0, 0x01));
        _rig.Write(PlicClaim, SerialSource);

        TakeInterrupt().Should().BeFalse();
    }

    [Fact]
    public void Iir_ranks_line_status_then_data_then_transmitter_then_modem()
    {
        LoopBack(2);
        Write(Ier, 0x0F);

        var causes = new List<int>();
        foreach (var cure in new[] { Lsr, Data, Scratch, Msr, Scratch })
        {
            causes.Add(Read(Iir));
            Read(cure);
        }

        causes.Should().Equal(0x06, 0x04, 0x02, 0x00, 0x01);
    }

    [Theory]
    [InlineData(0x01, 1)]
    [InlineData(0x41, 4)]
    [InlineData(0x81, 8)]
    [InlineData(0xC1, 14)]
    public void Data_below_the_trigger_level_is_a_timeout(int fcr, int level)
    {
        Write(Fcr, fcr);
        Write(Ier, 0x01);

        LoopBack(level - 1);
        Read(Iir).Should().Be(level == 1 ? 0xC1 : 0xCC);
        LoopBack(1);
        Read(Iir).Should().Be(0xC4);
    }

    [Theory]
    [InlineData(0x01, 0x03, false)]
    [InlineData(0x01, 0x00, false)]
    [InlineData(0x00, 0x01, false)]
    [InlineData(0x01, 0x05, true)]
    [InlineData(0x00, 0x02, true)]
    public void Fcr_clears_the_receiver_on_request_or_on_a_change_of_mode(int before, int after, bool kept)
    {
        Write(Fcr, before);
        LoopBack(1);

        Write(Fcr, after);

        Read(Lsr).Should().Be(kept ? 0x61 : 0x60);
    }

    [Theory]
    [InlineData(true, 0x00, 1, 1)]
    [InlineData(true, 0x01, 0, 16)]
    [InlineData(false, 0x00, 0, 256)]
    public void A_full_receiver_overruns(bool virt, int fcr, int firstKept, int capacity)
    {
        Use(virt ? SmallVirt : Small);
        Write(Fcr, fcr);
        LoopBack(capacity);
        Read(Lsr).Should().Be(0x61);

        Write(Data, 1);

        (Read(Lsr), Read(Lsr)).Should().Be((0x63, 0x61));
        Enumerable.Repeat(Data, capacity).Select(Read).ToList().Should().Equal(Enumerable.Range(firstKept, capacity));
        Read(Lsr).Should().Be(0x60);
        _rig.Output.Should().BeEmpty();
    }

    [Theory]
    [InlineData(0x01, 0x22, 0x02)]
    [InlineData(0x02, 0x11, 0x01)]
    [InlineData(0x04, 0x40, 0x04)]
    [InlineData(0x08, 0x88, 0x08)]
    public void Loopback_wires_each_modem_output_to_an_input_with_a_delta_bit(int output, int raised, int lowered)
    {
        Write(Mcr, Loopback);
        Read(Msr);

        Write(Mcr, Loopback | output);
        (Read(Msr), Read(Msr)).Should().Be((raised, raised & 0xF0));
        Write(Mcr, Loopback);
        Read(Msr).Should().Be(lowered);
    }

    [Fact]
    public void On_the_ccc_board_the_receive_interrupt_is_enabled_at_reset()
    {
        Use(Small);

        LoopBack(1);

        Read(Ier).Should().Be(0x01);
        TakeInterrupt().Should().BeTrue();
    }

    [Fact]
    public void A_word_store_sends_its_low_byte_and_touches_no_other_register()
    {
        _rig.Write(Serial, 0x0303_0341);

        _rig.Output.Should().Be("A");
        (Read(Ier), Read(Lcr)).Should().Be((0, 0));
    }

    public void Dispose() => _rig.Dispose();

    private void Use(MachineOptions options)
    {
        _rig.Dispose();
        _rig = new MachineRig(options);
    }

    private int Read(int register) => (int)_rig.Read(Serial + (ulong)register, size: 1);

    private void Write(int register, int value) => _rig.Write(Serial + (ulong)register, (ulong)value, size: 1);

    private void LoopBack(int count)
    {
        Write(Mcr, Loopback);
        for (var value = 0; value < count; value++)
        {
            Write(Data, value);
        }
    }

    private bool TakeInterrupt()
    {
        _rig.Route(SerialSource);
        var source = _rig.Read(PlicClaim);
        _rig.Write(PlicClaim, source);
        return source == SerialSource;
    }
}
