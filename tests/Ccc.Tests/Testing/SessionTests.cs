using System.Text.RegularExpressions;
using Ccc.Testing.Tests.Scripts;

namespace Ccc.Testing.Tests;

/// <summary>The C# API, and the steps that need a real shell, on the bundled system.</summary>
public class SessionTests
{
    [Theory]
    [InlineData("echo one; echo two", "one\ntwo\n")]
    [InlineData("printf 'no newline'", "no newline")]
    [InlineData("printf '$ '; echo not yet", "$ not yet\n")]
    [InlineData("", "")]
    public void Run_returns_only_what_the_command_printed(string command, string expected)
    {
        using var guest = Session.Boot();

        guest.Run(command).Should().Be(expected);
    }

    [Fact]
    public void Files_are_on_the_disk_and_scripts_among_them_run()
    {
        var options = new SessionOptions { Files = { ["/opt/hi"] = "#!/bin/sh\necho $1"u8.ToArray() } };
        using var guest = Session.Boot(options);

        guest.Run("/opt/hi there").Should().Be("there\n");
    }

    [Fact]
    public void A_wait_stops_the_guest_at_the_end_of_its_match()
    {
        using var guest = Session.Boot();
        guest.Enter("seq 10 99");

        guest.WaitFor("42");

        guest.Output.Should().EndWith("41\r\n42");
    }

    [Fact]
    public void A_message_that_a_guard_has_reported_does_not_fail_the_next_step()
    {
        using var guest = Session.Boot();
        guest.FailOn("42");
        guest.Invoking(each => each.Run("echo $((6 * 7)) $((6 * 7))")).Should().Throw<SessionException>();

        guest.Run("echo next").Should().Be("next\n");
    }

    [Fact]
    public void Typing_and_waiting_drive_a_program()
    {
        using var guest = Session.Boot();

        guest.Enter("read name; echo \"hello, $name\"; exit 4");
        guest.Type("worlx");
        guest.ExitCode.Should().BeNull();
        guest.Press("Backspace", "d", "Enter");
        guest.WaitFor(new Regex("hello, [a-z]+"));

        guest.WaitForHalt().Should().Be(4);
        guest.Screen.Split('\n')[1..3].Should().Equal("world", "hello, world");
        guest.Output.Should().Contain("worlx\b \bd");
    }

    [Fact]
    public void A_clone_shares_neither_memory_nor_disk()
    {
        using var guest = Session.Boot();
        guest.Run("x=1; echo 1 >/tmp/f");
        using var clone = guest.Clone();

        clone.Run("x=2; echo 2 >/tmp/f; exit");
        guest.Instructions.Should().BeLessThan(clone.Instructions);

        guest.Run("read f </tmp/f; echo $x $f").Should().Be("1 1\n");
    }

    [Fact]
    public void A_script_s_disk_keeps_its_writes_over_a_reboot_and_its_file_never_changes()
    {
        using var folder = new TempFolder();
        var image = folder.Write("disk.img", BundledSystem.Disk.ToArray());
        var first = Session.FromScript(folder.Write("x.keys", "disk disk.img\n$ echo kept >/tmp/f; exit\nreboot"));
        using var clone = first.Clone();
        first.Dispose();

        clone.Run("read f </tmp/f; echo $f; exit").Should().Be("kept\n");

        File.ReadAllBytes(image).AsSpan().SequenceEqual(BundledSystem.Disk.Span).Should().BeTrue();
        first.Invoking(gone => gone.Reboot()).Should().Throw<ObjectDisposedException>();
    }

    [Fact]
    public void Around_commands_hide_and_show_act_at_the_prompt()
    {
        using var folder = new ScriptFolder();

        folder.Golden("$ echo a\nhide\n$ echo b\nshow\n$ echo c").Should().Be("""
            $ echo a
            a

            === hidden ===
            $ echo c
            c
            $<SP>
            === end: at the prompt ===

            """);
    }

    [Fact]
    public void A_command_that_never_returns_fails_with_the_screen()
    {
        using var guest = Session.Boot();

        guest.Invoking(stuck => stuck.Run("echo reading; read x"))
            .Should().Throw<SessionException>().WithMessage("waited for the prompt \"$ \"*\n|reading\npc: *0x* in *");
    }

    [Fact]
    public void A_program_that_cannot_be_loaded_is_a_session_exception() =>
        FluentActions.Invoking(() => Session.Boot(new SessionOptions { Program = "gone.elf" }))
            .Should().Throw<SessionException>().WithMessage("gone.elf: no such file");
}
