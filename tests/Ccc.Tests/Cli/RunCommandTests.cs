using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Cli.Tests;

public sealed class RunCommandTests : IDisposable
{
    private const uint BlockDevice = 0x1000_1000;
    private const uint Data = 0x8000_1000;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Standard_output_holds_the_uart_and_nothing_else()
    {
        var result = Cli.Run("hello");

        (result.ExitCode, result.Output, result.Error).Should().Be((0, "hello world\n", ""));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("interpreter")]
    [InlineData("jit")]
    public void The_exit_code_and_the_count_are_the_guests(string engine)
    {
        var result = Cli.Run("--stats", "--engine", engine, _folder.Elf(TinyGuest.Halt(7)));

        result.ExitCode.Should().Be(7);
        result.Error.Should().MatchRegex(@"\Ainstructions: 3\ntime: [\d.]+ s\nMIPS: [\d.]+\n\z");
    }

    [Fact]
    public void A_flat_image_is_traced_from_its_address()
    {
        var result = Cli.Run("--raw", "0x80001000", "--trace", _folder.Write("flat", Bytes(TinyGuest.Halt(7))));

        result.ExitCode.Should().Be(7);
        result.Error.Split('\n')[1].Should().Be("PC=0x80001004 RAW=0x00700313  [M]  addi  [x6 := 0x00000007]");
    }

    [Fact]
    public void An_extension_outside_the_isa_traps_and_the_registers_are_dumped()
    {
        const uint Mul = 0x0263_0333;
        var program = _folder.Elf([Lui(A0, 0x1234_5000), Mul, .. TinyGuest.Halt(0)]);

        Cli.Run("--halt-on-trap", "--isa", "rv32im", program).ExitCode.Should().Be(0);
        var result = Cli.Run("--halt-on-trap", "--isa", "rv32i", program);

        result.ExitCode.Should().Be(3);
        result.Error.Should().Contain("12345000");
    }

    [Fact]
    public void Memory_ends_where_the_option_says()
    {
        var program = _folder.Elf([Lui(T0, 0x8010_0000), Lw(T1, T0, 0), .. TinyGuest.Halt(0)]);

        Cli.Run("--halt-on-trap", "--memory", "2", program).ExitCode.Should().Be(0);
        Cli.Run("--halt-on-trap", "--memory", "1", program).ExitCode.Should().Be(3);
    }

    [Theory]
    [InlineData("0", 'x')]
    [InlineData("1000", '\0')]
    public void The_limit_cuts_the_power_and_only_finished_writes_stay(string latency, char expected)
    {
        const uint Write = 2;
        uint[] code = [.. Poke(Data, 'x'), .. Poke(BlockDevice + 4, Data), .. Poke(BlockDevice + 8, Write)];
        var disk = _folder.Write("disk.img", new byte[4096]);

        var result = Cli.Run("--disk", disk, "--disk-latency", latency, "--max-instructions", "99", _folder.Elf(code));

        result.ExitCode.Should().Be(124);
        result.Error.Should().StartWith("ccc: the instruction limit of 99 was reached");
        File.ReadAllBytes(disk)[0].Should().Be((byte)expected);
    }

    [Fact]
    public void A_failure_through_tohost_names_its_case()
    {
        var elf = new ElfBuilder().Text([.. Poke(Data, (5 << 1) | 1), .. Poke(Data + 4, 0)]).Symbol("tohost", Data);

        var result = Cli.Run(_folder.Elf(elf));

        (result.ExitCode, result.Error).Should().Be((5, "ccc: test case 5 failed\n"));
    }

    [Fact]
    public void The_signature_is_written_as_words()
    {
        var elf = new ElfBuilder().Text([.. Poke(Data + 4, 0xCAFE), .. TinyGuest.Halt(0)])
            .Symbol("begin_signature", Data).Symbol("end_signature", Data + 8);
        var file = _folder.PathOf("signature");

        Cli.Run("--signature", file, "--signature-granularity", "4", _folder.Elf(elf)).ExitCode.Should().Be(0);

        File.ReadAllText(file).Should().Be("00000000\n0000cafe\n");
    }

    [Theory]
    [InlineData(1, "nope.elf: no such file", "nope.elf")]
    [InlineData(1, "nope.img: no such file", "--disk", "nope.img", "hello")]
    [InlineData(1, "nope.txt: no such file", "--input", "nope.txt", "hello")]
    [InlineData(1, "a file name is empty", "")]
    [InlineData(1, "begin_signature", "--signature", "unwritten", "hello")]
    [InlineData(2, "unknown option \"--trce\"", "--trce")]
    [InlineData(2, "the command must come first", "--engine", "jit", "test", "golden")]
    [InlineData(2, "'snake'", "hello", "snake")]
    [InlineData(2, "--memory: \"0\" is not a whole number from 1", "--memory", "0")]
    [InlineData(2, "--max-instructions: \"-1\"", "--max-instructions", "-1")]
    [InlineData(2, "--engine: \"fast\" is not one of auto, interpreter, jit", "--engine", "fast")]
    [InlineData(2, "--raw: \"zz\" is not an address", "--raw", "zz", "hello")]
    [InlineData(2, "--raw needs a program", "--raw", "80000000")]
    [InlineData(2, "--isa: ", "--isa", "arm")]
    [InlineData(2, "--bios needs --board virt", "--bios", "x")]
    public void Bad_input_gets_one_line(int code, string cause, params string[] arguments)
    {
        var result = Cli.Run(arguments);

        (result.ExitCode, result.Output).Should().Be((code, ""));
        result.Error.Should().MatchRegex(@"\Accc: .*\n\z").And.Contain(cause);
    }
}
