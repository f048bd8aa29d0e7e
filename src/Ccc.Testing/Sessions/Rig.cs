using Ccc.Emulator;
using Ccc.Terminal;
using Ccc.Testing.Goldens;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Sessions;

/// <summary>
/// A machine wired to a terminal and a transcript, and the loops that run it until something happens.
/// Every loop counts virtual time in fixed steps, so where it stops is the same on every host.
/// </summary>
internal sealed class Rig : IDisposable
{
    /// <summary>How often a condition that no output byte announces is looked at: each virtual millisecond.</summary>
    private const long Slice = Machine.InstructionsPerSecond / 1000;

    /// <summary>A guest that has printed nothing for this long has settled.</summary>
    private const long QuietTime = 100 * Slice;

    private readonly MachineOptions _options;
    private readonly SharedDisk _disk;
    private readonly List<Pattern.TextPattern> _forbidden = [];
    private Pattern.TextPattern? _violated;
    private Pattern.TextPattern? _awaitedText;
    private bool _isTyping;
    private int _repliesBehindKeys;
    private long _quietSince;
    private StopReason? _stop;
    private bool _isDisposed;

    /// <param name="options">The machine to build.</param>
    /// <param name="trace">Whether its trace goes into the transcript.</param>
    /// <param name="disk">The disk to close with the last clone of this rig, if the caller does not keep it.</param>
    public Rig(MachineOptions options, bool trace, Medium? disk)
    {
        _disk = new SharedDisk(disk);
        Transcript = new Transcript();
        _options = trace ? options with { Trace = new TraceRecorder(Transcript) } : options;
        try
        {
            Connect(new Machine(_options), NewTerminal());
        }
        catch (LoadException)
        {
            _disk.Release();
            throw;
        }
    }

    private Rig(Rig other)
    {
        Transcript = other.Transcript.Clone();
        _options = other._options;
        _disk = other._disk.Share();
        _forbidden.AddRange(other._forbidden);
        _quietSince = other._quietSince;
        _stop = other._stop;
        Mark = other.Mark;
        Timeout = other.Timeout;
        Connect(other.Machine.Clone(), other.Terminal.Clone());
    }

    public Machine Machine { get; private set; } = null!;

    public VirtualTerminal Terminal { get; private set; } = null!;

    public Transcript Transcript { get; }

    /// <summary>The offset in the output of the last match or key.</summary>
    public int Mark { get; private set; }

    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>Runs the machine for some time. A debugger puts itself in between here.</summary>
    public Func<Machine, long, StopReason> Drive { get; set; } = (machine, time) => machine.Run(time);

    public bool HasHalted => _stop == StopReason.Halted;

    /// <summary>How the guest has stopped for good, or null.</summary>
    public string? Stopped => _stop switch
    {
        null => null,
        StopReason.Halted => Endings.Halted(Machine.ExitCode),
        _ => Endings.InstructionLimit,
    };

    public bool IsWaiting => Machine.IsWaiting && Machine.PendingInput == 0;

    public bool HasSettled => _stop is not null || IsWaiting || Machine.Time - _quietSince >= QuietTime;

    private int UnreadKeys => Math.Max(0, Machine.PendingInput - _repliesBehindKeys);

    public static VirtualTerminal NewTerminal() => new() { TranslateNewlines = true };

    public Rig Clone()
    {
        ObjectDisposedException.ThrowIf(_isDisposed, typeof(Session));
        return new Rig(this);
    }

    public void Dispose()
    {
        if (!_isDisposed)
        {
            _isDisposed = true;
            Machine.Dispose();
            _disk.Release();
        }
    }

    public void FailOn(Pattern.TextPattern text) => _forbidden.Add(text);

    /// <summary>Returns when the guest has read the last of these bytes. Each has the whole timeout.</summary>
    public void Type(ReadOnlySpan<byte> bytes)
    {
        Mark = Transcript.Length;
        _repliesBehindKeys = 0;
        Machine.Send(bytes);
        _isTyping = true;
        try
        {
            while (UnreadKeys is > 0 and var unread)
            {
                RunUntil(() => UnreadKeys < unread, "the guest to read a key");
            }
        }
        finally
        {
            _isTyping = false;
        }

        _quietSince = Machine.Time;
    }

    public void WaitFor(Pattern pattern)
    {
        var searched = -1;
        var end = -1;
        _awaitedText = pattern as Pattern.TextPattern;
        try
        {
            RunUntil(Matches, pattern.ToString()!);
        }
        finally
        {
            _awaitedText = null;
        }

        Mark += end;

        bool Matches()
        {
            var window = Transcript.Bytes[Mark..];
            end = window.Length > searched ? pattern.Find(window, Math.Max(0, searched)) : -1;
            searched = window.Length;
            return end >= 0;
        }
    }

    public void Sleep(TimeSpan duration)
    {
        var end = Machine.Time + Durations.ToMachineTime(duration);
        while (_stop is null && Machine.Time < end)
        {
            Advance(Math.Min(QuietTime, end - Machine.Time));
        }
    }

    public void RunUntil(Func<bool> isDone, string awaited)
    {
        var deadline = Machine.Time + Durations.ToMachineTime(Timeout);
        while (!isDone())
        {
            var obstacle = Stopped is { } stopped ? $"the guest {stopped}"
                : Machine.IsStuck ? "the guest is asleep with no timer set"
                : Machine.Time >= deadline ? $"timed out after {Durations.Format(Timeout)} of virtual time"
                : null;
            if (obstacle is not null)
            {
                throw Failure($"waited for {awaited}, but {obstacle}.");
            }

            Advance(Math.Min(Slice, deadline - Machine.Time));
        }
    }

    /// <summary>Cuts the power, and starts a new machine on the same disk with an empty screen.</summary>
    public void Reboot()
    {
        ObjectDisposedException.ThrowIf(_isDisposed, typeof(Session));
        Record(new TranscriptEvent.Reboot(Transcript.Length, Stopped));
        using var old = Machine;
        Connect(new Machine(_options with { Disk = old.Disk }), NewTerminal());
        Mark = Transcript.Length;
        _quietSince = 0;
        _stop = null;
    }

    public void Record(TranscriptEvent next)
    {
        Transcript.Add(next);
        CheckSize();
    }

    public string Describe(ulong pc) => Machine.SymbolAt(pc) is { } symbol ? $"0x{pc:X8} in {symbol}" : $"0x{pc:X8}";

    public SessionException Failure(string cause) =>
        new(cause, new GuestState(ScreenShot.Of(Terminal), Describe(Machine.Pc)));

    private void Connect(Machine machine, VirtualTerminal terminal)
    {
        Machine = machine;
        Terminal = terminal;
        machine.Output = OnOutput;
        terminal.Reply = bytes =>
        {
            _repliesBehindKeys += bytes.Length;
            machine.Send(bytes);
        };
    }

    private void Advance(long time)
    {
        // The guest's RAM is native memory, which is gone by then.
        ObjectDisposedException.ThrowIf(_isDisposed, typeof(Session));
        var reason = Drive(Machine, time);
        if (reason is StopReason.Halted or StopReason.InstructionLimit)
        {
            _stop = reason;
        }

        if (_violated is { } text)
        {
            _violated = null;
            throw Failure($"the guest printed {text}, which fail-on forbids.");
        }

        if (reason == StopReason.Trapped)
        {
            throw Failure($"the guest trapped.\n{Machine.DumpRegisters().TrimEnd()}");
        }

        CheckSize();
    }

    private void CheckSize()
    {
        if (Transcript.IsFull)
        {
            throw Failure($"the transcript passed the limit of {Limits.TranscriptBytes / Limits.MiB} MiB.");
        }
    }

    private void OnOutput(byte value)
    {
        Transcript.Append(value);
        Terminal.Write(value);
        _quietSince = Machine.Time;
        foreach (var text in _forbidden)
        {
            _violated ??= text.Ends(Transcript.Bytes) ? text : null;
        }

        var answersLastKey = _isTyping && UnreadKeys == 0;
        if (_isTyping && !answersLastKey)
        {
            Mark = Transcript.Length;
        }

        var isAwaited = _awaitedText?.Ends(Transcript.Bytes[Mark..]) == true;
        if (answersLastKey || isAwaited || _violated is not null || Transcript.IsFull)
        {
            Machine.Pause();
        }
    }
}
