using Ccc.Emulator;
using Ccc.Emulator.Failures;
using Ccc.Emulator.Scheduling;
using Ccc.Emulator.Strict;
using Ccc.Terminal;
using Ccc.Testing.Goldens;

namespace Ccc.Testing.Sessions;

/// <summary>
/// A machine wired to a keyboard, a terminal and a transcript, and run until something happens.
/// It counts virtual time in fixed steps, so where it stops is the same on every host.
/// </summary>
internal sealed class Rig : IDisposable
{
    /// <summary>How often a condition that no output byte announces is looked at.</summary>
    private const long Slice = Driver.Millisecond;

    /// <summary>A guest that has printed nothing for this long has settled.</summary>
    private const long QuietTime = 100 * Slice;

    // How far a guest that has printed something forbidden may go on, to finish its message.
    private const long MessageTime = 1000 * Slice;
    private const int MessageBytes = 16 << 10;

    private readonly SharedDisk _disk;
    private readonly Guards _guards;
    private Driver _driver = null!;
    private Keyboard _keyboard = null!;
    private Listing? _listing;

    /// <summary>Tells whether the byte just printed ends the slice.</summary>
    private Func<bool>? _isAwaited;

    private PowerCut? _cut;
    private ulong _cuts;
    private long _quietSince;
    private long _printedAt;
    private bool _isDisposed;

    /// <param name="options">The machine to build.</param>
    /// <param name="setup">Its terminal, and whether its trace goes into the transcript.</param>
    /// <param name="disk">The disks to close with the last clone of this rig, if the caller does not keep them.</param>
    public Rig(MachineOptions options, Setup setup, IDisposable? disk)
    {
        _disk = new SharedDisk(disk);
        Setup = setup;
        Transcript = new Transcript();
        _guards = new Guards(Transcript);
        try
        {
            Connect(new Machine(Adjust(options) with { Trace = NewTrace() }), setup.NewTerminal());
        }
        catch (LoadException)
        {
            _disk.Release();
            throw;
        }
    }

    private Rig(Rig other, Seed? seed)
    {
        Setup = other.Setup;
        Transcript = other.Transcript.Clone();
        _disk = other._disk.Share();
        _guards = other._guards.Clone(Transcript);
        _quietSince = other._quietSince;
        Mark = other.Mark;
        Timeout = other.Timeout;
        Connect(other.Machine.Clone(NewTrace(), seed), other.Terminal.Clone(), other._keyboard);
        _driver.Stop = other._driver.Stop;
    }

    /// <summary>Applied to every machine of this process. Our own tests measure the guest's coverage with it.</summary>
    public static Func<MachineOptions, MachineOptions> Adjust { get; set; } = options => options;

    public Setup Setup { get; }

    public Machine Machine => _driver.Machine;

    /// <summary>The machine, for a caller that needs its RAM.</summary>
    public Machine LiveMachine => _isDisposed ? throw new ObjectDisposedException(typeof(Session).FullName) : Machine;

    public VirtualTerminal Terminal { get; private set; } = null!;

    public Transcript Transcript { get; }

    /// <summary>The offset in the output of the last match or key.</summary>
    public int Mark { get; private set; }

    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>Runs the machine for some time. A debugger puts itself in between here.</summary>
    public Func<Machine, long, StopReason> Drive
    {
        get => _driver.Step;
        set => _driver.Step = value;
    }

    /// <summary>Lines for a failure on what a seed has done, each after a line feed.</summary>
    public string Notes { get; private set; } = "";

    public bool HasHalted => _driver.Stop == StopReason.Halted;

    /// <summary>How the guest has stopped for good, or null.</summary>
    public string? Stopped => _driver.Stop switch
    {
        StopReason.Halted => Endings.Halted(Machine.ExitCode),
        StopReason.InstructionLimit => Endings.InstructionLimit,
        _ => null,
    };

    public bool IsWaiting => Machine.IsWaiting && Machine.PendingInput == 0;

    public bool HasSettled => _driver.Stop is not null || IsWaiting || Machine.Time - _quietSince >= QuietTime;

    /// <summary>Unlike <see cref="HasSettled"/>, this is not so of a guest that naps in the middle of a line.</summary>
    private bool HasFinishedPrinting =>
        _driver.Stop is not null || Machine.IsStuck || Machine.Time - _quietSince >= QuietTime;

    public Rig Clone(Seed? seed)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, typeof(Session));
        return new Rig(this, seed);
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

    public void FailOn(Pattern pattern) => _guards.Add(pattern);

    /// <summary>Returns when the guest has read the last of these bytes. Each has the whole timeout.</summary>
    public void Type(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> inApplicationMode)
    {
        Mark = Transcript.Length;
        _keyboard.Type(bytes, inApplicationMode);
        while (_keyboard.Unread is > 0 and var unread)
        {
            RunUntil(() => _keyboard.Unread < unread, "the guest to read a key", AnswersLastKey);
        }

        _quietSince = Machine.Time;

        bool AnswersLastKey()
        {
            Mark = _keyboard.Unread > 0 ? Transcript.Length : Mark;
            return _keyboard.Unread == 0;
        }
    }

    public void WaitFor(Pattern pattern)
    {
        var start = Transcript.ViewFor(pattern).IndexAt(Mark);
        var searched = -1;
        var text = pattern as Pattern.TextPattern;
        RunUntil(Matches, pattern.ToString()!, () => text?.Ends(Transcript.ViewFor(text).Bytes[start..]) == true);

        bool Matches()
        {
            var view = Transcript.ViewFor(pattern);
            var window = view.Bytes[start..];
            var match = window.Length > searched ? pattern.Find(window, searched: Math.Max(0, searched)) : null;
            searched = window.Length;
            Mark = match is var (_, end) ? Math.Max(Mark, view.OffsetAfter(start + end)) : Mark;
            return match is not null;
        }
    }

    public void Sleep(TimeSpan duration)
    {
        var end = Machine.Time + Durations.ToMachineTime(duration);
        Run(() => Machine.Time < end ? Math.Min(QuietTime, end - Machine.Time) : null);
    }

    /// <param name="isDone">Asked between slices.</param>
    /// <param name="awaited">What a failure says was waited for.</param>
    /// <param name="endsSlice">Asked after each byte of output.</param>
    /// <param name="advise">Gives further lines for a failure, or null.</param>
    /// <param name="needsOnlyTime">Whether the wait will end well even though the guest has crashed.</param>
    public void RunUntil(
        Func<bool> isDone,
        string awaited,
        Func<bool>? endsSlice = null,
        Func<string?>? advise = null,
        Func<bool>? needsOnlyTime = null)
    {
        var deadline = Machine.Time + Durations.ToMachineTime(Timeout);
        _isAwaited = endsSlice;
        Run(() =>
        {
            if (isDone())
            {
                return null;
            }

            var obstacle = Stopped is { } stopped ? $"the guest {stopped}"
                : IsHopeless() ? $"the guest {Diagnosis.Crash(Machine)}"
                : Machine.IsStuck && Machine.Harts.Count > 1 ? "every hart sleeps or spins, and nothing can wake one"
                : Machine.IsStuck ? "the guest is asleep with no timer set"
                : Machine.Time >= deadline ? $"timed out after {Durations.Format(Timeout)} of virtual time"
                : null;
            if (obstacle is null)
            {
                return Math.Min(Slice, deadline - Machine.Time);
            }

            CheckGuards(isComplete: true);
            throw Failure($"waited for {awaited}, but {obstacle}.\n{advise?.Invoke()}".TrimEnd());
        });

        // One that prints as it goes round never settles.
        bool IsHopeless() => Machine.Faults.Crash is { } crash
            && (_printedAt > crash.Instructions || needsOnlyTime?.Invoke() != true);
    }

    /// <summary>Under a seed, lets the next <see cref="Reboot"/> fall at any disk write from now on.</summary>
    public void AllowPowerCut()
    {
        if (Machine.Options.Seed is { } seed)
        {
            Machine.Observe(_cut = new PowerCut(Machine, seed.Number, _cuts++));
        }
    }

    /// <summary>Cuts the power, and starts a new machine on the same disk with an empty screen.</summary>
    public void Reboot()
    {
        ObjectDisposedException.ThrowIf(_isDisposed, typeof(Session));
        CheckGuards(isComplete: true);
        Record(new TranscriptEvent.Reboot(Transcript.Length, Stopped));
        var drive = Drive;
        using var old = Machine;
        Connect(new Machine(_cut?.Storage ?? old.Options), Setup.NewTerminal());
        (Notes, _cut) = (_cut is null ? Notes : $"{Notes}\nNote: {_cut}.", null);
        Drive = drive;
        _guards.Restart();
        Mark = Transcript.Length;
        (_quietSince, _printedAt) = (0, 0);
    }

    public void Record(TranscriptEvent next)
    {
        Transcript.Add(next);
        CheckSize();
    }

    public string Describe(ulong pc) => Machine.SymbolAt(pc) is { } symbol ? $"0x{pc:X8} in {symbol}" : $"0x{pc:X8}";

    /// <summary>What went wrong on the way here.</summary>
    public List<Clue> Clues() => [.. Diagnosis.Exceptions(Machine), .. _listing?.Last() ?? []];

    public SessionException Failure(string cause)
    {
        var advice = Machine.Advice(hasFailed: true) is { } line && !Machine.IsAborted ? $"\nNote: {line}." : "";
        var hart = Machine.Foremost;
        var place = Describe(hart.Pc) + (Machine.Harts.Count > 1 ? $", on hart {hart.Id}" : "");
        var state = new GuestState(ScreenShot.Of(Terminal), place)
        {
            Clues = [.. Diagnosis.Harts(Machine), .. Clues()],
            Program = Machine.Sources.Files.Where(file => file.Elf.Symbols is not null).Select(file => file.Name)
                .FirstOrDefault(name => !BundledSystem.Programs.Contains(name) && File.Exists(name)),
        };
        return new SessionException(cause + advice + Notes, state) { Transcript = Transcript };
    }

    private TraceRecorder? NewTrace() => Setup.Trace ? new TraceRecorder(Transcript) : null;

    private void Connect(Machine machine, VirtualTerminal terminal, Keyboard? original = null)
    {
        _driver = new Driver(machine);
        _keyboard = new Keyboard(machine, terminal, original) { KeyRead = _guards.NoteKey };
        Terminal = terminal;
        machine.Output = OnOutput;
        _listing = Setup.StartListing(machine, new TraceRecorder(Transcript));
    }

    private void Run(Func<long?> nextSlice)
    {
        // The guest's RAM is native memory, which is gone by then.
        ObjectDisposedException.ThrowIf(_isDisposed, typeof(Session));
        try
        {
            _driver.Run(() =>
            {
                CheckGuards(HasFinishedPrinting);
                if (HasSettled)
                {
                    _guards.NoteSettled();
                }

                if (_driver.Stop == StopReason.Trapped)
                {
                    throw Failure(Machine.Finding?.Describe(Machine)
                        ?? $"the guest trapped.\n{Machine.DumpRegisters().TrimEnd()}");
                }

                if (Machine.IsAborted)
                {
                    throw Failure($"{Machine.Advice(hasFailed: true)}.");
                }

                CheckSize();
                return nextSlice();
            });
        }
        finally
        {
            _isAwaited = null;
        }
    }

    /// <param name="isComplete">Whether to judge the output as it stands, since no more will come.</param>
    public void CheckGuards(bool isComplete)
    {
        if (_guards.FindViolation(isComplete) is not var (pattern, offset))
        {
            return;
        }

        // The reason for a panic comes after the word. The guest gets no more keys, so it starts nothing new.
        _isAwaited = () => Transcript.Length - offset >= MessageBytes;
        _keyboard.Clear();
        var deadline = Machine.Time + MessageTime;
        _driver.Run(() =>
            HasFinishedPrinting || _isAwaited() || Transcript.IsFull || Machine.Time >= deadline ? null : Slice);
        _guards.Restart();

        var screen = Terminal.Screen.ToString();
        throw Failure($"the guest printed {pattern}, which fail-on forbids: {Transcript.MessageAt(offset, screen)}");
    }

    /// <summary>A use may still be in doubt as a script ends. A clone settles it, so the run stays as it is.</summary>
    public void CheckSuspects()
    {
        if (Machine.Strict?.Deadline is null)
        {
            return;
        }

        using var clone = Machine.Clone();
        var end = clone.TimeAfter(StrictMonitor.ShootdownTime + 1);
        new Driver(clone).Run(() => clone.Time < end ? end - clone.Time : null);
        if (clone.Finding is { } finding)
        {
            throw Failure(finding.Describe(Machine));
        }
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
        (_quietSince, _printedAt) = (Machine.Time, Machine.Instructions);
        if (_isAwaited?.Invoke() == true || Transcript.IsFull)
        {
            Machine.Pause();
        }
    }
}
