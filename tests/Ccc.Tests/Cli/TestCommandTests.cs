using System.Text;
using static Ccc.Tests.Support.TinyGuest;

namespace Ccc.Cli.Tests;

public sealed class TestCommandTests : IDisposable
{
    private readonly Suite _suite = new();

    public void Dispose() => _suite.Dispose();

    [Theory]
    [InlineData("auto")]
    [InlineData("interpreter")]
    [InlineData("jit")]
    public void A_matching_golden_passes_and_its_stale_received_file_goes(string engine)
    {
        _suite.Add("a", "hi", "hi");
        _suite.Write("a.received.txt", "stale");
        _suite.Write("a.output.received.log", "stale");

        var result = _suite.Test("--engine", engine, "--repeat", "3");

        result.ExitCode.Should().Be(0);
        result.Output.Should().EndWith("a.keys\n\n1 passed, 0 failed\n");
        _suite.Read("a.received.txt").Should().BeNull();
        _suite.Read("a.output.received.log").Should().BeNull();
    }

    [Fact]
    public void A_missing_golden_fails_and_is_not_written()
    {
        _suite.Add("a", "hé", null);

        var result = _suite.Test();

        result.ExitCode.Should().Be(1);
        result.Output.Should().Match("*no golden yet*\n+hé\n*approve:   ccc approve '*a.keys'\n\n0 passed, 1 failed\n");
        _suite.Read("a.received.txt").Should().Be(Suite.Golden("hé"));
        _suite.Read("a.verified.txt").Should().BeNull();
    }

    [Fact]
    public void Changing_any_one_byte_of_a_golden_fails()
    {
        _suite.Add("a", "hi", null);
        var golden = Encoding.UTF8.GetBytes(Suite.Golden("hi"));
        for (var index = 0; index < golden.Length; index++)
        {
            golden[index] ^= 1;
            _suite.Write("a.verified.txt", golden);
            golden[index] ^= 1;

            _suite.Test().ExitCode.Should().Be(1, "byte {0} differs", index);
        }
    }

    [Theory]
    [InlineData("ne", "Ne", ":2: *first at: type \"one\\n\"", "|one\npc:")]
    [InlineData("two\n=", "twO\n=", ":3: *first at: type two", "|one\n|two\npc:")]
    [InlineData("|two", "|2", ":4: *first at: screen", "|one\n|two\npc:")]
    [InlineData("three", "tree", ":6: *first at: type three", "column 6:\n|three\npc:")]
    public void A_failure_names_the_line_behind_the_first_difference(string from, string to, string line, string screen)
    {
        _suite.Write("a.keys", "program echo.elf\ntype \"one\\n\"\ntype two\nscreen\nreboot\ntype three\n");
        _suite.Test();
        _suite.Write("a.verified.txt", _suite.Read("a.received.txt")!.Replace(from, to, StringComparison.Ordinal));

        _suite.Test("--engine", "interpreter").Output.Should()
            .Match($"*a.keys{line}\n*{screen}        0x8000*\nreproduce: ccc test --engine interpreter '*a.keys'\n*");
    }

    [Fact]
    public void A_difference_before_the_first_key_is_laid_to_the_program()
    {
        var script = _suite.Write("a.keys", "# Says hello.\nprogram hello");
        _suite.Write("a.verified.txt", "goodbye");

        Cli.Run("test", script).Output.Should().Match("*a.keys:2: *first at: program hello\n*\npc:        0x* in *");
    }

    [Fact]
    public void A_run_that_fails_leaves_nothing_to_approve()
    {
        _suite.Write("a.keys", "program echo.elf\ntimeout 1ms\ntype shown\nwait never\n");
        _suite.Write("a.received.txt", "stale");

        _suite.Test().Output.Should().Match("*a.keys:4: waited for \"never\"*|shown*").And.NotContain("approve");
        _suite.Read("a.received.txt").Should().BeNull();
    }

    [Fact]
    public void Repeat_fails_a_test_whose_runs_differ()
    {
        _suite.Write("0.elf", Elf(Print("a"), Halt(0)));
        _suite.Write("1.elf", Elf(Print("b"), Halt(0)));
        var script = _suite.Write("a.keys", "program ${RUN}.elf");
        var reads = 0;
        var options = new Testing.Suites.TestOptions
        {
            Repeat = 20,
            Run = new Testing.Scripts.RunOptions { GetVariable = _ => reads++ < 10 ? "0" : "1" },
        };

        Testing.Suites.ScriptTest.Run(script, options).Message.Should().Match("*differs from run 1*-a\n+b\n*");
    }

    [Fact]
    public void Files_as_an_editor_saved_them_pass()
    {
        _suite.Write("a.keys", [0xFF, 0xFE, .. Encoding.Unicode.GetBytes("program echo.elf \r\ntype é \r\n")]);
        _suite.Write("a.verified.txt", "\uFEFFé  \r\n=== end: waiting ===");

        _suite.Test().ExitCode.Should().Be(0);
    }

    [Fact]
    public void Folders_are_searched_and_each_fault_fails_its_own_test()
    {
        _suite.Add("b", "hi", "hi");
        _suite.Write("typo.keys", "press Rigth");
        _suite.Write("gone.verified.txt", "text");
        _suite.Write("isa/good", Elf(Halt(0)));
        _suite.Write("isa/good.dump", "a listing that is longer than an ELF header");
        _suite.Write("isa/Makefile", "all:");
        _suite.Write("isa/bad.elf", Elf(Halt(3)));
        _suite.Write("isa/asleep.elf", Elf(SleepForEver));
        _suite.Write("isa/cut.elf", Elf(Halt(0))[..40]);
        _suite.Write(".git/hidden.keys", "");

        var result = _suite.Test();

        _suite.Verdicts(result).Should().Equal(
            "PASS b.keys",
            "FAIL gone.verified.txt",
            "FAIL isa/asleep.elf",
            "FAIL isa/bad.elf",
            "FAIL isa/cut.elf",
            "PASS isa/good",
            "FAIL typo.keys");
        result.Output.Should()
            .Match("*has no script*asleep with no timer*exit code 3*cut.elf: *typo.keys:1: unknown key*")
            .And.EndWith("\n2 passed, 5 failed\n").And.NotContain("   at ");
    }

    [Theory]
    [InlineData("", 0, "SKIP a.keys:1: needs fw.bin: install it", "\n1 skipped\n0 passed, 0 failed\n")]
    [InlineData("1", 1, "FAIL a.keys", "\n0 passed, 1 failed\n")]
    public void A_missing_requirement_skips_unless_all_are_required(string all, int code, string verdict, string end)
    {
        var script = _suite.Write("a.keys", "require fw.bin install it\nbios fw.bin");

        var result = new Cli { Variables = { ["CCC_REQUIRE_ALL"] = all } }.Invoke("test", script);

        result.ExitCode.Should().Be(code);
        _suite.Verdicts(result).Should().Equal(verdict);
        result.Output.Should().Contain("install it").And.EndWith(end);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(9)]
    public void Shards_run_each_test_exactly_once(int count)
    {
        foreach (var name in "abcdefg")
        {
            _suite.Add($"{name}", "x", "x");
        }

        var shards = Enumerable.Range(1, count).Select(number => _suite.Test("--shard", $"{number}/{count}")).ToList();

        shards.Should().OnlyContain(shard => shard.ExitCode == 0);
        shards.SelectMany(_suite.Verdicts).Should().BeEquivalentTo(_suite.Verdicts(_suite.Test())).And.HaveCount(7);
    }

    [Theory]
    [InlineData("edit-", "PASS edit-new.keys", "PASS edit-old.keys")]
    [InlineData("edit*old", "PASS edit-old.keys")]
    public void Filter_picks_by_path(string filter, params string[] expected)
    {
        _suite.Add("edit-new", "x", "x");
        _suite.Add("edit-old", "x", "x");
        _suite.Add("other", "x", "x");

        _suite.Verdicts(_suite.Test("--filter", filter)).Should().Equal(expected);
    }

    [Fact]
    public void A_test_that_is_named_twice_runs_once()
    {
        var script = _suite.Add("a", "x", "x");

        _suite.Test(script, _suite.PathOf("a.verified.txt")).Output.Should().EndWith("\n1 passed, 0 failed\n");
    }

    [Theory]
    [InlineData(1, "found no test that matches \"nothing\"", "--filter", "nothing")]
    [InlineData(1, "gone: no such file or folder", "gone")]
    [InlineData(1, ".: is a folder", "--html", ".")]
    [InlineData(2, "would overwrite this test", "--junit", "b.keys")]
    [InlineData(2, "--engine: \"fast\" is not", "--engine", "fast")]
    [InlineData(2, "--repeat: \"0\" is not a whole number from 1 to 10000", "--repeat", "0")]
    [InlineData(2, "--repeat: \"10001\" is not", "--repeat", "10001")]
    [InlineData(2, "--shard: \"0/2\" is not", "--shard", "0/2")]
    [InlineData(2, "--shard: \"3/2\" is not", "--shard", "3/2")]
    public void Bad_input_gets_one_line(int code, string cause, params string[] arguments)
    {
        var result = _suite.Test(arguments);

        result.ExitCode.Should().Be(code);
        result.Error.Should().MatchRegex(@"\Accc: .*\n\z").And.Contain(cause);
    }

    [SkippableFact]
    public void Scripts_whose_names_differ_only_in_letter_case_are_an_error()
    {
        _suite.Add("save", "x", "x");
        Skip.If(File.Exists(_suite.PathOf("Save.keys")), "This file system folds letter case.");
        _suite.Add("Save", "x", "x");

        var result = _suite.Test();

        result.ExitCode.Should().Be(1);
        result.Error.Should().Match("ccc: *Save.keys and *save.keys differ only in letter case*");
    }

    [Fact]
    public void Without_a_path_the_current_folder_is_searched() =>
        Cli.Run("test", "--filter", "no such test").Error.Should().EndWith("\"no such test\" in .\n");

    [Fact]
    public void A_program_that_a_named_script_boots_is_no_test_in_a_folder_of_programs()
    {
        using var folder = new TempFolder();
        folder.Write("programs/echo.elf", TinyGuest.Elf(TinyGuest.Echo));
        var script = folder.Write("a.keys", "program programs/echo.elf\ntype a");
        folder.Write("a.verified.txt", Suite.Golden("a"));

        var result = Cli.Run("test", script, folder.PathOf("programs"));

        result.Output.Should().Contain("1 passed, 0 failed");
    }

    [Fact]
    public void A_folder_without_tests_fails()
    {
        File.Delete(_suite.PathOf("echo.elf"));

        _suite.Test().ExitCode.Should().Be(1);
    }
}
