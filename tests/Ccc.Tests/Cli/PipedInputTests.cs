using Ccc.Emulator;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Cli.Tests;

public sealed class PipedInputTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_byte_arrives_and_then_a_guest_that_only_polls_is_ended()
    {
        var bytes = Enumerable.Range(0, 20_000).Select(value => (byte)value).ToArray();

        var result = Cli.Run("--input", _folder.Write("input", bytes), _folder.Elf(TinyGuest.Echo));

        result.Bytes.Should().Equal(bytes);
        result.ExitCode.Should().Be(124);
        result.Error.Should().StartWith("ccc: input ran out and nothing can wake the guest");
    }

    [Fact]
    public void A_guest_that_polls_while_it_counts_is_left_to_finish()
    {
        uint[] countdown = [Lui(T2, 0x40_0000), Lbu(T1, T0, 5), Addi(T2, T2, -1), Beqz(T2, 2), Jump(-3)];

        Cli.Run(_folder.Elf([Lui(T0, Guests.Uart), .. countdown, .. TinyGuest.Halt(9)])).ExitCode.Should().Be(9);
    }

    [Theory]
    [InlineData("", "input ran out")]
    [InlineData("unread", "reads no input")]
    public void A_guest_that_sleeps_for_ever_is_ended(string input, string cause)
    {
        var result = Cli.WithInput(input).Invoke(_folder.Elf(Wfi, Jump(-1)));

        result.ExitCode.Should().Be(124);
        result.Error.Should().Contain(cause);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void How_a_pipe_is_chunked_changes_nothing(int size)
    {
        var input = "abcdefghij"u8.ToArray();
        string[] arguments = ["--max-instructions", "100000", _folder.Elf(Guests.Stopwatch)];
        var whole = Cli.Run(["--input", _folder.Write("input", input), .. arguments]);

        var chunked = new Cli { Input = new Trickle(input.Chunk(size)) }.Invoke(arguments);

        chunked.Bytes.Should().HaveCount(input.Length).And.Equal(whole.Bytes);
    }

    [Theory]
    [InlineData(-100, 0)]
    [InlineData(+100, 'k')]
    public void A_guest_that_never_waits_gets_its_key_after_100_ms(int offset, int expected)
    {
        var rounds = (uint)((Machine.InstructionsPerSecond / 10 / 3) + offset);
        uint[] printKey = [Lui(T0, Guests.Uart), Lbu(T1, T0, 0), Sb(T1, T0, 0)];
        var program = _folder.Elf([.. Guests.Delay(rounds), .. printKey, .. TinyGuest.Halt(0)]);

        var result = Cli.WithInput("k").Invoke(program);

        result.Bytes.Should().Equal((byte)expected);
    }

    [Theory]
    [InlineData(false, "", 0)]
    [InlineData(true, "", 1)]
    [InlineData(false, "100ms", 1)]
    [InlineData(true, "1s", 0)]
    public void A_key_is_forced_on_a_busy_program_but_not_on_a_kernel_with_interrupts_off(
        bool hasInterruptsOn, string keyWait, byte wasForced)
    {
        // It works for 300 ms, prints whether the UART has asked the PLIC for an interrupt, and then reads its keys.
        const uint SetMstatusMie = 0x30046073;
        const uint PlicPending = 0x0C00_1000;
        const uint ShiftT1RightBy10 = 0x00A35313;
        uint[] report = [Lui(T0, PlicPending), Lw(T1, T0, 0), ShiftT1RightBy10, Lui(T0, Guests.Uart), Sb(T1, T0, 0)];
        uint[] start = hasInterruptsOn ? [SetMstatusMie] : [];
        var program = _folder.Elf([.. start, .. Guests.Delay(10_000_000), .. report, .. TinyGuest.Echo]);
        string[] options = keyWait == "" ? [] : ["--key-wait", keyWait];

        var result = Cli.Run([.. options, "--input", _folder.Write("input", "ls"), program]);

        result.Bytes.Should().Equal(wasForced, (byte)'l', (byte)'s');
    }

    [Fact]
    public void Where_Enter_is_CR_it_ends_each_line_once() =>
        Cli.WithInput("a\nb\r\n\nc").Invoke("--enter", "CR", _folder.Elf(TinyGuest.Echo))
            .Output.Should().Be("a\rb\r\rc");

    [Fact]
    public void A_pipe_that_stays_open_and_silent_does_not_hang_a_guest_that_needs_no_input()
    {
        var closed = new TaskCompletionSource<byte[]>();
        var pipe = new Trickle(new[] { closed }.Select(end => end.Task.Result)) { IsPatientlyAwaited = false };

        var result = new Cli { Input = pipe }.Invoke(_folder.Elf([.. Guests.Delay(4_000_000), .. TinyGuest.Halt(9)]));

        closed.SetResult([]);
        result.ExitCode.Should().Be(9);
    }
}
