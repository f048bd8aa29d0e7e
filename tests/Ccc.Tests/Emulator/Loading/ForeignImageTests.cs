using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Loading;

/// <summary>Images that were made for QEMU.</summary>
public sealed class ForeignImageTests
{
    private const int A1 = 11;
    private const int ReturnAddress = 1;
    private const int StackPointer = 2;

    [Theory]
    [InlineData(2)]
    [InlineData(0)]
    public void Zeros_that_belong_in_RAM_give_way_to_what_follows_in_flash(int dataBytes)
    {
        var elf = new ElfBuilder().Text()
            .Segment(RamBase + 0x100, new byte[] { 1, 2 }[..dataBytes], size: 0x80, linkedAt: RamBase + 0x8000)
            .Segment(RamBase + 0x100 + (ulong)dataBytes, [3]);

        using var rig = new MachineRig(Small with { Program = elf.Build() });

        rig.ReadRam(RamBase + 0x100, dataBytes + 1).Should().Equal(dataBytes == 0 ? [3] : [1, 2, 3]);
    }

    [Fact]
    public void A_gzipped_program_is_unpacked_unless_it_is_cut_short_or_a_bomb()
    {
        var packed = Gzip(new ElfBuilder().Text(Poke(Halt, 5)).Build().Bytes.ToArray());
        var bomb = Enumerable.Repeat(Gzip(new byte[1 << 20]), 10_000).SelectMany(member => member).ToArray();

        using var rig = new MachineRig(new Machine(Small with { Program = new GuestImage("a.gz", packed) }));
        rig.RunFor(10);

        rig.Machine.ExitCode.Should().Be(5);
        Refusal(Small with { Program = new GuestImage("a.gz", packed.AsMemory(..^9)) })
            .Should().Match("a.gz: *cut short");
        Refusal(Small with { Program = new GuestImage("a.gz", bomb) })
            .Should().Be("a.gz: unpacks to more than the limit of 256 MiB");
    }

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void A_Linux_Image_for_the_start_of_RAM_runs_without_firmware_at_its_own_width(int xlen)
    {
        byte[] image = [.. new byte[56], .. "RSC\x05\0\0\0\0"u8, .. Functions(xlen)];
        var options = SmallVirt with { Program = new GuestImage("Image", image) };

        using var machine = new Machine(options);

        (machine.Pc, machine.Hart.Isa.Xlen).Should().Be((RamBase, xlen));
        Refusal(options with { Bios = new GuestImage("fw", Bytes(Spin)) }).Should().Contain("with no firmware");
    }

    [Fact]
    public void Flat_firmware_shows_its_width_in_its_code()
    {
        var options = SmallVirt with { Bios = new GuestImage("fw.bin", Functions(64)) };
        var program = new ElfBuilder { Entry = RamBase + 0x1000 }.Segment(RamBase + 0x1000, Bytes(Nop)).Build();

        using var machine = new Machine(options);

        machine.Hart.Isa.Xlen.Should().Be(64);
        Refusal(options with { Program = program }).Should().Be("test.elf: is RV32, but fw.bin is RV64");
    }

    [SkippableTheory]
    [Trait("Category", "Oracle")]
    [InlineData("")]
    [InlineData("chosen { bootargs = \"old\"; kept = <1>; };")]
    public void A_tree_of_the_user_keeps_all_but_its_command_line(string chosen)
    {
        var dtc = Tool.Require("dtc", "device-tree-compiler");
        var source = $"/dts-v1/; /memreserve/ 0x10 0x20; / {{ model = \"mine\"; {chosen} a {{ chosen {{ }}; }}; }};";
        var tree = dtc.RunWithInput(Encoding.ASCII.GetBytes(source), "-I", "dts", "-O", "dtb").Bytes;
        using var rig = new MachineRig(SmallVirt with { DeviceTree = new GuestImage("a.dtb", tree), Append = "new" });

        var result = dtc.RunWithInput(TreeOf(rig), "-I", "dtb", "-O", "dts").Output;

        result.Should().ContainAll("model = \"mine\"", "/memreserve/", chosen == "" ? "chosen" : "kept");
        result.Split("bootargs").Should().HaveCount(2).And.ContainMatch(" = \"new\";*");
    }

    [Fact]
    public void A_tree_is_passed_on_whole_and_any_damage_to_it_is_refused_or_harmless()
    {
        using var own = new MachineRig(SmallVirt);
        var tree = TreeOf(own);
        using var given = new MachineRig(SmallVirt with { DeviceTree = new GuestImage("a.dtb", tree) });
        TreeOf(given).Should().Equal(tree);

        Refusal(SmallVirt with { DeviceTree = new GuestImage("a.dtb", tree.AsMemory(..^1)) })
            .Should().Match("a.dtb: *cut short*");
        Refusal(SmallVirt with { DeviceTree = new GuestImage("a.dts", "/dts-v1/;"u8.ToArray()) })
            .Should().Contain("dtc");
        for (var index = 0; index < tree.Length; index++)
        {
            var damaged = new GuestImage("a.dtb", (byte[])[.. tree[..index], 0xFF, .. tree[(index + 1)..]]);
            var error = Record.Exception(() => new Emulator.Loading.DeviceTreeFile(damaged).Rewrite("x", null));
            (error is null or LoadException).Should().BeTrue($"byte {index} gave {error}");
        }
    }

    private static byte[] TreeOf(MachineRig rig)
    {
        var address = rig.Machine.Hart.GetRegister(A1);
        return rig.ReadRam(address, BinaryPrimitives.ReadInt32BigEndian(rig.ReadRam(address + 4, 4)));
    }

    private static byte[] Functions(int xlen) => Bytes(
        [.. Enumerable.Repeat(
            xlen == 32 ? Sw(ReturnAddress, StackPointer, 12) : Sd(ReturnAddress, StackPointer, 8), 20)]);

    private static string Refusal(MachineOptions options) =>
        Assert.Throws<LoadException>(() => new Machine(options)).Message;

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Optimal))
        {
            packer.Write(bytes);
        }

        return packed.ToArray();
    }
}
