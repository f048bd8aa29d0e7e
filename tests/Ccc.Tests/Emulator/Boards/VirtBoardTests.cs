using System.Buffers.Binary;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Boards;

/// <summary>What firmware finds on the virt board when it starts.</summary>
public sealed class VirtBoardTests
{
    private const int A1 = 11;
    private const int A2 = 12;

    private static readonly MachineOptions Virt = SmallVirt with
    {
        MemoryMiB = 128,
        Bios = new GuestImage("fw.bin", Bytes(Spin)),
    };

    [Theory]
    [InlineData("rv32ima", "flat", 0x8040_0000ul)]
    [InlineData("rv64gc", "flat", 0x8020_0000ul)]
    [InlineData(null, "linux", 0x8020_0000ul)]
    [InlineData(null, "elf", 0x8030_0000ul)]
    public void Dynamic_firmware_is_told_where_the_next_stage_is(string? isa, string format, ulong entry)
    {
        var program = format switch
        {
            "flat" => new GuestImage("next", Bytes(Nop)),
            "linux" => Linux(size: 0x1000),
            _ => new ElfBuilder(64) { Entry = entry }.Segment(entry, Bytes(Nop)).Build(),
        };

        using var rig = new MachineRig(Virt with { Program = program, Isa = isa });

        var hart = rig.Machine.Hart;
        var width = isa == "rv32ima" ? 4 : 8;
        var info = rig.ReadRam(hart.GetRegister(A2) & hart.Isa.AddressMask, 6 * width).Chunk(width);
        info.Select(field => BitConverter.ToUInt64([.. field, 0, 0, 0, 0]))
            .Should().Equal(0x4942534F, 2, entry, 1, 0, 0);
        (hart.Pc, hart.GetRegister(A0), hart.Isa.Xlen).Should().Be((RamBase, 0, width * 8));
        rig.ReadRam(entry, 4).Should().Equal(Bytes(Nop));
    }

    [Fact]
    public void Position_independent_firmware_that_is_linked_at_zero_runs_from_the_start_of_ram()
    {
        var firmware = new ElfBuilder { Type = 3, Entry = 4 }.Segment(0, Bytes([Illegal, .. Poke(Halt, 5)])).Build();
        using var machine = new Machine(Virt with { Bios = firmware });

        machine.Run(5);

        (machine.ExitCode, machine.Pc).Should().Be((5, RamBase + 24));
    }

    [Theory]
    [InlineData(1, 0x800F_F000ul)]
    [InlineData(128, 0x87E0_0000ul)]
    [InlineData(2048, 0xBFE0_0000ul)]
    public void A1_points_at_the_device_tree(int memory, ulong address)
    {
        using var rig = new MachineRig(SmallVirt with { MemoryMiB = memory, Isa = "rv64gc" });

        rig.Machine.Hart.GetRegister(A1).Should().Be(address);
        rig.ReadRam(address, 4).Should().Equal(0xD0, 0x0D, 0xFE, 0xED);
    }

    [SkippableTheory]
    [Trait("Category", "Oracle")]
    [InlineData("rv32ima", "riscv,sv32")]
    [InlineData("rv64imafdc", "riscv,sv39")]
    [InlineData("rv64ima", "riscv,sv57", "_zicboz_sv57")]
    public void Dtc_reads_the_device_tree_without_a_warning(string isa, string mmu, string more = "")
    {
        var dtc = Tool.Require("dtc", "device-tree-compiler");
        var initrd = new GuestImage("initrd", Pattern(5));
        var options = Virt with { Isa = isa + more, Initrd = initrd, Append = "root=/dev/vda" };
        using var rig = new MachineRig(new Machine(options));
        var tree = rig.Machine.Hart.GetRegister(A1) & uint.MaxValue;
        var size = BinaryPrimitives.ReadInt32BigEndian(rig.ReadRam(tree + 4, 4));

        var result = dtc.RunWithInput(rig.ReadRam(tree, size), "-I", "dtb", "-O", "dts");

        (result.ExitCode, result.Error).Should().Be((0, ""));
        result.Output.Should().ContainAll(
            $"riscv,isa = \"{isa}_",
            $"mmu-type = \"{mmu}\";",
            "bootargs = \"root=/dev/vda\";",
            "linux,initrd-start = <0x00 0x84000000>;",
            "linux,initrd-end = <0x00 0x84000005>;",
            "reg = <0x00 0x80000000 0x00 0x8000000>;",
            "timebase-frequency = <0x989680>;",
            "virtio_mmio@10008000");
        result.Output.Contains("riscv,cboz-block-size = <0x40>;", StringComparison.Ordinal).Should().Be(more != "");
        rig.ReadRam(0x8400_0000, 5).Should().Equal(Pattern(5));
    }

    [Theory]
    [InlineData("overlap", "fw.bin: overlaps test.elf at 0x80000002. A program that starts there needs bios none")]
    [InlineData("width", "Image: is RV64, but test.elf is RV32")]
    [InlineData("kernel size", "Image: 134217728 bytes at 0x80200000 do not fit in RAM*")]
    [InlineData("initrd size", "initrd: 1048576 bytes at 0x80080000 do not fit in RAM*")]
    [InlineData("no room", "test.elf: overlaps the device tree at 0x800ff000")]
    [InlineData("no firmware", "Image: this Linux Image needs firmware (--board virt --bios default)")]
    [InlineData("compressed", "Image.gz: is compressed with gzip, but damaged or cut short")]
    [InlineData("empty firmware", "fw.bin: the file is empty")]
    [InlineData("wrong board", "*need the virt board*")]
    public void Images_that_cannot_boot_together_are_refused(string fault, string message)
    {
        var options = fault switch
        {
            "overlap" => Virt with { Program = new ElfBuilder().Segment(RamBase + 2, Bytes(Nop)).Build() },
            "width" => Virt with { Bios = new ElfBuilder().Text().Build(), Program = Linux(64) },
            "kernel size" => Virt with { Program = Linux(128 << 20) },
            "initrd size" => Virt with { MemoryMiB = 1, Initrd = new GuestImage("initrd", new byte[1 << 20]) },
            "no room" => SmallVirt with { Program = new ElfBuilder().Segment(RamBase, [], 1 << 20).Build() },
            "no firmware" => SmallVirt with { Program = Linux(64) },
            "compressed" => Virt with { Program = new GuestImage("Image.gz", new byte[] { 0x1F, 0x8B, 8, 0 }) },
            "empty firmware" => Virt with { Bios = new GuestImage("fw.bin", Array.Empty<byte>()) },
            _ => Virt with { Board = BoardKind.Ccc },
        };

        FluentActions.Invoking(() => new Machine(options)).Should().Throw<LoadException>().WithMessage(message);
    }

    [Fact]
    public void Reset_restarts_the_hart_and_devices_and_reloads_the_images_while_time_and_keys_go_on()
    {
        uint[] code = [Addi(A0, A0, 'a'), Lui(S0, (uint)Serial), Sb(A0, S0, 0), .. Poke(Halt, 0x7777)];
        var elf = new ElfBuilder().Text(code).Segment(RamBase + 0x1000, [5], size: 2).Build();
        using var rig = new MachineRig(SmallVirt with { Program = elf, InstructionLimit = 20 });
        rig.Machine.Ram.Write(RamBase + 0x1000, [7, 7, 7]);
        rig.Machine.Send("k"u8);
        rig.Route(SerialSource);

        rig.RunFor(100).Should().Be(StopReason.InstructionLimit);

        (rig.Output, rig.Machine.Time, rig.Machine.PendingInput).Should().Be(("aaa", 20, 1));
        (rig.Read(PlicEnable), rig.Read(Mtime)).Should().Be((0, 0));
        rig.ReadRam(RamBase + 0x1000, 3).Should().Equal(5, 0, 7);
    }

    private static GuestImage Linux(ulong size)
    {
        var header = new byte[64];
        Bytes(Nop).CopyTo(header, 0);
        BinaryPrimitives.WriteUInt64LittleEndian(header.AsSpan(8), 0x20_0000);
        BinaryPrimitives.WriteUInt64LittleEndian(header.AsSpan(16), size);
        "RSC\x05"u8.CopyTo(header.AsSpan(56));
        return new GuestImage("Image", header);
    }
}
