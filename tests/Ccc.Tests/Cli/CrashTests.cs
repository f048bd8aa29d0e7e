using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Cli.Tests;

public sealed class CrashTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_guest_with_no_handler_ends_at_its_first_trap(bool isTerminal)
    {
        var result = new Cli { IsTerminal = isTerminal }.Invoke(_folder.Elf(Nop, Lw(A0, Zero, 8)));

        result.ExitCode.Should().Be(3);
        result.Error.Should().StartWith(
            "ccc: the guest trapped with no handler: load access fault at address 0x8, with the pc at 0x80000004\n");
    }

    [Theory]
    [InlineData("all", "  M 0x80000000 * lui t0, 0x100 * t0 = 0x100000\n*\n")]
    [InlineData("1", "last:      instructions, oldest first\n")]
    public void Instructions_are_disassembled_as_they_run_or_at_the_end(string count, string start)
    {
        var result = Cli.Run("--disassemble", count, _folder.Elf(TinyGuest.Halt(7)));

        result.ExitCode.Should().Be(7);
        result.Error.Should().Match($"{start}*  M 0x80000008 * sb t1, 0(t0) * [0x100000] = 0x7\n");
    }

    [Theory]
    [InlineData("--disassemble", "0", 2, "*--disassemble: *")]
    [InlineData("--symbols", "none.elf", 1, "ccc: none.elf: no such file\n")]
    public void A_wrong_value_gets_one_line(string option, string value, int code, string message)
    {
        var result = Cli.Run(option, value, "hello");

        result.ExitCode.Should().Be(code);
        result.Error.Should().Match(message);
    }
}
