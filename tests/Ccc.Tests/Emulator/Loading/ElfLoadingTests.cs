using Ccc.Emulator.Loading;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Loading;

public sealed class ElfLoadingTests
{
    private const ulong Linked = 0xC000_0000;

    private static readonly Dictionary<string, GuestImage> BadFiles = new()
    {
        ["the file is empty"] = new("test.elf", Array.Empty<byte>()),
        ["not an ELF file (a flat image needs --raw ADDR)"] = new("test.elf", "#!/bin/sh\n"u8.ToArray()),
        ["unknown ELF class 3"] = Patched(4, 3),
        ["not a little-endian ELF file"] = Patched(5, 2),
        ["the program headers are too small for a 32-bit ELF file"] = Patched(42, 31),
        ["an ELF file for x86-64, not RISC-V"] = new ElfBuilder(64) { Architecture = 62 }.Text().Build(),
        ["an object file; link it first"] = new ElfBuilder { Type = 1 }.Build(),
        ["not an executable (type 4)"] = new ElfBuilder { Type = 4 }.Build(),
        ["the ELF file has nothing to load"] = new ElfBuilder().Build(),
        ["the segment at 0x80000000 is larger in the file than in memory"] = With(RamBase, size: 3),
        ["1048577 bytes at 0x80000000 do not fit in RAM (1 MiB at 0x80000000)"] = With(RamBase, size: 0x10_0001),
        ["4 bytes at 0x10000 do not fit in RAM*"] = With(0x1_0000, size: 4),
        ["18446744073709551615 bytes at 0x80000004 do not fit*"] = With(RamBase + 4, size: ulong.MaxValue),
        ["overlaps itself at 0x80000003"] = new ElfBuilder().Text().Segment(RamBase + 3, [1]).Build(),
        ["the entry point 0x1000 is odd or not in RAM*"] = new ElfBuilder { Entry = 0x1000 }.Text().Build(),
        ["the entry point 0x80000001 is odd*"] = new ElfBuilder { Entry = RamBase + 1 }.Text().Build(),
        ["tohost, at 0x800ffffc, is not in RAM*"] = new ElfBuilder().Text().Symbol("tohost", RamEnd - 4).Build(),
    };

    public static TheoryData<string> Causes => [.. BadFiles.Keys];

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void Segments_entry_and_symbols_go_by_physical_address(int xlen)
    {
        var elf = new ElfBuilder(xlen) { Entry = Linked + 2 }
            .Segment(RamBase + 0x100, [1, 2, 3, 4], size: 6, linkedAt: Linked)
            .Segment(RamEnd - 1, [9])
            .Symbol("begin_signature", Linked + 1)
            .Symbol("end_signature", Linked + 6);

        using var rig = new MachineRig(Small with { Program = elf.Build() });

        (rig.Machine.Hart.Isa.Xlen, rig.Machine.Pc).Should().Be((xlen, RamBase + 0x102));
        rig.ReadRam(RamBase + 0xFF, 8).Should().Equal(0, 1, 2, 3, 4, 0, 0, 0);
        rig.ReadRam(RamEnd - 1, 1).Should().Equal(9);
        rig.Machine.Signature().Should().Equal(2, 3, 4, 0, 0);
    }

    [Fact]
    public void Headers_that_the_linker_mapped_below_ram_are_left_out()
    {
        var elf = new ElfBuilder { MappedHeaders = 0x1000 }.Text(Code.Nop).Build();

        using var rig = new MachineRig(Small with { Program = elf });

        rig.ReadRam(RamBase, 4).Should().Equal(0x13, 0, 0, 0);
    }

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void An_address_is_named_after_the_nearest_label_below_it(int xlen)
    {
        var elf = new ElfBuilder(xlen).Segment(RamBase, new byte[0x40])
            .Symbol("main", RamBase + 0x10).Symbol("$x", RamBase + 0x14).Symbol(".L1", RamBase + 0x18)
            .Symbol("later", RamBase + 0x30).Symbol("start", RamBase + 4);

        using var rig = new MachineRig(Small with { Program = elf.Build() });

        new ulong[] { 0, 4, 0x2C, 0x40 }.Select(offset => rig.Machine.SymbolAt(RamBase + offset))
            .Should().Equal(null, "start", "main+0x1c", null);
    }

    [Theory]
    [MemberData(nameof(Causes))]
    public void A_bad_file_is_refused_with_its_name_and_the_cause(string cause) =>
        Loading(BadFiles[cause]).Should().Throw<LoadException>().WithMessage("test.elf: " + cause);

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void A_file_cut_at_any_byte_is_called_truncated(int xlen)
    {
        var whole = new ElfBuilder(xlen).Text().Symbol("tohost", RamBase + 8).Build();

        for (var length = 4; length < whole.Bytes.Length; length++)
        {
            var error = Assert.Throws<LoadException>(Loading(whole with { Bytes = whole.Bytes[..length] }));
            Assert.StartsWith($"test.elf: truncated: the file ends at byte {length}, ", error.Message);
        }
    }

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void A_file_with_any_byte_corrupted_loads_or_is_refused(int xlen)
    {
        var whole = new ElfBuilder(xlen).Text().Symbol("tohost", RamBase + 8).Build();
        var refused = 0;

        for (var index = 0; index < whole.Bytes.Length * 2; index++)
        {
            var bytes = whole.Bytes.ToArray();
            bytes[index / 2] ^= (byte)(index % 2 == 0 ? 0xFF : 0x01);
            var error = Record.Exception(Loading(whole with { Bytes = bytes }));
            Assert.True(error is null or LoadException, $"byte {index / 2}: {error}");
            refused += error is null ? 0 : 1;
        }

        refused.Should().BeInRange(50, whole.Bytes.Length);
    }

    [Fact]
    public void A_signature_needs_both_symbols_in_order()
    {
        var elf = new ElfBuilder().Text().Symbol("begin_signature", RamBase + 4);
        using var missing = new Machine(Small with { Program = elf.Build() });
        using var reversed = new Machine(Small with { Program = elf.Symbol("end_signature", RamBase).Build() });

        missing.Invoking(machine => machine.Signature()).Should().Throw<LoadException>()
            .WithMessage("test.elf: no signature*");
        reversed.Invoking(machine => machine.Signature()).Should().Throw<LoadException>()
            .WithMessage("test.elf: the signature, 0x80000004 to 0x80000000, is not in RAM*");
    }

    [Theory]
    [InlineData(16, "100f0e0d0c0b0a090807060504030201\n00000000000000000000000000001211\n")]
    [InlineData(4, "04030201\n08070605\n0c0b0a09\n100f0e0d\n00001211\n")]
    public void A_signature_is_written_as_little_endian_numbers(int granularity, string text) =>
        SignatureFile.Format(Pattern(18), granularity).Should().Be(text);

    private static Action Loading(GuestImage image) => () =>
    {
        using var machine = new Machine(Small with { Program = image });
        machine.SymbolAt(RamBase);
    };

    private static GuestImage With(ulong address, ulong size) =>
        new ElfBuilder(64).Segment(address, new byte[4], size).Build();

    private static GuestImage Patched(int offset, byte value)
    {
        var bytes = new ElfBuilder().Text().Build().Bytes.ToArray();
        bytes[offset] = value;
        return new GuestImage("test.elf", bytes);
    }
}
