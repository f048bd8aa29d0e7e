using Ccc.Testing;
using Ccc.Testing.Suites;

namespace Ccc.Conformance.Tests.Sources;

/// <summary>What a failure says about a guest that has debug information.</summary>
public sealed class ReportTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void A_panic_names_the_line_that_dereferenced(int xlen) =>
        Test("fail-on panic\n$ n", xlen).Message.Should().Match($"""
            *which fail-on forbids: $ panic
            *
            hart 0:    running in M mode, with interrupts off
                         panic at {Faults.Name}:*
                         panic_handler at {Faults.Name}:??
            exception: load access fault at address 0x8, in M mode, * instructions ago
                         {Faults.At("load", "dereference")} (inlined)
                         {Faults.At("twice", "inner inlined call")} (inlined)
                         {Faults.At("leaf", "outer inlined call")}
                         {Faults.At("with_array", "call of leaf")}
                         {Faults.At("on_the_way", "call of with_array")} (inlined)
                         {Faults.At("with_large_frame", "call of on_the_way")}
                         {Faults.At("recurse", "indirect call")}
                         {Faults.At("recurse", "recursive call")} (3 times)
                         {Faults.At("main", "call of recurse")}
                         _start+0x10
            *
            debug:     ccc test *a.keys* --gdb 1234
                       gdb-multiarch *rv{xlen}-faults.elf* -ex 'target remote 127.0.0.1:1234' -ex continue*
            """);

    [Fact]
    public void A_hang_shows_where_the_hart_waits_and_no_system_call() => Test("$ e\n$ w").Message
        .Should().Match($"*\nhart 0:    asleep in M mode*\n*  {Faults.At("leaf", "sleep")}\n*")
        .And.NotContain("exception:");

    [Theory]
    [InlineData("c", "trapped with no handler: load access fault at address 0x8, in load", "dereference")]
    [InlineData("s", "trapped with no handler: environment call from M, in main", "system call")]
    [InlineData("p", "trapped with no handler: instruction access fault*, called from recurse", "indirect call")]
    [InlineData("f", "faults in its trap handler for ever, after load access fault*, in load", "dereference")]
    public void A_crash_ends_a_wait_at_once_with_its_first_trap(string key, string how, string line)
    {
        using var session = Session.Boot(new SessionOptions { Program = Faults.Elf() });

        session.Invoking(guest => guest.Run(key)).Should().Throw<SessionException>()
            .WithMessage($"waited for the prompt \"$ \", but the guest {Faults.At(how, line)}.\n*");
        session.Instructions.Should().BeLessThan(Machine.InstructionsPerSecond / 100);
    }

    [Fact]
    public void A_crash_that_no_step_waits_on_is_a_warning()
    {
        _folder.Write("a.verified.txt", "bye\n=== end: still running ===\n");
        _folder.Write("a.elf", TinyGuest.Elf(TinyGuest.Print("bye"), [0]));

        var result = ScriptTest.Run(_folder.Write("a.keys", "program a.elf\nwait bye\n"), new TestOptions());

        result.ShouldPass();
        result.Warnings.Single().Should().Match("*a.keys: the guest trapped with no handler: illegal instruction*");
    }

    [Fact]
    public void A_golden_that_differs_comes_with_the_exceptions_on_the_way()
    {
        _folder.Write("a.verified.txt", "$ ok\n=== end: waiting ===\n");

        Test("max-instructions 5000\n$ n").Message
            .Should().Match($"*the output differs*\nexception: *\n*{Faults.At("load", "dereference")}*");
    }

    [Fact]
    public void The_last_instructions_have_their_lines_operands_and_addresses() =>
        Test("disassemble 3\nhalt-on-trap\n$ c").Message.Should().Match($"""
            *
            last:      instructions, oldest first
            *  M 0x8000????  leaf+0x* ld a?, *(a?) * a? = 0x0  [0x8000????]
                         {Faults.At("load", "dereference")}
                           M 0x8000????  leaf+0x* lw a?, 8(a?) * [0x8]
            *
            """);

    [Fact]
    public void A_damaged_file_of_symbols_is_mentioned_only_when_a_test_fails()
    {
        _folder.Write("cut.elf", File.ReadAllBytes(Faults.Elf())[..100]);
        _folder.Write("a.verified.txt", "$<SP>\n=== end: at the prompt ===\n");

        Test("symbols cut.elf").ShouldPass();
        Test("symbols cut.elf\n$ w").Message.Should().Match("*leaf at *\nsymbols:   *cut.elf: truncated*");
    }

    [Fact]
    public void A_failing_case_is_named_though_a_later_one_never_ends()
    {
        const string Printed = "case 2 \"adds\": line 3 got 0x1 and wanted 0x2\n";
        var elf = _folder.Write("a.elf", TinyGuest.Elf(TinyGuest.Print(Printed), TinyGuest.SleepForEver));

        IsaTest.Run(elf, EngineKind.Interpreter).Cause.Should().Match("*a.elf: case 2 failed.\nLater, waited for a*");
    }

    [Fact]
    public void An_ISA_test_that_crashes_fails_with_its_first_trap() =>
        IsaTest.Run(_folder.Write("a.elf", TinyGuest.Elf([0x0010_0073])), EngineKind.Interpreter).Headline
            .Should().EndWith("the guest trapped with no handler: breakpoint, with the pc at 0x80000000.");

    private TestResult Test(string steps, int xlen = 64)
    {
        File.Copy(Faults.Elf(xlen), _folder.PathOf($"rv{xlen}-faults.elf"), overwrite: true);
        return ScriptTest.Run(_folder.Write("a.keys", $"program rv{xlen}-faults.elf\n{steps}\n"), new TestOptions());
    }
}
