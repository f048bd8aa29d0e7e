using static Ccc.Testing.Tests.Scripts.ScriptFolder;
using static Ccc.Tests.Support.TinyGuest;

namespace Ccc.Testing.Tests.Scripts;

/// <summary>What a script can say about the keyboard and the screen.</summary>
public sealed class TerminalSettingsTests : IDisposable
{
    private readonly ScriptFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Enter_can_be_a_carriage_return() =>
        Play("enter cr\nprompt /.\\r?/\n$ a\npress Enter Ctrl+J\ntype \"\\n.\"", Print(">"), Echo)
            .Should().StartWith(">a<CR>\n<LF>\n.");

    [Fact]
    public void A_guest_that_ignores_a_line_feed_gets_advice() =>
        FluentActions.Invoking(() => Play("timeout 5ms\n$ a", Print("$ "), Echo))
            .Should().Throw<SessionException>().WithMessage("*add the setting: enter cr*");

    [Fact]
    public void Arrows_follow_the_mode_that_the_guest_has_chosen_when_it_reads_them() =>
        Play("press Up\ntype \"\\e[A\"\npress Esc [ ? 1 l Home", Pause, Print("\e[?1h"), Echo)
            .Should().StartWith("<ESC>[?1h<ESC>OA<ESC>[A<ESC>[?1l<ESC>[H\n");

    [Fact]
    public void The_size_holds_for_screens_and_questions_and_after_a_reboot() =>
        Play("size 10x2\nreboot\nhide\nscreen", Print("0123456789abcdefghijABC"), SleepForEver)
            .Should().Contain("cursor at row 2, column 4 ===\n|abcdefghij\n|ABC\n");

    [Theory]
    [InlineData("", "ab")]
    [InlineData("key-wait 1ms", "akb")]
    public void A_busy_guest_gets_its_key_after_the_key_wait(string setting, string expected)
    {
        uint[] echoIfThere = [.. Echo[..3], 0x00030663, .. Echo[4..6]]; // beqz t1, .+12

        Play($"{setting}\ntype k", Print("a"), Pause, echoIfThere, Print("b"), Echo).Should().StartWith(expected);
    }

    [Fact]
    public void Continuation_lines_finish_a_command_and_the_run_ends_at_its_prompt() =>
        _folder.Golden("$ cat <<EOF; sleep 1\n>   two\n>\n> EOF")
            .Should().Be("$ cat <<EOF; sleep 1\n>   two\n><SP>\n> EOF\n  two\n\n$<SP>\n=== end: at the prompt ===\n");

    [Fact]
    public void The_API_reaches_every_setting()
    {
        var program = _folder.Files.Write("echo.elf", Elf(Echo));
        var options = new SessionOptions { Program = program }.With("enter", "cr").With("size", "4x1");
        using var guest = Session.Boot(options.With("board", "virt").With("halt-on-trap"));

        guest.Press("a", "Enter", "b");
        guest.Settle();

        (guest.Output, guest.Screen).Should().Be(("a\rb", "b\n"));
    }

    [Fact]
    public void The_API_refuses_a_setting_that_is_unknown_wrong_or_idle()
    {
        var options = new SessionOptions();

        options.Invoking(o => o.With("memroy", "1")).Should().Throw<ArgumentException>().WithMessage("*\"memory\"?");
        options.Invoking(o => o.With("memory", "0")).Should().Throw<ArgumentException>().WithMessage("memory: *");
        options.Invoking(o => Session.Boot(o.With("virtio", "legacy")))
            .Should().Throw<SessionException>().WithMessage("virtio needs board virt.");
    }
}
