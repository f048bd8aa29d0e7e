using System.Globalization;
using System.Text.RegularExpressions;
using Ccc.Testing;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Tests.Support.TinyGuest;

namespace Ccc.Cli.Tests;

public sealed partial class ExploreTests : IDisposable
{
    private const uint Data = 0x8000_8000;
    private const int Mie = 0x304;
    private const string Right = "2\n=== end: waiting ===\n";

    private readonly Suite _suite = new();

    public ExploreTests()
    {
        File.Delete(_suite.PathOf("echo.elf"));

        // Both harts add one to a word, with no lock. Then hart 0 prints it as a digit.
        uint[] add = [Lui(S0, Data), Lw(T1, S0, 0), Addi(T1, T1, 1), Sw(T1, S0, 0)];
        uint[] print = [Lw(T1, S0, 64), Beqz(T1, -1), Lw(T1, S0, 0), Addi(T1, T1, '0'), Lui(T0, 0x1000_0000)];
        var rest = ByHart([.. print, Sb(T1, T0, 0), .. SleepForEver], [Sw(A0, S0, 64), .. SleepForEver]);

        // Before that they sleep for 50 ms.
        uint[] alarm = [Slli(T0, A0, 3), Lui(T1, 0x0200_4000), Add(T0, T0, T1), Lui(T1, 500_000), Sw(T1, T0, 0)];
        _suite.Write("race.elf", Elf(alarm, [Addi(T0, Zero, 1 << 7), Csrw(Mie, T0), Wfi, Csrw(Mie, Zero)], add, rest));
        AddScript("race", "harts 2\nprogram race.elf\nwait /\\d/\n", Right);
    }

    public void Dispose() => _suite.Dispose();

    [Fact]
    public void The_lowest_failing_seed_is_given_with_the_switch_that_matters_and_a_command_that_repeats_it()
    {
        var result = _suite.Test("--explore", "300");
        var seed = SeedIn(result);

        result.ExitCode.Should().Be(1);
        result.Output.Should().Match(
            "*Seed * fails. Of its * aimed switches, 1 is enough:\n"
            + "  hart ? is held after a read in 0x80000028\n"
            + "    meanwhile hart ? wrote the same place in 0x80000030\n*\n-2\n*+1\n*");
        _suite.Read("race.received.txt").Should().BeNull("a seed's transcript is not for approval");
        _suite.Test("--seed", $"{seed}").Output.Should().Contain("\n+1\n").And.NotContain("approve");
        Enumerable.Range(1, seed - 1).Should().OnlyContain(lower => _suite.Test("--seed", $"{lower}").ExitCode == 0);
    }

    [Fact]
    public void A_seed_can_be_pinned_in_a_script_or_given_to_a_plain_run_on_either_engine()
    {
        var seed = SeedIn(_suite.Test("--explore", "300"));
        AddScript("race", $"harts 2\nseed {seed}\nprogram race.elf\nwait /\\d/\n", Right.Replace('2', '1'));

        _suite.Test("--engine", "jit", "--repeat", "2").ExitCode.Should().Be(0);
        Cli.Run("--harts", "2", "--seed", $"{seed}", _suite.PathOf("race.elf")).Output.Should().Be("1");
    }

    [Theory]
    [InlineData("explore guards\n", "PASS race.keys (seeds 1-300)")]
    [InlineData("explore off\n", "PASS race.keys")]
    [InlineData("explore guards\nfail-on \"1\"\n", "FAIL race.keys")]
    public void A_script_says_what_other_seeds_must_keep_to(string lines, string verdict)
    {
        AddScript("race", $"harts 2\nprogram race.elf\n{lines}wait /\\d/\n", Right);

        _suite.Verdicts(_suite.Test("--explore", "300")).Should().Equal(verdict);
    }

    [Fact]
    public void With_from_a_seed_takes_over_after_the_boot_and_shards_share_the_scripts()
    {
        AddScript("base", "harts 2\nprogram race.elf\nexplore guards\nfail-on \"1\"\n", null);
        AddScript("child", "from base.keys\nwait /\\d/\n", null);
        _suite.Test();
        Cli.Run("approve", _suite.Root);

        var result = _suite.Test("--explore", "300", "--shard", "2/3");

        _suite.Verdicts(result).Should().Equal("FAIL child.keys");
        result.Output.Should().Contain("which fail-on forbids");
        _suite.Test("--seed", $"{SeedIn(result)}", "--filter", "child", "--repeat", "2").ExitCode.Should().Be(1);
    }

    [Fact]
    public void A_script_that_fails_with_no_seed_is_reported_as_that()
    {
        AddScript("race", "harts 2\nprogram race.elf\n", "3\n");

        _suite.Test("--explore", "300").Output.Should().Contain("approve:").And.NotContain("seed");
    }

    [Fact]
    public void A_test_framework_can_explore_too()
    {
        var script = new GoldenSuite(_suite.Root).Scripts.Single();
        new GoldenSuite(_suite.Root).Check(script);

        var explore = () => new GoldenSuite(_suite.Root) { Explore = 300 }.Check(script);

        explore.Should().Throw<SessionException>()
            .WithMessage($"*ccc test --seed {SeedIn(_suite.Test("--explore", "300"))} *");
    }

    [Fact]
    public void A_power_cut_falls_before_any_write_of_the_step_and_of_no_other()
    {
        const string Script = "explore guards\n$ echo 1 >/a\n$ echo 2 >/b; sync; echo 3 >/c\nreboot anywhere\n";
        var seen = Enumerable.Range(1, 24).AsParallel().Select(seed =>
        {
            using var session = Session.FromScript(_suite.Write($"cut{seed}.keys", $"seed {seed}\n{Script}"));
            return session.Run("cat /a /b /c 2>/dev/null").Replace("\n", "", StringComparison.Ordinal);
        });

        seen.Distinct().Should().BeEquivalentTo("1", "12", "123");
    }

    [Fact]
    public void A_power_cut_after_a_reboot_spares_what_came_before() => Enumerable.Range(1, 6).Should().AllSatisfy(n =>
    {
        var script = _suite.Write("cut.keys", $"seed {n}\n$ echo 1 >/a; sync\nreboot\nreboot anywhere\n");
        using var session = Session.FromScript(script);
        session.Run("cat /a").Should().Be("1\n");
    });

    [Fact]
    public void A_failure_after_a_power_cut_says_where_it_fell()
    {
        AddScript("race", "fail-on \"No such\"\n$ echo 1 >/a\nreboot anywhere\n$ cat /a\n", null);
        File.Delete(_suite.PathOf("race.elf"));
        _suite.Test();
        Cli.Run("approve", _suite.Root);

        _suite.Test("--explore", "20").Output.Should().Match("*Note: the power was cut before disk write * of *")
            .And.Contain("by where the power was cut");
    }

    [Fact]
    public void A_failure_points_at_the_hart_that_is_awake()
    {
        _suite.Write("race.elf", Elf(ByHart([Addi(T0, T0, 1), Jump(-1)], [Wfi, Jump(-1)])));
        AddScript("race", "harts 3\nprogram race.elf\ntimeout 1ms\nwait done\n", Right);

        _suite.Test().Output.Should().Match("*pc: *, on hart 0\n*");
    }

    [Fact]
    public void A_deadlock_fails_at_once_and_shows_every_hart()
    {
        uint[] take = [Amoswap(T1, A1, T0), Bnez(T1, -1)];
        uint[] first = [Lui(S0, Data), Addi(A1, Zero, 1), Slli(T0, A0, 6), Add(T0, T0, S0), .. take];
        _suite.Write("race.elf", Elf(first, Pause, [TypeI(0x4013, T0, T0, 64), .. take]));
        AddScript("race", "harts 2\nprogram race.elf\ntimeout 24h\nwait done\n", Right);

        _suite.Test().Output.Should().Match("*every hart sleeps or spins*hart 0*0x8000002*hart 1*0x8000002*");
    }

    [Theory]
    [InlineData("--harts 0", "harts: \"0\" is not a whole number from 1 to 8")]
    [InlineData("--harts 9", "harts: \"9\" is not a whole number from 1 to 8")]
    [InlineData("--seed 0", "seed: \"0\" is not a whole number from 1 to 999999999")]
    [InlineData("test --seed x", "seed: \"x\" is not a whole number")]
    [InlineData("test --explore 0", "explore: \"0\" is not a whole number")]
    [InlineData("test --explore 5 --seed 1", "--explore looks for a seed")]
    [InlineData("qemu -M virt -smp 9", "-smp: there can be 1 to 8 harts")]
    public void A_bad_number_gets_one_line(string arguments, string message)
    {
        var result = Cli.Run(arguments.Split(' '));

        (result.ExitCode, result.Output).Should().Be((2, ""));
        result.Error.TrimEnd().Should().Contain(message).And.NotContain("\n");
    }

    [Theory]
    [InlineData("explore all\n", ":1: \"all\" is not one of golden, guards, off")]
    [InlineData("explore off\nexplore guards\n", ":2: \"explore\" is for the whole script, and is already on line 1")]
    [InlineData("explore 12\n", ":1: seeds are counted by ccc test --explore 12.")]
    [InlineData("reboot later\n", ":1: unexpected \"later\". Write reboot, or reboot anywhere.")]
    public void A_bad_line_is_named(string script, string message)
    {
        AddScript("race", script, Right);

        _suite.Test("--explore", "3").Output.Should().Contain(message);
    }

    [GeneratedRegex(@"reproduce: ccc test --seed (\d+) ")]
    private static partial Regex Command();

    private static int SeedIn(ToolResult result) =>
        int.Parse(Command().Match(result.Output).Groups[1].Value, CultureInfo.InvariantCulture);

    private void AddScript(string name, string script, string? golden)
    {
        _suite.Write($"{name}.keys", script);
        if (golden is not null)
        {
            _suite.Write($"{name}.verified.txt", golden);
        }
    }
}
