using Ccc.Emulator;
using Ccc.Terminal;
using Ccc.Testing.Live;

namespace Ccc.Web;

/// <summary>One program from its start until it is restarted: the machine, its pace, its keys and its screen.</summary>
internal sealed class Visit : IDisposable
{
    /// <summary>The instructions spent on tidying a script: about a second's worth.</summary>
    private const long TidyingBudget = 30_000_000;

    /// <summary>A busy guest runs far slower than its clock here: the usual 100 ms could take seconds.</summary>
    private const long KeyWaitMilliseconds = 1;
    private const long KeyWait = KeyWaitMilliseconds * Machine.InstructionsPerSecond / 1000;

    private readonly Boot _boot;
    private readonly TraceExcerpt? _trace;
    private readonly Machine _machine;
    private readonly Pacer _pacer;
    private readonly Recording _recording;
    private readonly KeyQueue _keys;
    private readonly Display _display;
    private readonly TrapWatch _traps;
    private bool _isStale = true;

    /// <exception cref="LoadException">The program or the disk is unusable.</exception>
    public Visit(Boot boot, bool trace)
    {
        boot.CheckDisk();
        _boot = boot;
        _trace = trace ? new TraceExcerpt() : null;
        _machine = new Machine(LiveOptions() with { Trace = _trace });
        _machine.Output = _ => _isStale = true;
        _pacer = new Pacer(new Driver(_machine), TimeProvider.System);
        _recording = new Recording(_machine, boot.Terminal);
        _keys = new KeyQueue(_machine, bytes => _recording.Send(bytes, _pacer.NeedsKey));
        _display = new Display(_recording.Terminal);
        _traps = new TrapWatch(_machine);
        _machine.Observe(_traps);
    }

    private bool HasEnded => _machine.IsHalted || _traps.Fatal is not null;

    /// <summary>Returns how soon to step again, as <see cref="Pacer.Run"/> does.</summary>
    public TimeSpan Step()
    {
        if (HasEnded)
        {
            return Timeout.InfiniteTimeSpan;
        }

        var wait = _pacer.Run();
        _isStale |= HasEnded;
        return _keys.SendNext() ? TimeSpan.Zero : wait;
    }

    public void Invalidate()
    {
        _display.Invalidate();
        _isStale = true;
    }

    /// <summary>Sends the page what has changed, if anything has.</summary>
    public void Draw()
    {
        if (!_isStale)
        {
            return;
        }

        _isStale = false;
        _display.SendFrame();
        if (_traps.Fatal is { } trap)
        {
            Page.ShowTrap(trap, _machine.DumpRegisters());
        }
        else if (_machine.IsHalted)
        {
            Page.ShowHalt(_machine.ExitCode, _trace?.ToString() ?? "");
        }
    }

    public void Type(byte[] bytes)
    {
        // The time spent waiting passes in the guest before the keys arrive.
        Step();
        _keys.Type(bytes);
    }

    public void Press(string name) => Type(Keys.TryGetBytes(name, out var bytes, _recording.KeyModes) ? bytes : []);

    public void Paste(string text)
    {
        // The bundled system takes brackets without having asked for them. Only a tab needs them there.
        var needsBrackets = _boot.IsBundledSystem && text.Contains('\t', StringComparison.Ordinal);
        Step();
        _keys.Paste(text, _recording.KeyModes.Enter, inBrackets: needsBrackets || _recording.Terminal.BracketedPaste);
    }

    public string WriteScript()
    {
        // Unless a key was forced on the guest, the wait made no difference, and the script need not mention it.
        var wasForced = _keys.LongestWait >= KeyWait;
        var replays = new Replays(_recording, _boot.Terminal, wasForced ? LiveOptions : _boot.Options);
        var (steps, isFaithful) = new ScriptWriter(_recording, replays.Boot, TidyingBudget).Write();
        var warning = isFaithful ? "" : "# A replay may not print quite what the page showed.\n";
        var keyWait = wasForced ? $"key-wait {KeyWaitMilliseconds}ms\n" : "";
        return warning + _boot.Settings() + keyWait + steps;
    }

    public void Dispose()
    {
        _machine.Dispose();
        _trace?.Dispose();
        _boot.Disk?.Release();
    }

    private MachineOptions LiveOptions() => _boot.Options() with { KeyWait = KeyWait };
}
