using Ccc.Emulator.Loading;
using Ccc.Emulator.Sources;

namespace Ccc.Conformance.Tests.Sources;

public class DebugFileTests
{
    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void An_inlined_instruction_has_a_place_in_each_function_around_it(int xlen)
    {
        var file = Faults.Read(Faults.Elf(xlen));
        var row = file.Lines().First(row => row.Line == Faults.Line("dereference") && row.End > row.Address);

        file.PlacesAt(row.Address).Select(place => place.ToString()).Should().Equal(
            Faults.At("load", "dereference"),
            Faults.At("twice", "inner inlined call"),
            Faults.At("leaf", "outer inlined call"));
        row.File.Path.Should().Be($"/ccc/{Faults.Name}");
    }

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void Version_4_gives_the_same_places_as_version_5(int xlen)
    {
        var (old, current) = (Faults.Read(Guest.Program("faults-dwarf-4", xlen)), Faults.Read(Faults.Elf(xlen)));

        Faults.Addresses(old).SelectMany(old.PlacesAt).Select(place => place.ToString()).Should()
            .Equal(Faults.Addresses(current).SelectMany(current.PlacesAt).Select(place => place.ToString()));
    }

    [Fact]
    public void Functions_are_listed_with_the_lines_that_declare_them()
    {
        var source = File.ReadAllLines(Repository.PathOf(Faults.Name));

        var functions = Faults.Read(Faults.Elf()).Functions();

        functions.Should().AllSatisfy(function => source[function.Line - 1].Should().Contain($" {function.Name}("));
        functions.Select(function => (function.Name, function.IsInlined))
            .Should().Contain([("main", false), ("leaf", false), ("load", true)]);
    }

    [Theory]
    [InlineData("/home/me", "src", "a.c", "/home/me/src/a.c", "src/a.c")]
    [InlineData("/home/me/build", "../src", "./a.c", "/home/me/src/a.c", "/home/me/src/a.c")]
    [InlineData("/home/me", "/usr/include", "a.h", "/usr/include/a.h", "/usr/include/a.h")]
    [InlineData(@"C:\me", "src", @"C:\me\b\a.c", "C:/me/b/a.c", "b/a.c")]
    [InlineData("out", "out", "a.c", "out/a.c", "a.c")]
    public void A_file_is_named_from_the_compilers_folder(
        string home, string folder, string file, string path, string name) =>
        SourceFile.Of(home, folder, file).Should().Be(new SourceFile(path, name));

    [Fact]
    public void Without_DWARF_an_address_is_named_by_its_symbol()
    {
        var bytes = File.ReadAllBytes(Faults.Elf());
        bytes[bytes.AsSpan().IndexOf(".debug_info"u8) + 1] = (byte)'x';
        using var machine = new Machine(new MachineOptions { Program = new GuestImage("a.elf", bytes) });
        var leaf = Faults.Read(Faults.Elf()).Elf.Locate("leaf"u8)!.Value;

        machine.Sources.Describe(machine.Hart, leaf + 8).Should().Be("leaf+0x8");
        machine.Sources.Describe(machine.Hart, 0x10).Should().Be("0x00000010");
    }

    [Fact]
    public void Of_files_that_share_an_address_the_one_whose_code_is_there_names_it()
    {
        using var folder = new TempFolder();
        var real = Faults.Read(Faults.Elf());
        var other = File.ReadAllBytes(Faults.Elf());
        other.AsSpan(other.AsSpan().IndexOf(real.Code[0].Bytes.Span), real.Code[0].Bytes.Length).Reverse();
        using var machine = new Machine(new MachineOptions
        {
            Program = new GuestImage("flat", real.Code[0].Bytes),
            RawAddress = real.Code[0].Address,
            Isa = "rv64ima",
            Symbols = [new(folder.Write("other.elf", other)), new(Faults.Elf(32)), new(Faults.Elf())],
        });

        machine.Sources.Locate(machine.Hart, real.Elf.Locate("leaf"u8)!.Value)!.File.Name.Should().Be(Faults.Elf());
    }

    [Fact]
    public void A_file_of_symbols_must_be_an_ELF_file_but_may_be_damaged()
    {
        using var folder = new TempFolder();
        var cut = new SymbolFile(folder.Write("cut.elf", File.ReadAllBytes(Faults.Elf())[..100]));

        cut.Contents.Should().BeNull();
        cut.Problem.Should().Match("*cut.elf: truncated*");
        FluentActions.Invoking(() => new SymbolFile(folder.Write("a.txt", "text")))
            .Should().Throw<LoadException>().WithMessage("*a.txt: not an ELF file for RISC-V*");
        FluentActions.Invoking(() => new SymbolFile(folder.PathOf("none")))
            .Should().Throw<LoadException>().WithMessage("*none: no such file");
    }

    [Fact]
    public void A_table_that_claims_endless_entries_of_no_size_is_given_up()
    {
        // In the header of DWARF 5, section 6.2.4: no fields for a directory, and then 2^63 - 1 directories.
        const int DirectoryFormatCount = 30;
        var (bytes, real) = (File.ReadAllBytes(Faults.Elf()), Faults.Read(Faults.Elf()));
        var table = real.Elf.AllSections().Single(section => section.Name == ".debug_line").Bytes;
        Convert.FromHexString("00FFFFFFFFFFFFFFFF7F")
            .CopyTo(bytes, bytes.AsSpan().IndexOf(table.Span) + DirectoryFormatCount);

        var file = new DebugFile("a.elf", new ElfFile(new GuestImage("a.elf", bytes)));

        file.PlacesAt(real.Elf.Locate("leaf"u8)!.Value).Single().ToString().Should().Be("leaf");
    }

    [Fact]
    public void Damaged_debug_information_still_names_every_address()
    {
        var original = File.ReadAllBytes(Faults.Elf());
        var sections = Faults.Read(Faults.Elf()).Elf.AllSections().Where(each => each.Name.Contains("debug")).ToList();
        var random = new Random(1);
        for (var round = 0; round < 300; round++)
        {
            var bytes = original.ToArray();
            var section = sections[round % sections.Count].Bytes;
            var start = bytes.AsSpan().IndexOf(section.Span);
            for (var count = 1 + (round % 5); count > 0; count--)
            {
                bytes[start + random.Next(round % 3 == 0 ? 32 : section.Length)] = (byte)random.Next(-64, 192);
            }

            var file = new DebugFile("a.elf", new ElfFile(new GuestImage("a.elf", bytes)));

            _ = (file.Lines(), file.Functions());
            Assert.All(Faults.Addresses(file).Where(each => each % 32 == 0), at => Assert.NotEmpty(file.PlacesAt(at)));
        }
    }
}
