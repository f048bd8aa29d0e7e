using System.Text;
using Ccc.Emulator;
using Ccc.Emulator.Tests.Rigs;
using Ccc.Testing;
using Ccc.Testing.Live;

namespace Ccc.Cli.Tests;

public sealed class RecordCommandTests : IDisposable
{
    private const long Millisecond = Machine.InstructionsPerSecond / 1000;

    private readonly TempFolder _folder = new();

    private string Script => _folder.PathOf("new/test.keys");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Lines_at_the_prompt_become_commands_and_the_new_test_passes()
    {
        var result = Cli.WithInput("echo one\necho $ two\nexit 3\n").Invoke("record", Script);

        result.ExitCode.Should().Be(0, result.Error);
        File.ReadAllText(Script).Should().Be("$ echo one\n$ echo $ two\n$ exit 3\n");
        File.ReadAllText(_folder.PathOf("new/test.verified.txt")).Should().Contain("$ echo one\none\n");
        Cli.Run("test", Script).Output.Should().EndWith("1 passed, 0 failed\n");
    }

    [Fact]
    public void On_a_terminal_enter_is_a_line_feed_replies_are_dropped_and_control_bracket_ends_it()
    {
        var clock = new ManualClock();
        var keys = Typing(clock, "a", "b\r", "\e[12;1R", "\e[C\e[C", " \"x", "\x1D", "never");

        var result = new Cli { Input = keys, IsTerminal = true, Clock = clock }
            .Invoke("record", Script, _folder.Elf(TinyGuest.Echo), "--memory", "1");

        result.ExitCode.Should().Be(0, result.Error);
        File.ReadAllLines(Script).Should().Equal(
            "program ../guest.elf", "memory 1", "type ab", "press Enter Right*2", "type \" \\\"x\"", "screen");
        Cli.Run("test", Script).ExitCode.Should().Be(0);
    }

    [Fact]
    public void On_virt_a_terminal_sends_CR_and_the_script_says_so()
    {
        var clock = new ManualClock();
        var keys = Typing(clock, "a\r\n", "\eb", "\eOA\e[A", "\x1D");

        var result = new Cli { Input = keys, IsTerminal = true, Clock = clock }.Invoke(
            "record", Script, _folder.Elf([.. TinyGuest.Print("\e[?1h"), .. TinyGuest.Echo]), "--board", "virt");

        result.Output.Should().Contain("a\r\n");
        File.ReadAllLines(Script)[1..].Should().Equal(
            "board virt", "enter cr", "type a", "press Enter Ctrl+J Alt+B Up", "type \"\\e[A\"", "screen");
        File.ReadAllText(_folder.PathOf("new/test.verified.txt")).Should().Contain("a\n<ESC>b<ESC>OA<ESC>[A");
    }

    [Fact]
    public void A_key_that_is_a_sequence_stays_whole_at_the_prompt()
    {
        Cli.WithInput("\e[A\necho a\n\e[A\n").Invoke("record", Script);

        File.ReadAllLines(Script).Should().Equal("press Up Enter", "$ echo a", "press Up Enter");
    }

    [Fact]
    public void An_existing_script_is_replaced_only_by_force()
    {
        _folder.Write("new/test.keys", "# precious\n");

        var refused = Cli.Run("record", Script, "hello");

        (refused.ExitCode, File.ReadAllText(Script)).Should().Be((1, "# precious\n"));
        refused.Error.Should().Contain("--force");
        Cli.Run("record", "--force", Script, "hello").ExitCode.Should().Be(0);
        File.ReadAllText(Script).Should().Be("program hello\n");
    }

    [Fact]
    public void A_name_that_ccc_test_would_not_find_is_refused() =>
        Cli.Run("record", _folder.PathOf("test.txt")).ExitCode.Should().Be(2);

    [Fact]
    public void Snake_keeps_the_sleeps_between_its_turns_and_no_others() =>
        Record("snake", (700, " "), (300, "s"), (10, "s"), (240, "a"), (400, "q"), (200, "")).Should().MatchRegex(
            @"\Apress Space\nsleep 3\d\dms\ntype ss\nsleep 2\d\dms\ntype a\nsleep [34]\d\dms\ntype q\n\z");

    [Fact]
    public void Time_spent_thinking_at_the_shell_leaves_no_sleep() =>
        Record("os", (900, "e"), (150, "cho hj"), (300, "\x7F"), (90, "i\n"), (2000, "echo ü\n"), (500, ""))
            .Should().Be("type echo hj\npress Backspace\ntype i\npress Enter\n$ echo ü\n");

    [Fact]
    public void A_command_that_outlasts_the_default_timeout_raises_it() =>
        Record("os", (100, "sleep 40\n"), (41_000, "")).Should().MatchRegex(@"\Atimeout \d\ds\n\$ sleep 40\n\z");

    [Fact]
    public void An_interrupt_keeps_the_sleep_that_decided_how_far_a_command_got() =>
        Record("os", (100, "sleep 1; echo a; sleep 1; echo b\n"), (1500, "\x03"), (100, ""))
            .Should().MatchRegex(@"\A\$ sleep 1; .*\nsleep 1\.\d+s\npress Ctrl\+C\n\z");

    [Fact]
    public void A_recording_too_long_to_replay_still_gives_a_script()
    {
        var options = new MachineOptions { Program = new ElfBuilder().Text(TinyGuest.Echo).Build() };
        using var machine = new Machine(options);
        var recording = new Recording(machine);
        Run(machine, 30);
        recording.Send("k"u8, wasIdle: false);
        Run(machine, 5);

        var written = new ScriptWriter(recording, () => Session.Boot(options), budget: 0).Write();

        written.Should().Be(("sleep 30ms\ntype k\nsleep 5ms\nscreen\n", false));
    }

    private static void Run(Machine machine, int milliseconds)
    {
        for (var end = machine.Time + (milliseconds * Millisecond); machine.Time < end && !machine.IsHalted;)
        {
            machine.Run(end - machine.Time);
        }
    }

    private static Trickle Typing(ManualClock clock, params string[] chunks) => new(chunks.Select(chunk =>
    {
        clock.Now += TimeSpan.FromMilliseconds(2);
        return Encoding.UTF8.GetBytes(chunk);
    }));

    /// <summary>Types each text after a pause, as a person would, and returns the steps of the script.</summary>
    private static string Record(string program, params (int Pause, string Text)[] typing)
    {
        MachineOptions Options() =>
            new() { Program = BundledSystem.Program(program), Disk = BundledSystem.FreshDisk() };
        using var machine = new Machine(Options());
        var recording = new Recording(machine);
        foreach (var (pause, text) in typing)
        {
            Run(machine, pause);
            recording.Send(Encoding.UTF8.GetBytes(text), machine.IsStuck);
        }

        var (steps, isFaithful) = new ScriptWriter(recording, () => Session.Boot(Options()), int.MaxValue).Write();
        isFaithful.Should().BeTrue(steps);
        return steps;
    }
}
