using Ccc.Emulator.Cpu;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Devices;

public sealed class BlockDeviceOnASliceTests : BlockDeviceTests
{
    private protected override Medium Open(byte[] image)
    {
        byte[] surrounded = [0xEE, .. image, .. new byte[4096]];
        return new MemoryMedium(surrounded.AsMemory(1, image.Length));
    }
}

public sealed class BlockDeviceOnAFileTests : BlockDeviceTests
{
    private protected override Medium Open(byte[] image) => FileMedium.Open(Folder.Write("disk.img", image));
}

/// <summary>The ccc board's block device. Every test runs on both kinds of medium.</summary>
public abstract class BlockDeviceTests : IDisposable
{
    private const int Size = 4096;
    private const ulong Sector = DiskBase;
    private const ulong BufferPa = DiskBase + 4;
    private const ulong Cmd = DiskBase + 8;
    private const ulong Status = DiskBase + 12;
    private const uint Reset = 0;
    private const uint Read = 1;
    private const uint Write = 2;
    private const ulong Ready = 0;
    private const ulong Busy = 1;
    private const ulong Error = 2;
    private const ulong NoMedia = 3;
    private const ulong Buffer = RamBase + 0x1_0000;

    private static readonly byte[] Image = Pattern(4 * Size);
    private static readonly byte[] Data = Pattern(Size, seed: 7);

    private MachineRig _rig = null!;

    private protected TempFolder Folder { get; } = new();

    private byte[] Disk => _rig.Machine.Disk!.ToArray();

    [Fact]
    public void Read_copies_the_sector_and_nothing_more()
    {
        Start(Image);

        Command(Read, sector: 3, Buffer + 1);

        ShouldEndWith(Ready);
        _rig.ReadRam(Buffer, Size + 2).Should().Equal([Data[0], .. Image[(3 * Size)..], 0]);
    }

    [Fact]
    public void Write_changes_the_sector_and_not_its_neighbours()
    {
        Start(Image);

        Command(Write, sector: 1);

        ShouldEndWith(Ready);
        Disk.Should().Equal([.. Image[..Size], .. Data, .. Image[(2 * Size)..]]);
    }

    [Fact]
    public void A_buffer_may_end_with_ram()
    {
        Start(Image);

        Command(Read, sector: 0, RamEnd - Size);

        ShouldEndWith(Ready);
        _rig.ReadRam(RamEnd - Size, Size).Should().Equal(Image[..Size]);
    }

    [Theory]
    [InlineData("sector past the end", 4 * Size, 4u, Buffer)]
    [InlineData("sector whose offset wraps at 32 bits", 4 * Size, 0x10_0000u, Buffer)]
    [InlineData("sector held only in part", (4 * Size) - 1, 3u, Buffer)]
    [InlineData("empty medium", 0, 0u, Buffer)]
    [InlineData("buffer below RAM", 4 * Size, 0u, RamBase - 1)]
    [InlineData("buffer past RAM", 4 * Size, 0u, RamEnd - Size + 1)]
    [InlineData("buffer that wraps", 4 * Size, 0u, 0xFFFF_F001ul)]
    public void A_bad_request_fails_and_moves_no_byte(string what, int length, uint sector, ulong buffer)
    {
        Start(Image[..length]);
        var ram = _rig.ReadRam(RamBase, (int)(RamEnd - RamBase));

        foreach (var command in new[] { Read, Write })
        {
            Command(command, sector, buffer);

            ShouldEndWith(Error);
            Disk.AsSpan().SequenceEqual(Image.AsSpan(0, length)).Should().BeTrue(what);
            _rig.ReadRam(RamBase, ram.Length).AsSpan().SequenceEqual(ram).Should().BeTrue(what);
        }
    }

    [Theory]
    [InlineData(Read, false, NoMedia)]
    [InlineData(Write, false, NoMedia)]
    [InlineData(Reset, false, Ready)]
    [InlineData(Reset, true, Ready)]
    [InlineData(3u, false, Error)]
    [InlineData(3u, true, Error)]
    [InlineData(0x101u, true, Error)]
    public void Every_command_gives_a_status_and_an_interrupt(uint command, bool hasMedium, ulong status)
    {
        Start(hasMedium ? Image : null);
        _rig.Read(Status).Should().Be(hasMedium ? Ready : NoMedia);

        Command(command, sector: 0);

        ShouldEndWith(status);
    }

    [Fact]
    public void Registers_take_bytes_and_a_command_runs_with_its_last_byte()
    {
        Start(Image);
        _rig.Write(BufferPa, 0xFFFF_FFFF);
        byte[] registers = [2, 0, 0, 0, .. BitConverter.GetBytes((uint)Buffer), (byte)Read, 0, 0, 0];

        foreach (var (offset, value) in registers.Index())
        {
            _rig.IsPending(DiskSource).Should().BeFalse();
            _rig.Write(DiskBase + (ulong)offset, value, size: 1);
            _rig.RunFor(1);
        }

        ShouldEndWith(Ready);
        _rig.ReadRam(Buffer, Size).Should().Equal(Image[(2 * Size)..(3 * Size)]);
        _rig.Read(Sector).Should().Be(2);
        _rig.Read(BufferPa + 3, size: 1).Should().Be(0x80);
    }

    [Fact]
    public void The_command_reads_as_zero_and_the_status_ignores_writes()
    {
        Start(Image);
        Command(9, sector: 0);

        _rig.Write(Status, Ready);

        _rig.Read(Cmd).Should().Be(0);
        _rig.Read(Status).Should().Be(Error);
    }

    [Theory]
    [InlineData(0, Ready, Ready)]
    [InlineData(1, Busy, Ready)]
    [InlineData(2, Busy, Busy)]
    public void Busy_is_seen_by_as_many_instructions_as_the_latency(long latency, ulong first, ulong second)
    {
        uint[] code = [.. Code.Poke(Cmd, Read), Code.Lw(Code.A0, Code.T0, 4), Code.Lw(Code.S0, Code.T0, 4)];
        Start(Image, Small with { DiskLatency = latency }, code);
        _rig.Write(BufferPa, Buffer);

        _rig.RunFor(100);

        _rig.Machine.Hart.GetRegister(Code.A0).Should().Be(first);
        _rig.Machine.Hart.GetRegister(Code.S0).Should().Be(second);
        ShouldEndWith(Ready);
    }

    [Theory]
    [InlineData(14, false)]
    [InlineData(15, true)]
    public void A_power_cut_keeps_a_write_only_if_it_had_finished(long limit, bool kept)
    {
        Start(Image, Small with { DiskLatency = 10, InstructionLimit = limit }, Code.Poke(Cmd, Write));
        _rig.Write(BufferPa, Buffer);

        _rig.RunFor(100).Should().Be(StopReason.InstructionLimit);

        Disk[..Size].Should().Equal(kept ? Data : Image[..Size]);
    }

    [Fact]
    public void A_guest_that_sleeps_on_a_transfer_is_not_waiting_and_is_woken_by_it()
    {
        Start(Image, Small with { DiskLatency = 1000 }, [.. Code.Poke(Cmd, Read), Code.Wfi, .. Code.Poke(Halt, 7)]);
        _rig.WakeOn(Interrupt.SupervisorExternal);

        _rig.Machine.Run(500).Should().Be(StopReason.BudgetSpent);

        _rig.Machine.IsWaiting.Should().BeFalse();
        _rig.Machine.NextDeadline.Should().Be(1005);
        _rig.Machine.Run(5000).Should().Be(StopReason.Halted);
        _rig.Machine.Time.Should().Be(1010);
    }

    [Fact]
    public void A_command_while_busy_lets_the_first_finish_but_a_reset_abandons_it()
    {
        Start(Image, Small with { DiskLatency = 100 });

        Command(Write, sector: 0);
        Command(Write, sector: 1);
        Command(Reset, sector: 0);
        _rig.RunFor(200);

        Disk.Should().Equal([.. Data, .. Image[Size..]]);
    }

    [Fact]
    public void A_transfer_is_traced_after_the_instruction_that_asked_for_it()
    {
        var trace = new StringWriter();
        Start(Image, Small with { Trace = trace }, Code.Poke(Cmd, Read));
        _rig.Write(Sector, 2);
        _rig.Write(BufferPa, Buffer);

        _rig.RunFor(6);

        var lines = trace.ToString().ReplaceLineEndings("\n").Split('\n');
        lines[4].Should().StartWith("PC=0x80000010").And.Contain("sw");
        lines[5].Should().Be("--- block: read sector 2 at PA 0x80010000 ---");
    }

    public void Dispose()
    {
        _rig.Machine.Disk?.Dispose();
        _rig.Dispose();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected abstract Medium Open(byte[] image);

    private void Start(byte[]? image, MachineOptions? options = null, params uint[] code)
    {
        _rig = new MachineRig((options ?? Small) with { Disk = image is null ? null : Open(image) }, code);
        _rig.Machine.Ram.Write(Buffer, Data);
        _rig.Route(DiskSource);
    }

    private void Command(uint command, uint sector, ulong buffer = Buffer)
    {
        _rig.Write(Sector, sector);
        _rig.Write(BufferPa, buffer);
        _rig.Write(Cmd, command);
        _rig.RunFor(1);
    }

    private void ShouldEndWith(ulong status)
    {
        _rig.Read(Status).Should().Be(status);
        _rig.Read(PlicClaim).Should().Be(DiskSource);
        _rig.Write(PlicClaim, DiskSource);
        _rig.IsPending(DiskSource).Should().BeFalse("a command interrupts once");
    }
}
