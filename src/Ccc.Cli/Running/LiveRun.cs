using System.Text;
using System.Text.RegularExpressions;
using Ccc.Emulator;
using Ccc.Emulator.Debugging;

namespace Ccc.Cli.Running;

/// <summary>
/// Runs a machine for a person at a terminal, or a program that acts as one, until it stops or they quit. Keys go in
/// as they come, and the guest keeps step with the wall clock.
/// </summary>
internal sealed partial class LiveRun(Driver driver, Setup setup, GuestOutput output, Host host, LiveStyle style)
{
    private const byte Interrupt = 0x03; // Ctrl+C

    /// <summary>Someone who presses Ctrl+C this many times in a row is looking for the way out.</summary>
    private const int InterruptsBeforeHint = 3;

    // Graders act on each read of the output, and expect a prompt and a later program's text in different ones.
    private readonly Pacer _pacer = new(driver, host.Clock)
    {
        RunsAhead = style.RunsAhead,
        SkipsSleep = style.SkipsSleep,
        BetweenSlices = style.IsAlwaysLive ? output.Flush : null,
    };

    private readonly InputReader _reader = new(host.Input);
    private int _interrupts;
    private bool _isEscaped;
    private bool _hasQuit;

    public Recording? Recording { get; init; }

    public GdbServer? Debugger { get; init; }

    /// <summary>Guests for <c>virt</c> are written for QEMU, which passes on the terminal's carriage return.</summary>
    public static EnterKey EnterFor(Setup setup) =>
        setup.Enter ?? (setup.Machine.Board == BoardKind.Virt ? EnterKey.Cr : EnterKey.Lf);

    /// <summary>Returns why the machine stopped, which is <see cref="StopReason.Paused"/> if the person quit.</summary>
    public StopReason Run()
    {
        using var raw = host.InputIsTerminal
            ? host.EnterRawMode(() => output.TidyTerminal(driver.Machine.IsHalted))
            : null;
        Debugger?.WhileHeld = StayWithDebugger;
        var wait = Advance();
        while (driver.Stop is null && !_hasQuit)
        {
            if (_reader.HasEnded && wait == Timeout.InfiniteTimeSpan)
            {
                return StopReason.Waiting;
            }

            Thread.Sleep(_reader.HasEnded ? wait : TimeSpan.Zero);
            var keys = _reader.Read(wait).ToArray();

            // The time spent waiting passes in the guest before the keys arrive.
            wait = Advance();
            Take(keys);
            if (keys.Length > 0)
            {
                wait = Advance();
            }
        }

        return driver.Stop ?? StopReason.Paused;
    }

    /// <summary>What a terminal sends by itself when asked for its cursor, status, identity or size.</summary>
    [GeneratedRegex(@"\e\[(\??\d+;\d+(;\d+)?R|0n|\?[\d;]+c|8;\d+;\d+t)")]
    private static partial Regex Reply();

    private TimeSpan Advance()
    {
        var wait = _pacer.Run();
        output.Flush();

        // A debugger is heard only when the machine is run, so it is run often.
        var isLong = wait == Timeout.InfiniteTimeSpan || wait > GdbServer.LongestBlock;
        return Debugger is not null && isLong ? GdbServer.LongestBlock : wait;
    }

    private bool StayWithDebugger()
    {
        output.Flush();
        Take(_reader.Read(TimeSpan.Zero));
        return !_hasQuit;
    }

    private void Take(Span<byte> keys)
    {
        var forGuest = new List<byte>();
        foreach (var key in keys)
        {
            var wasEscaped = _isEscaped;
            _isEscaped = !wasEscaped && key == style.Escape;
            _hasQuit |= key == style.Quit && (wasEscaped || style.Escape is null);
            if (_hasQuit)
            {
                break;
            }

            if (wasEscaped && key != style.Escape)
            {
                host.Error.WriteLine(
                    $"\nccc: there is no monitor. {style.HowToQuit} quits, and Ctrl+A twice sends one.");
            }
            else if (!_isEscaped)
            {
                forGuest.Add(key);
            }
        }

        _hasQuit |= _reader.HasEnded && host.InputIsTerminal;
        if (forGuest.Count > 0)
        {
            Send(forGuest.ToArray());
        }
    }

    private void Send(Span<byte> keys)
    {
        _interrupts = keys.ContainsAnyExcept(Interrupt) ? 0 : _interrupts + keys.Length;
        if (_interrupts == InterruptsBeforeHint && host.InputIsTerminal)
        {
            host.Error.WriteLine($"\nccc: Ctrl+C goes to the guest. {style.HowToQuit} quits.");
        }

        if (EnterFor(setup) == EnterKey.Lf)
        {
            keys.Replace((byte)'\r', (byte)'\n');
        }

        if (Recording is null)
        {
            driver.Machine.Send(keys);
            return;
        }

        // The recording has answered the guest's queries already, as the replay will.
        Recording.Send(Encoding.Latin1.GetBytes(Reply().Replace(Encoding.Latin1.GetString(keys), "")), _pacer.NeedsKey);
    }
}
