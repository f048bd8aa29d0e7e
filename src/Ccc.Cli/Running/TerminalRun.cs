using System.Text;
using System.Text.RegularExpressions;
using Ccc.Emulator;
using Ccc.Emulator.Debugging;
using Ccc.Testing.Live;

namespace Ccc.Cli.Running;

/// <summary>
/// Runs a machine for a person at a terminal, in step with the wall clock, until it stops or they quit.
/// </summary>
internal sealed partial class TerminalRun(Machine machine, Func<long, StopReason> run, GuestOutput output, Host host)
{
    private const byte Quit = 0x1D; // Ctrl+]
    private const byte Interrupt = 0x03; // Ctrl+C

    /// <summary>Someone who presses Ctrl+C this many times in a row is looking for the way out.</summary>
    private const int InterruptsBeforeHint = 3;

    private readonly Pacer _pacer = new(machine, run, host.Clock);
    private readonly InputReader _reader = new(host.Input);
    private int _interrupts;
    private bool _hasQuit;

    public Recording? Recording { get; init; }

    public GdbServer? Debugger { get; init; }

    /// <summary>Returns why the machine stopped, which is <see cref="StopReason.Paused"/> if the person quit.</summary>
    public StopReason Run()
    {
        using var raw = host.EnterRawMode(() => output.TidyTerminal(machine.IsHalted));
        Debugger?.WhileHeld = StayWithDebugger;
        var wait = Advance();
        while (_pacer.Stop is null && !_hasQuit)
        {
            var keys = _reader.Read(wait).ToArray();

            // The time spent waiting passes in the guest before the keys arrive.
            wait = Advance();
            Take(keys);
            if (keys.Length > 0)
            {
                wait = Advance();
            }
        }

        return _pacer.Stop ?? StopReason.Paused;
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
        var quit = keys.IndexOf(Quit);
        _hasQuit |= quit >= 0 || _reader.HasEnded;
        if (!keys.IsEmpty)
        {
            Send(quit < 0 ? keys : keys[..quit]);
        }
    }

    private void Send(Span<byte> keys)
    {
        _interrupts = keys.ContainsAnyExcept(Interrupt) ? 0 : _interrupts + keys.Length;
        if (_interrupts == InterruptsBeforeHint)
        {
            host.Error.WriteLine("\nccc: Ctrl+C goes to the guest. Ctrl+] quits.");
        }

        // Enter is a line feed, as it is in scripts and in the browser.
        keys.Replace((byte)'\r', (byte)'\n');
        if (Recording is null)
        {
            machine.Send(keys);
            return;
        }

        // The recording has answered the guest's queries already, as the replay will.
        Recording.Send(Encoding.Latin1.GetBytes(Reply().Replace(Encoding.Latin1.GetString(keys), "")), _pacer.NeedsKey);
    }
}
