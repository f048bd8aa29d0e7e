using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Cli.Tests;

public sealed class StrictTests : IDisposable
{
    private const string Finding = "strict icache: hart 0 ran code that was written since its last fence.i\n";

    /// <summary>Changes the fourth of these instructions.</summary>
    private static readonly uint[] Patch = [Auipc(T2, 0), Sb(Zero, T2, 15), Nop, Addi(T1, T1, -1)];

    private readonly Suite _suite = new();

    public void Dispose() => _suite.Dispose();

    [Theory]
    [InlineData("--strict", 3)]
    [InlineData("--strict icache", 3)]
    [InlineData("--strict=pmp,icache", 3)]
    [InlineData("--strict --engine jit", 3)]
    [InlineData("--strict tlb,pmp", 0)]
    [InlineData("--engine jit", 0)]
    public void A_finding_of_a_chosen_check_ends_the_run_with_3(string options, int code)
    {
        var result = Cli.Run([.. options.Split(' '), _suite.Write("a.elf", TinyGuest.Elf(Patch, TinyGuest.Halt(0)))]);

        (result.ExitCode, result.Error).Should().Be((code, code == 0 ? "" : $"""
            ccc: {Finding}  store: hart 0 at 0x80000004 wrote to 0x8000000E
              use:   hart 0 at 0x8000000C fetches from 0x8000000E

            """));
    }

    [Fact]
    public void The_store_and_the_use_are_given_their_source_lines() =>
        Cli.Run("--strict", _suite.Write("a.elf", new LinedProgram("a.c", Patch).Build())).Error
            .Should().Contain("(main at a.c:2) wrote").And.Contain("(main at a.c:4) fetches");

    [Fact]
    public void A_bundled_program_is_not_taken_for_the_list() =>
        Cli.Run("--strict", "hello").Output.Should().Be("hello world\n");

    [Theory]
    [InlineData("--strict tbl hello")]
    [InlineData("test --strict icache,tbl")]
    public void A_misspelt_check_is_refused(string arguments)
    {
        var result = Cli.Run(arguments.Split(' '));

        (result.ExitCode, result.Error).Should().Be((2, "ccc: --strict: \"tbl\" is not one of tlb, icache, pmp\n"));
    }

    [Theory]
    [InlineData("", "", true)]
    [InlineData("strict", "", false)]
    [InlineData("strict tlb, icache", "", false)]
    [InlineData("", "--strict", false)]
    [InlineData("", "--strict=tlb,icache", false)]
    [InlineData("strict tlb", "--strict", true)]
    public void A_script_takes_the_checks_of_the_command_unless_it_has_its_own(string line, string option, bool passes)
    {
        _suite.Write("echo.elf", TinyGuest.Elf(Patch, TinyGuest.Echo));
        _suite.Write("a.verified.txt", Suite.Golden("a"));
        var script = _suite.Write("a.keys", $"program echo.elf\n{line}\ntype a\n");

        var result = Cli.Run(option == "" ? ["test", script] : ["test", option, script]);

        result.ExitCode.Should().Be(passes ? 0 : 1);
        if (!passes)
        {
            result.Output.Should().Contain($"a.keys:3: {Finding}").And.Contain($"test {option.Replace('=', ' ')}");
        }
    }

    [Theory]
    [InlineData("from boot.keys\ntype a", false)]
    [InlineData("program echo.elf\nstrict\nwait >\nreboot\nwait >\ntype a", false)]
    [InlineData("program echo.elf\nstrict\nwait >\nreboot\nwait >", true)]
    public void What_was_written_is_known_after_from_and_is_checked_again_after_a_reboot(string script, bool passes)
    {
        // The store comes before the prompt, and the instruction that it changes runs after the first key.
        uint[] waitForKey = [Lbu(T1, T0, 5), Andi(T1, T1, 1), Beqz(T1, -2)];
        _suite.Write("echo.elf", TinyGuest.Elf(
            [Auipc(T2, 0), Sb(Zero, T2, 35)], TinyGuest.Print(">"), waitForKey, [Addi(T1, T1, -1)], TinyGuest.Echo));
        _suite.Write("boot.keys", "program echo.elf\nstrict\nwait >\n");

        var output = Cli.Run("test", _suite.Write("a.keys", script)).Output;

        output.Should().Contain(passes ? "no golden" : Finding);
    }

    [Fact]
    public void A_use_that_is_in_doubt_as_a_script_ends_is_still_judged()
    {
        // Hart 0 changes the instruction after hart 1's count.
        uint[] store = [Auipc(T2, 0), Sb(Zero, T2, 35), Wfi, Jump(-1)];
        _suite.Write("a.elf", TinyGuest.Elf(ByHart(store, [.. Work(1000), Addi(T1, T1, -1), Wfi, Jump(-1)])));

        Cli.Run("test", _suite.Write("a.keys", "program a.elf\nharts 2\nstrict\n")).Output
            .Should().Contain("strict icache: hart 1 ran code");
    }

    [Fact]
    public void An_isa_test_is_checked_too()
    {
        var program = _suite.Write("a.elf", TinyGuest.Elf(Patch, TinyGuest.Halt(0)));

        Cli.Run("test", "--strict", program).Output.Should().Contain(Finding);
    }
}
