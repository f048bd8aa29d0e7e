using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Devices;

/// <summary>The devices that the virt board has only when asked, and what is said of those that it lacks.</summary>
public sealed class OptionalDeviceTests
{
    private const ulong Clock = 0x10_1000;
    private const int ClockSource = 11;
    private const ulong Epoch = 1_767_225_600_000_000_000;

    [Fact]
    public void The_clock_counts_nanoseconds_from_its_epoch_and_can_be_set()
    {
        using var rig = new MachineRig(SmallVirt with { HasClock = true });
        rig.RunFor(123);
        (rig.Read(Clock) | (rig.Read(Clock + 4) << 32)).Should().Be(Epoch + 1230);

        rig.Write(Clock + 4, 5);
        rig.Write(Clock, 0xFFFF_FFFF);
        rig.Read(Clock).Should().Be(0xFFFF_FFFF);
        rig.RunFor(1);

        (rig.Read(Clock + 4), rig.Read(Clock), rig.Read(Clock + 4)).Should().Be((5, 9, 6), "the high half is latched");
    }

    [Fact]
    public void The_alarm_interrupts_when_its_time_has_come()
    {
        using var rig = new MachineRig(SmallVirt with { HasClock = true });
        rig.Write(Clock + 0x10, 1);
        rig.Write(Clock + 0x0C, (Epoch + 1000) >> 32);
        rig.Write(Clock + 0x08, (Epoch + 1000) & uint.MaxValue);

        rig.RunFor(99);
        (rig.IsPending(ClockSource), rig.Read(Clock + 0x18)).Should().Be((false, 1));
        rig.RunFor(2);
        (rig.IsPending(ClockSource), rig.Read(Clock + 0x18)).Should().Be((true, 0));
    }

    [Fact]
    public void The_entropy_source_gives_SplitMix64_from_zero()
    {
        using var rig = new VirtioRig(SmallVirt with { VirtioDevices = [new(Disk: null)] });

        rig.PutTable(VirtioRig.Table, new Descriptor(VirtioRig.Buffer, 9, VirtioRig.DeviceWrites));
        rig.Submit();

        (rig[0x008], rig.LastUsed.Length).Should().Be((4, 9));
        Convert.ToHexString(rig.ReadRam(VirtioRig.Buffer, 10)).Should().Be("AFCD1D7B39A820E2F400");
    }

    [Fact]
    public void A_read_only_disk_says_so_and_refuses_writes()
    {
        var disk = new MemoryMedium(Pattern(512));
        using var rig = new VirtioRig(SmallVirt with { VirtioDevices = [new(disk, IsReadOnly: true)] });

        rig.Request(type: 1, sector: 0, length: 512);

        (rig[0x010] & 0x20, rig.Result).Should().Be((0x20, 1));
        disk.ToArray().Should().Equal(Pattern(512));
    }

    [Fact]
    public void A_legacy_queue_is_placed_by_its_address_until_the_page_size_is_written()
    {
        using var rig = new VirtioRig(legacy: true);
        rig[0x028] = 0;
        rig[0x040] = (uint)VirtioRig.Table;

        rig.Request(type: 0, sector: 0, length: 512);

        (rig.UsedIndex, rig.Result).Should().Be((1, 0));
    }

    [Theory]
    [InlineData(false, new[] { 2, 4, 1, 0, 0, 0, 0, 0 })]
    [InlineData(true, new[] { 0, 4, 0, 0, 0, 0, 1, 2 })]
    public void Devices_fill_the_free_slots_from_one_end(bool downwards, int[] sizes)
    {
        using var rig = new MachineRig(SmallVirt with
        {
            Disk = new MemoryMedium(new byte[2 * 512]),
            VirtioDevices = [new(new MemoryMedium(new byte[512])), new(new MemoryMedium(new byte[4 * 512]), Slot: 1)],
            FillsSlotsDownwards = downwards,
        });

        Enumerable.Range(0, 8).Select(slot => (int)rig.Read(DiskBase + (0x1000 * (ulong)slot) + 0x100))
            .Should().Equal(sizes);
    }

    [Theory]
    [InlineData(0x0010_1000u, "device rtc")]
    [InlineData(0x1000_8000u, "board virt")]
    [InlineData(0x3000_0000u, "no PCI")]
    public void A_failure_names_what_QEMU_has_where_the_guest_reached(uint address, string advice)
    {
        using var rig = new MachineRig(Small with { HaltOnTrap = true }, Poke(address, 0));

        rig.RunFor(10).Should().Be(StopReason.Trapped);

        rig.Machine.Advice(hasFailed: true).Should().Contain(advice);
        rig.Machine.Advice(hasFailed: false).Should().BeNull();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_kernel_that_looks_for_virtio_and_gives_up_is_told_of_the_other_board(bool usesTheDisk)
    {
        using var rig = new MachineRig(
            Small with { Disk = new MemoryMedium(new byte[4096]) },
            [Lui(T0, (uint)DiskBase), Lw(T1, T0, 0), usesTheDisk ? Sw(T1, T0, 0) : Nop, Wfi]);

        rig.RunFor(Machine.InstructionsPerSecond);

        (rig.Machine.Advice(hasFailed: false)?.Contains("--board virt") ?? false).Should().Be(!usesTheDisk);
    }
}
