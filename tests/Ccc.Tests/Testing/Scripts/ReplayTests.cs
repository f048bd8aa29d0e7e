using static Ccc.Testing.Tests.Scripts.ScriptFolder;
using static Ccc.Tests.Support.TinyGuest;

namespace Ccc.Testing.Tests.Scripts;

/// <summary>What each step does. The first line of every script here names the program.</summary>
public class ReplayTests
{
    [Fact]
    public void A_run_ends_when_the_guest_halts() =>
        Play("", Print("hi\r\n"), Halt(7)).Should().Be("hi\n\n=== end: halted with exit code 7 ===\n");

    [Fact]
    public void A_run_ends_when_the_guest_waits() =>
        Play("type ab\npress Up", Echo).Should().Be("ab<ESC>[A\n=== end: waiting ===\n");

    [Fact]
    public void A_run_ends_when_a_busy_guest_has_been_silent_for_100_ms() =>
        Play("", Print("a"), Pause, Print("b"), Spin).Should().Be("ab\n=== end: still running ===\n");

    [Fact]
    public void A_command_waits_for_the_prompt_before_and_after() =>
        FailureOf("timeout 50ms\nprompt \">\"\n$ ls", Print("boot"), Pause, Print(">"), Echo)
            .Should().Match("*x.keys:4: waited for the prompt \">\", but timed out after 50ms*|boot>ls\npc:*");

    [Fact]
    public void A_prompt_counts_only_when_the_guest_has_settled() =>
        Play("", Print("$ "), Pause, Print("more"), SleepForEver).Should().Be("$ more\n=== end: waiting ===\n");

    [Theory]
    [InlineData("$ ", true)]
    [InlineData("\e[32m$ \e[0m", true)]
    [InlineData("$ a\b \b", true)]
    [InlineData("$ a\b", false)]
    [InlineData("$ \r\n", false)]
    public void A_prompt_counts_only_when_it_is_the_last_thing_shown(string output, bool counts) =>
        Play("", Print(output), SleepForEver).Contains("at the prompt", StringComparison.Ordinal).Should().Be(counts);

    [Theory]
    [InlineData("wait \"one\"\nwait \"two\"")]
    [InlineData("wait \"one\\ntwo\"")]
    [InlineData("wait \"one\\r\\n\"")]
    [InlineData("wait /^o.e$/\nwait /^t\\w+/")]
    [InlineData("wait /é/\nwait \"\\none\"")]
    public void Waits_match_in_order(string steps) =>
        Play(steps, Print("é\r\none\r\n"), Pause, Print("two"), Halt(0)).Should().Contain("two");

    [Theory]
    [InlineData("wait one\nwait one", "*x.keys:3: waited for \"one\", but the guest halted with exit code 1.*|one*")]
    [InlineData("wait /n/\nwait /o/", "*x.keys:3: waited for /o/, but the guest halted*")]
    [InlineData("type a", "*x.keys:2: waited for the guest to read a key, but the guest halted*")]
    [InlineData("fail-on \"on\"", "*x.keys:2: the guest printed \"on\", which fail-on forbids: one*|one\npc:*")]
    public void A_step_that_cannot_be_met_fails_with_the_screen(string steps, string message) =>
        FailureOf(steps, Print("one"), Halt(1)).Should().Match(message);

    [Fact]
    public void A_wait_sees_only_what_follows_the_last_key()
    {
        Play("type ab\nwait \"b\"", Echo).Should().StartWith("ab");
        FailureOf("timeout 2ms\ntype ab\nwait \"a\"", Echo).Should().Contain("waited for \"a\"");
    }

    [Fact]
    public void A_guest_that_sleeps_for_ever_fails_at_once() =>
        FailureOf("timeout 24h\n$ ls", Print("zzz"), SleepForEver)
            .Should().Match("*but the guest is asleep with no timer set.*|zzz\npc: *0x800000*");

    [Fact]
    public void A_guest_that_prints_for_ever_is_stopped_at_the_limit() =>
        FailureOf("timeout 24h\nwait \"n\"", PrintForEver).Should().Contain("passed the limit of 8 MiB");

    [Theory]
    [InlineData("19ms", "a")]
    [InlineData("21ms", "ab")]
    public void Sleep_runs_for_virtual_time_and_reboot_cuts_the_power_then(string time, string printed) =>
        Play($"sleep {time}\nreboot", Print("a"), Pause, Print("b"), SleepForEver)
            .Should().Be($"{printed}\n=== reboot ===\nab\n=== end: waiting ===\n");

    [Fact]
    public void Hide_and_show_act_at_the_last_key_or_match() =>
        Play("wait v\nhide\nwait ;\nshow\ntype a\nhide\ntype b\nscreen", Print("v1.2; ok "), Echo).Should().Be("""
            v
            === hidden ===
             ok a
            === hidden ===
            === screen: cursor at row 1, column 12 ===
            |v1.2; ok ab
            === end: waiting ===

            """);

    [Fact]
    public void The_terminal_answers_a_question_about_the_cursor() =>
        Play("", Print("ab\e[6n"), Echo).Should().StartWith("ab<ESC>[6n<ESC>[1;3R\n");

    [Fact]
    public void Trace_records_each_instruction() =>
        Play("trace", Halt(0)).Should().StartWith("""
            === trace ===
            PC=0x80000000 RAW=0x001002B7  [M]  lui  [x5 := 0x00100000]
            PC=0x80000004 RAW=0x00000313  [M]  addi
            """);

    [Fact]
    public void The_instruction_limit_is_a_power_cut() =>
        Play("max-instructions 5", Print("abc"), Spin)
            .Should().Be("ab\n=== end: stopped at the instruction limit ===\n");

    [Fact]
    public void Halt_on_trap_fails_the_script() =>
        FailureOf("halt-on-trap", [0]).Should().Contain("the guest trapped.");

    private static string FailureOf(string steps, params uint[][] program) =>
        Assert.Throws<SessionException>(() => Play(steps, program)).Message;
}
