using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.MachineRig;
using static Ccc.Emulator.Tests.Rigs.VirtioRig;

namespace Ccc.Emulator.Tests.Devices;

/// <summary>Virtio 1.2: the MMIO transport (4.2), split virtqueues (2.7) and the block device (5.2).</summary>
public sealed class VirtioTests
{
    private const ulong InterruptStatus = 0x060;
    private const ulong Status = 0x070;
    private const uint NeedsReset = 64;
    private const uint In = 0;
    private const uint Out = 1;
    private const ulong Buffer = VirtioRig.Buffer;
    private const ulong OtherTable = RamBase + 0x4_0000;

    private static readonly Dictionary<string, Descriptor[]> BrokenChains = new()
    {
        ["loop"] = [new(Header, 16, Next, 1), new(Buffer, 512, Next, 0)],
        ["next past the table"] = [new(Header, 16, Next, 1), new(Buffer, 512, Next, QueueSize)],
        ["buffer below RAM"] = Replace(1, new(RamBase - 1, 512, Next, 2)),
        ["buffer past RAM"] = Replace(1, new(RamEnd - 511, 512, Next, 2)),
        ["buffer that wraps"] = Replace(1, new(ulong.MaxValue - 100, 512, Next, 2)),
        ["status outside RAM"] = Replace(2, new(Halt, 1, DeviceWrites)),
        ["no status"] = Replace(2, new(StatusByte, 1, 0)),
        ["short header"] = [new(Header, 15, Next, 1), new(StatusByte, 1, DeviceWrites)],
        ["readable after writable"] = [new(StatusByte, 1, DeviceWrites | Next, 1), new(Header, 16, 0)],
        ["indirect within indirect"] = [new(Table, 16, Indirect)],
        ["indirect with next"] = [new(OtherTable, 48, Indirect | Next)],
        ["indirect of a broken size"] = [new(OtherTable, 49, Indirect)],
        ["empty indirect"] = [new(OtherTable, 0, Indirect)],
    };

    public static TheoryData<string> BrokenChainNames => [.. BrokenChains.Keys];

    [Theory]
    [InlineData(false, 2u, 1u)]
    [InlineData(true, 1u, 0u)]
    public void The_first_slot_is_a_block_device_and_the_rest_are_empty(bool legacy, uint version, uint version1)
    {
        using var rig = new VirtioRig(legacy);

        (rig[0x000], rig[0x004], rig[0x008], rig[0x00C]).Should().Be((0x74726976, version, 2, 0x554D4551));
        (rig[0x7000], rig[0x7004], rig[0x7008]).Should().Be((0x74726976, version, 0));
        (rig[0x100], rig[0x104], rig[0x114]).Should().Be((8, 0, 512));
        rig[0x014] = 1;
        rig[0x010].Should().Be(version1);
        rig[0x014] = 2;
        rig[0x010].Should().Be(0);
    }

    [Fact]
    public void Without_a_disk_the_first_slot_is_empty_too()
    {
        using var rig = new MachineRig(SmallVirt);

        rig.Write(DiskBase + 8, 2);

        (rig.Read(DiskBase), rig.Read(DiskBase + 8)).Should().Be((0x74726976, 0));
    }

    [Theory]
    [InlineData(1u, 1u, true)]
    [InlineData(0u, 1u << 9, true)]
    [InlineData(0u, 1u << 29, false)]
    [InlineData(1u, 1u << 2, false)]
    public void Features_ok_sticks_only_for_features_that_were_offered(uint word, uint bits, bool accepted)
    {
        using var rig = new VirtioRig();
        rig[Status] = 0;

        rig[0x024] = word;
        rig[0x020] = bits;
        rig[Status] = 1 | 2 | 8;

        rig[Status].Should().Be(accepted ? 11u : 3u);
    }

    [Fact]
    public void There_is_one_queue()
    {
        using var rig = new VirtioRig();
        (rig[0x034], rig[0x044]).Should().Be((256, 1));

        rig[0x030] = 1;
        (rig[0x034], rig[0x044]).Should().Be((0, 0));
        rig[0x044] = 0;

        rig[0x030] = 0;
        rig[0x044].Should().Be(1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Read_fills_the_buffer_returns_the_chain_and_interrupts(bool legacy)
    {
        using var rig = new VirtioRig(legacy);

        rig.Request(In, sector: 6, length: 1024);

        rig.ReadRam(Buffer, 1025).Should().Equal([.. Image[3072..4096], 0]);
        (rig.Result, rig.UsedIndex, rig.LastUsed).Should().Be((0, 1, (0, 1025)));
        (rig.IsPending(DiskSource), rig[InterruptStatus]).Should().Be((true, 1));
        rig[0x064] = 1;
        rig[InterruptStatus].Should().Be(0);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Write_changes_its_sectors_and_no_others(bool legacy)
    {
        using var rig = new VirtioRig(legacy);

        rig.Request(Out, sector: 1, length: 512);

        rig.Disk.Should().Equal([.. Image[..512], .. new byte[512], .. Image[1024..]]);
        (rig.Result, rig.LastUsed).Should().Be((0, (0, 1)));
    }

    [Fact]
    public void A_request_may_be_framed_in_any_way_and_start_at_any_descriptor()
    {
        using var rig = new VirtioRig();
        rig.PutHeader(In, sector: 1);
        rig.PutTable(Table, default, new(OtherTable, 48, Indirect), new(Header, 9, Next, 1));
        rig.PutTable(
            OtherTable,
            new(Header + 9, 7, Next, 2),
            new(StatusByte - 12, 13, DeviceWrites),
            new(Buffer, 500, DeviceWrites | Next, 1));

        rig.Submit(head: 2);

        (rig.Result, rig.LastUsed).Should().Be((0, (2, 513)));
        rig.ReadRam(Buffer, 500).Concat(rig.ReadRam(StatusByte - 12, 12)).Should().Equal(Image[512..1024]);
    }

    [Theory]
    [InlineData(Out, 8ul, 512u, 1)]
    [InlineData(Out, 7ul, 1024u, 1)]
    [InlineData(Out, 1ul << 55, 512u, 1)]
    [InlineData(Out, ulong.MaxValue, 512u, 1)]
    [InlineData(Out, 0ul, 511u, 1)]
    [InlineData(In, 7ul, 1024u, 1)]
    [InlineData(4u, 0ul, 0u, 0)]
    [InlineData(99u, 0ul, 512u, 2)]
    public void Other_requests_get_their_status_and_move_nothing(uint type, ulong sector, uint length, byte status)
    {
        using var rig = new VirtioRig();

        rig.Request(type, sector, length);

        (rig.Result, rig.UsedIndex).Should().Be((status, 1));
        rig.Disk.Should().Equal(Image);
        rig.ReadRam(Buffer, 1024).Should().Equal(new byte[1024]);
    }

    [Fact]
    public void Get_id_gives_twenty_bytes()
    {
        using var rig = new VirtioRig();
        rig.Machine.Ram.Write(Buffer, Pattern(21));

        rig.Request(type: 8, sector: 0, length: 20);

        rig.ReadRam(Buffer, 21).Should().Equal([.. "ccc"u8, .. new byte[17], 21]);
    }

    [Theory]
    [MemberData(nameof(BrokenChainNames))]
    public void A_broken_chain_stops_the_device_until_reset_and_spares_the_disk(string name)
    {
        using var rig = new VirtioRig();
        rig.PutHeader(Out, sector: 0);
        rig.PutTable(OtherTable, Chain(512, deviceWrites: false));
        rig.PutTable(Table, BrokenChains[name]);

        rig.Submit();

        ShouldNeedReset(rig);
    }

    [Theory]
    [InlineData(0x038ul, 0u)]
    [InlineData(0x038ul, 257u)]
    [InlineData(0x084ul, 1u)]
    [InlineData(0x090ul, (uint)RamEnd - 4)]
    [InlineData(0x0A0ul, (uint)RamEnd - 4)]
    public void A_queue_of_a_bad_size_or_outside_ram_is_an_error(ulong register, uint value)
    {
        using var rig = new VirtioRig();
        rig[register] = value;

        rig.Request(Out, sector: 0, length: 512);

        ShouldNeedReset(rig);
    }

    [Theory]
    [InlineData(QueueSize, 1)]
    [InlineData(0, QueueSize + 1)]
    public void A_head_past_the_table_or_more_requests_than_slots_is_an_error(ushort head, ushort count)
    {
        using var rig = new VirtioRig();
        rig.PutHeader(Out, sector: 0);
        rig.PutTable(Table, Chain(512, deviceWrites: false));

        rig.Submit(head, count);

        ShouldNeedReset(rig);
    }

    [Fact]
    public void Ring_indices_wrap_at_65536()
    {
        using var rig = new VirtioRig();
        rig.Request(type: 4, sector: 0, length: 0);

        for (var batch = 0; batch < 65536 / QueueSize; batch++)
        {
            rig.Submit(count: QueueSize);
        }

        (rig.UsedIndex, rig[Status]).Should().Be((1, 15));
    }

    [Fact]
    public void The_driver_can_ask_for_no_interrupt()
    {
        using var rig = new VirtioRig();
        rig.Machine.Ram.Write(Available, [1, 0]);

        rig.Request(In, sector: 0, length: 512);

        (rig.UsedIndex, rig.IsPending(DiskSource)).Should().Be((1, false));
    }

    [Fact]
    public void A_request_in_flight_finishes_after_the_latency_in_a_clone_too_unless_the_device_is_reset()
    {
        using var rig = new VirtioRig(latency: 50);
        rig.Request(Out, sector: 0, length: 512);
        using var clone = rig.Machine.Clone();

        rig[Status] = 0;
        rig.RunFor(100);
        clone.Run(49);
        clone.Disk!.ToArray().Should().Equal(Image);
        clone.Run(1);

        clone.Disk.ToArray()[..512].Should().Equal(new byte[512]);
        rig.Disk.Should().Equal(Image);
    }

    private static Descriptor[] Replace(int index, Descriptor descriptor)
    {
        var chain = Chain(512, deviceWrites: false);
        chain[index] = descriptor;
        return chain;
    }

    private static void ShouldNeedReset(VirtioRig rig)
    {
        (rig[Status], rig[InterruptStatus], rig.IsPending(DiskSource)).Should().Be((15 | NeedsReset, 2, true));
        rig[Status] = 15;
        rig.Request(Out, sector: 0, length: 512);
        rig.UsedIndex.Should().Be(0);
        rig.Disk.Should().Equal(Image);

        rig[Status] = 0;
        (rig[Status], rig[InterruptStatus], rig[0x044]).Should().Be((0, 0, 0));
        rig.Initialize();
        rig.Request(In, sector: 0, length: 512);
        rig.Result.Should().Be(0);
    }
}
