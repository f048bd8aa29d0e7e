using static Ccc.Testing.Tests.Scripts.ScriptFolder;
using static Ccc.Tests.Support.TinyGuest;

namespace Ccc.Testing.Tests.Scripts;

/// <summary>Guards, waits and prompts see what a person sees, and no more.</summary>
public sealed class GuardTests : IDisposable
{
    private const string Red = "Tests: \e[31mFAIL\e[m\r\n";

    private readonly ScriptFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("\"Tests: FAIL\"", Red)]
    [InlineData("/^Tests: F..L$/", Red)]
    [InlineData("\"FAIL\\n\"", Red)]
    [InlineData("\"\\e[31m\"", Red)]
    [InlineData(@"/\x1b\[3[1-7]m/", Red)]
    [InlineData("ab", "a\e]0;title\ab")]
    [InlineData("/^FAIL$/", "running\rFAIL\r\n")]
    [InlineData("/^FAIL/", "run\e[5;1HFAIL")]
    [InlineData("\"Tests: FAIL\"", "Tests:\e[CFAIL")]
    [InlineData(@"/FAIL[^\x00-\x7f]/", "F\e[1mAILé")]
    [InlineData(@"/F[^\r\n]*L$/", Red)]
    [InlineData("\"\\xFF\"", null)]
    [InlineData("/(?i)panic$/", "Panic")]
    public void Both_a_guard_and_a_wait_see(string pattern, string? output)
    {
        var print = output is null ? [.. Print("a")[..1], 0x0FF00313, Print("a")[^1]] : Print(output);

        FailureOf($"fail-on {pattern}", print, SleepForEver).Should().Contain("which fail-on forbids");
        Play($"wait {pattern}", print, SleepForEver).Should().Contain("=== end: waiting");
    }

    [Theory]
    [InlineData("31", Red)]
    [InlineData(@"/\d/", Red)]
    [InlineData("title", "a\e]0;title\ab")]
    [InlineData("/^FAIL/", Red)]
    public void Neither_sees(string pattern, string output)
    {
        Play($"fail-on {pattern}", Print(output), Halt(0)).Should().Contain("exit code 0");
        FailureOf($"wait {pattern}", Print(output), Halt(0)).Should().Contain("waited for");
    }

    [Fact]
    public void A_guard_does_not_take_half_a_line_for_a_whole_one() =>
        Play("fail-on /^FAIL$/", Print("FAIL"), Pause, Print("SAFE\n"), Halt(0)).Should().StartWith("FAILSAFE");

    [Fact]
    public void A_guard_is_judged_before_the_power_is_cut() =>
        FailureOf("fail-on /bad$/\nwait bad\nreboot", Print("bad"), Spin)
            .Should().Contain("x.keys:4: the guest printed");

    [Fact]
    public void Nothing_matches_across_a_reboot_or_from_before_it()
    {
        Play("fail-on \"ba\"\nreboot", Print("ab"), SleepForEver).Should().Contain("=== reboot ===");
        FailureOf("type x\nreboot\ntimeout 2ms\nwait x", Echo).Should().Contain("waited for \"x\"");
    }

    [Fact]
    public void A_sequence_that_the_power_cut_short_hides_nothing_after_it() =>
        Play("wait up\nsleep 1ms\nreboot\nwait up", Print("up\e]0;"), SleepForEver).Should().Contain("reboot");

    [Fact]
    public void A_guard_looks_only_at_what_follows_it() =>
        Play("wait old\nfail-on old\nfail-on /o.d/", Print("old"), Pause, Print(" new"), Halt(0))
            .Should().Contain("new");

    [Theory]
    [InlineData("fail-on panic\n$ grep -c panic /etc/motd")]
    [InlineData("fail-on /.*pan.c.*/\n$ : panic")]
    [InlineData("fail-on panic\ntype : panic\nscreen\npress Left*3 x Backspace Enter")]
    [InlineData("fail-on panic\n$ cat >/dev/null <<EOF\n> panic\n> EOF")]
    [InlineData("fail-on panic\n$ edit /tmp/a\ntype a panic here\npress Left*7 Right")]
    [InlineData("fail-on panic\n$ : a long line that the editor of the shell wraps, well past its eightieth panic")]
    [InlineData("fail-on /^panic$/\n$ printf 'pa%s' nic; sleep 0.01; echo ked")]
    public void The_echo_of_a_command_is_no_violation(string script) =>
        _folder.Golden(script).Should().Contain("panic");

    [Theory]
    [InlineData("fail-on panic\n$ echo panic", "forbids: panic")]
    [InlineData("fail-on /pan.c/\n$ echo pa\"n\"ic", "forbids: panic")]
    [InlineData("fail-on panic\n$ panic", "Command 'panic' not found")]
    [InlineData("fail-on panic\n$ cat\ntype \"panic\\nmore\\n\"", "forbids: panic")]
    [InlineData("fail-on panic\n$ stty -echo; sh -c 'read a; $a'\ntype \"echo panic\\n\"", "forbids: panic")]
    [InlineData("fail-on panic\n$ (sleep 1; echo pa\"n\"ic: late) &\ntype panic\nsleep 3s", "panic: late")]
    [InlineData("fail-on \"No such\"\n$ edit /nodir/x\ntype No such luck\npress Ctrl+S", "No such file")]
    [InlineData("fail-on pan\n$ printf 'p%sic: ' an; sleep 0.01; echo no memory", "forbids: panic: no memory")]
    [InlineData("fail-on panic\n$ stty -echo; read x; echo \"$x: boom\"\n> panic", "forbids: panic: boom")]
    [InlineData("fail-on /\\e\\[5m|a b/\n$ printf 'a \\033[1m%s' b", "forbids: a b")]
    public void What_the_command_prints_is_one(string script, string message) =>
        _folder.Invoking(folder => folder.Golden(script))
            .Should().Throw<SessionException>().WithMessage($"*{message}*");

    [Fact]
    public void A_violation_reports_the_rest_of_its_message() =>
        FailureOf("fail-on panic", Print("kernel panic"), Pause, Print(": \e[1mno memory\r\nsepc=4\r\n"), Spin)
            .Should().Match("*\"panic\", which fail-on forbids: kernel panic: no memory\nScreen*|sepc=4*");

    [Fact]
    public void A_message_that_scrolls_away_is_quoted_and_one_without_end_is_cut_off() =>
        FailureOf("fail-on panic", Print("panic: why\nmore\n" + new string('\n', 40)), PrintForEver)
            .Should().Match("*forbids: panic: why\nmore\n*… and 31 more lines*");

    [Theory]
    [InlineData("/[#$] $/", "root# ", true)]
    [InlineData(@"/^\$ /", "cost in $ ", false)]
    [InlineData(@"/^\$ /", "5\r\n\e[1m$\e[m \e[m", true)]
    [InlineData("/> /", "> and more", false)]
    [InlineData(@"/a\nb> /", "a\r\n\e[1mb> ", true)]
    [InlineData("\"a\\nb> \"", "a\r\n\e[1mb\e[m> ", true)]
    [InlineData("/> /", "> \e[2K\e[G", false)]
    public void A_prompt_must_end_the_output(string prompt, string output, bool counts) =>
        Play($"prompt {prompt}", Print(output), SleepForEver).Contains("at the prompt").Should().Be(counts);

    [Fact]
    public void An_anchored_prompt_keeps_the_next_command_out_of_a_running_one() =>
        _folder.Golden("prompt /^\\$ /\n$ printf 'cost in $ '; sleep 1; echo 5\n$ echo next")
            .Should().Contain("cost in $ 5\n$ echo next\nnext\n");

    [Theory]
    [InlineData("\"> \"", "> [0.01] link up\r\n")]
    [InlineData("/[>#] $/", "> link up")]
    public void Output_after_the_prompt_is_explained_with_a_line_that_allows_it(string prompt, string output)
    {
        var failure = FailureOf($"prompt {prompt}\n$ a", Print(output), SleepForEver);
        failure.Should().Match("*The prompt was shown, but \"*link up\" followed it.*");
        var advice = failure.Split('\n').Single(line => line.Contains("write: ")).Split("write: ")[1];

        Play(advice, Print(output), SleepForEver).Should().Contain("at the prompt");
    }

    [Fact]
    public void A_prompt_that_allows_later_output_is_not_met_by_the_old_one() =>
        _folder.Golden("prompt /\\$ (.*\\n)*/\n$ sleep 1; echo 5\n$ echo next").Should().Contain("5\n$ echo next");

    private static string FailureOf(string steps, params uint[][] program) =>
        Assert.Throws<SessionException>(() => Play(steps, program)).Message;
}
