using Ccc.Disk;
using Ccc.Emulator;
using Ccc.Testing;
using Ccc.Testing.Guest;
using Ccc.Testing.Live;
using Ccc.Testing.Sessions;

namespace Ccc.Web;

/// <summary>
/// One program from its start until the visitor chooses another: the machine, its pace and its screen.
/// </summary>
internal sealed class Visit : IDisposable
{
    /// <summary>The browser's runtime cannot run the compiler's code, and has no thread to compile on.</summary>
    public const EngineKind Engine = EngineKind.Interpreter;

    /// <summary>The instructions spent on tidying a script: about a second's worth.</summary>
    private const long TidyingBudget = 30_000_000;

    private readonly GuestImage _program;
    private readonly byte[]? _disk;
    private readonly TraceExcerpt? _trace;
    private readonly Machine _machine;
    private readonly Pacer _pacer;
    private readonly Recording _recording;
    private readonly Display _display;
    private bool _isStale = true;

    /// <exception cref="LoadException">The program or the disk is unusable.</exception>
    public Visit(GuestImage program, byte[]? disk, bool trace)
    {
        (_program, _disk) = (program, disk);
        _trace = trace ? new TraceExcerpt() : null;
        var options = FreshOptions() with { Trace = _trace };
        CheckDisk(options.Disk);
        _machine = new Machine(options) { Output = _ => _isStale = true };
        _recording = new Recording(_machine);
        _display = new Display(_recording.Terminal);
        _pacer = new Pacer(_machine, _machine.Run, TimeProvider.System);
    }

    /// <summary>Returns how soon to step again, as <see cref="Pacer.Run"/> does.</summary>
    public TimeSpan Step()
    {
        if (_machine.IsHalted)
        {
            return Timeout.InfiniteTimeSpan;
        }

        var wait = _pacer.Run();
        if (_isStale)
        {
            _isStale = false;
            _display.Refresh();
        }

        if (_machine.IsHalted)
        {
            Page.ShowHalt(_machine.ExitCode, _trace?.ToString() ?? "");
        }

        return wait;
    }

    public void Send(byte[] keys)
    {
        // The time spent waiting passes in the guest before the keys arrive.
        Step();
        if (!_machine.IsHalted)
        {
            _recording.Send(keys, _pacer.NeedsKey);
        }
    }

    public string WriteScript()
    {
        var writer = new ScriptWriter(_recording, () => Session.Boot(FreshOptions()), TidyingBudget);
        var (steps, isFaithful) = writer.Write();
        var warning = isFaithful ? "" : "# A replay may not print quite what the page showed.\n";
        var program = _program.Name == MachineSetup.System ? "" : $"program {StepText.Argument(_program.Name)}\n";
        return warning + program + steps;
    }

    public void Dispose()
    {
        _machine.Dispose();
        _trace?.Dispose();
    }

    private static void CheckDisk(Medium? disk)
    {
        try
        {
            _ = disk is null ? null : FileSystem.Open(new MediumStore(disk));
        }
        catch (DiskException error)
        {
            throw new LoadException("the disk", error.Message);
        }
    }

    private MachineOptions FreshOptions() =>
        new() { Program = _program, Disk = _disk is null ? null : MemoryMedium.CopyOnWrite(_disk), Engine = Engine };
}
