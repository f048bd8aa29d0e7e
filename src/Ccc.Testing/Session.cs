using System.Text;
using System.Text.RegularExpressions;
using Ccc.Emulator;
using Ccc.Emulator.Scheduling;
using Ccc.Testing.Goldens;
using Ccc.Testing.Scripts;
using Ccc.Testing.Sessions;

namespace Ccc.Testing;

/// <summary>
/// A guest at the other end of a serial line. It does from C# what the steps of a script do, and runs only inside
/// these calls, on the caller's thread. A wait that fails throws <see cref="SessionException"/>.
/// </summary>
public sealed class Session : IDisposable
{
    private readonly Rig _rig;
    private readonly History _history;
    private StepKind _last;

    /// <summary>After Enter, a prompt must be newer than this offset, even when the guest echoes nothing.</summary>
    private int _oldOutput;

    private int _lastSleepEnd;

    /// <summary>A hide or show that waits to learn whether the next step is a command.</summary>
    private bool? _nextHidden;

    /// <summary>Masks that wait for the same reason.</summary>
    private Mask[] _nextMasks = [];

    /// <summary>A sleeping guest is asked for its prompt every millisecond, though its output stays the same.</summary>
    private ((Prompt, Range) Question, bool Answer) _lastLook;

    private Session(Rig rig, History history)
    {
        _rig = rig;
        _history = history;
    }

    private enum StepKind
    {
        Boot,
        Keys,
        Command,
        Wait,
    }

    /// <summary>What a prompt ends with. The default is <c>"$ "</c>.</summary>
    public string Prompt
    {
        get => PromptPattern.Text;
        set => PromptPattern = new Prompt(value);
    }

    /// <summary>The virtual time allowed for each wait. The default is 30 seconds.</summary>
    public TimeSpan Timeout
    {
        get => _rig.Timeout;
        set => _rig.Timeout = value;
    }

    /// <summary>The rows of the screen now, each without trailing blanks and ended by a line feed.</summary>
    public string Screen => _rig.Terminal.Screen.ToString();

    /// <summary>Everything printed so far, read as UTF-8.</summary>
    public string Output => Encoding.UTF8.GetString(OutputBytes);

    /// <summary>The guest's exit code, or null if it has not halted.</summary>
    public int? ExitCode => _rig.HasHalted ? Machine.ExitCode : null;

    /// <summary>The instructions executed since the last boot.</summary>
    public long Instructions => Machine.Instructions;

    /// <summary>The prompt, which a script can also give as an expression.</summary>
    internal Prompt PromptPattern { get; set; } = Hosting.Prompt.Default;

    internal Machine Machine => _rig.Machine;

    internal Rig Rig => _rig;

    internal ReadOnlySpan<byte> OutputBytes => _rig.Transcript.Bytes;

    /// <summary>The script line that is running.</summary>
    internal Location? Line { get; set; }

    /// <summary>The offset in the output of the last key, match or end of a sleep.</summary>
    private int StepEnd => Math.Max(_rig.Mark, _lastSleepEnd);

    private bool IsAtPrompt
    {
        get
        {
            var question = (PromptPattern, _oldOutput..OutputBytes.Length);
            if (_rig.HasSettled && !question.Equals(_lastLook.Question))
            {
                var output = OutputBytes[_oldOutput..];
                _lastLook = (question, !output.IsEmpty && PromptPattern.IsLastShown(output, _rig.Terminal));
            }

            return _rig.HasSettled && _lastLook.Answer;
        }
    }

    private string Ending =>
        _rig.Stopped ?? (IsAtPrompt ? Endings.AtPrompt : _rig.IsWaiting ? Endings.Waiting : Endings.Running);

    /// <summary>Powers on a machine: the bundled system, unless the options say otherwise.</summary>
    public static Session Boot(SessionOptions? options = null) =>
        Reported(() => Start(options?.Checked() ?? new Setup()));

    /// <summary>Runs a <c>.keys</c> script and returns the guest as the script leaves it.</summary>
    public static Session FromScript(string path) => Reported(() => Replay.Run(Script.Load(path), new RunOptions()));

    /// <summary>Runs a command to the next prompt or a halt.</summary>
    /// <returns>What it printed, with LF line ends and without the echo or the prompt.</returns>
    public string Run(string command)
    {
        WaitForPrompt();
        var typed = OutputBytes.Length;
        Enter(command);
        var start = _rig.Mark;
        var wasEchoed = start > typed || command.Length == 0;
        Finish();
        var output = OutputBytes[start..];
        output = _rig.Stopped is null ? output[..PromptPattern.TextStart(output)] : output;
        output = wasEchoed ? output[(output.IndexOf((byte)'\n') + 1)..] : output;
        return Encoding.UTF8.GetString(output).Replace("\r\n", "\n", StringComparison.Ordinal);
    }

    /// <summary>Waits for the prompt, then types a line and Enter, as a script's <c>$</c> line does.</summary>
    public void Enter(string line)
    {
        WaitForPrompt();
        ChangeVisibility(PromptPattern.Start(OutputBytes));
        TypeLine(line);
    }

    /// <summary>Types text, and returns when the guest has read all of it.</summary>
    public void Type(string text) => Type(Encoding.UTF8.GetBytes(text));

    /// <summary>Presses keys such as <c>Enter</c>, <c>Ctrl+C</c> or <c>Right*3</c>.</summary>
    /// <exception cref="FormatException">A key's name is unknown.</exception>
    public void Press(params string[] keys)
    {
        var (list, modes) = (string.Join(' ', keys), _rig.Setup.KeyModes);
        Type(KeyList.Parse(list, modes), KeyList.Parse(list, modes with { ApplicationCursor = true }));
    }

    /// <summary>Runs until the output since the last match or key contains this text.</summary>
    public void WaitFor(string text) => WaitFor(Pattern.Text(Encoding.UTF8.GetBytes(text)));

    /// <summary>Runs until the output since the last match or key matches.</summary>
    public void WaitFor(Regex pattern) => WaitFor(new Pattern.RegexPattern(pattern));

    /// <summary>Runs until the prompt is the last thing shown and the guest has settled.</summary>
    public void WaitForPrompt() => RunToPrompt(() => IsAtPrompt);

    /// <summary>Runs until the guest halts, and returns its exit code.</summary>
    public int WaitForHalt()
    {
        _rig.RunUntil(() => _rig.HasHalted, "a halt");
        return Machine.ExitCode;
    }

    /// <summary>Runs until the guest waits, halts, or has printed nothing for 100 ms of virtual time.</summary>
    public void Settle()
    {
        _rig.RunUntil(() => _rig.HasSettled, "the guest to settle", needsOnlyTime: () => true);
        ChangeVisibility(_last == StepKind.Keys ? OutputBytes.Length : StepEnd);
    }

    /// <summary>Runs for this much virtual time.</summary>
    public void Sleep(TimeSpan duration)
    {
        Begin(StepKind.Wait);
        _rig.Sleep(duration);
        _lastSleepEnd = OutputBytes.Length;
    }

    /// <summary>
    /// Cuts the power and starts again on the same disk: at once after a wait or a sleep, and otherwise when the last
    /// command has finished or the guest has settled.
    /// </summary>
    public void Reboot()
    {
        if (_last != StepKind.Wait)
        {
            Finish();
        }

        Begin(StepKind.Boot);
        _rig.Reboot();
        _oldOutput = OutputBytes.Length;
    }

    /// <summary>From now on, fails when the guest prints this text, other than as the echo of a key.</summary>
    public void FailOn(string text) => _rig.FailOn(Pattern.Text(Encoding.UTF8.GetBytes(text)));

    /// <summary>Reads RAM at a physical address, or at a virtual address of <paramref name="hart"/>.</summary>
    /// <exception cref="ArgumentException">There is no such hart, or some of the bytes are not in RAM.</exception>
    public byte[] ReadMemory(ulong address, int length, int? hart = null) =>
        Inspection.Memory(_rig.LiveMachine, address, length, hart);

    /// <summary>Reads the bytes at a symbol: by default, as many as its size.</summary>
    /// <exception cref="ArgumentException">There is no such symbol, or some of the bytes are not in RAM.</exception>
    public byte[] ReadMemory(string symbol, int? length = null) => Inspection.Memory(_rig.LiveMachine, symbol, length);

    /// <summary>Reads a register such as <c>pc</c>, <c>a0</c>, <c>x10</c>, <c>fa0</c> or <c>mcause</c>.</summary>
    /// <exception cref="ArgumentException">There is no such register or hart.</exception>
    public ulong ReadRegister(string name, int hart = 0) => Inspection.Register(_rig.LiveMachine, name, hart);

    /// <summary>Lets the last command finish or the guest settle, then returns the run in a golden's format.</summary>
    public string ToGolden()
    {
        Finish();
        return _rig.Transcript.ToGolden(Ending);
    }

    /// <summary>An independent copy of the machine, its disk and its transcript.</summary>
    public Session Clone() => Clone(seed: null);

    /// <summary>Frees the guest's memory.</summary>
    public void Dispose() => _rig.Dispose();

    /// <summary>Boots exactly this machine. Its disk stays the caller's.</summary>
    internal static Session Boot(MachineOptions options, Setup? terminal = null) =>
        new(new Rig(options, terminal ?? new Setup(), disk: null), new History());

    internal static Session Start(Setup setup)
    {
        var machine = setup.Load();
        return new Session(new Rig(machine, setup, disk: machine), new History());
    }

    /// <summary>A copy that goes on under this seed, if there is one.</summary>
    internal Session Clone(Seed? seed) => new(_rig.Clone(seed), _history.Clone())
    {
        PromptPattern = PromptPattern,
        _last = _last,
        _oldOutput = _oldOutput,
        _lastSleepEnd = _lastSleepEnd,
        _nextHidden = _nextHidden,
        _nextMasks = _nextMasks,
    };

    /// <summary>Once the guest has settled, types a further line of a command.</summary>
    internal void Continue(string line)
    {
        Settle();
        TypeLine(line);
    }

    internal void Type(byte[] bytes, byte[]? inApplicationMode = null)
    {
        if ((_nextHidden is not null || _nextMasks.Length > 0) && _last == StepKind.Keys)
        {
            // The answer to the earlier keys stays on their side of a hide, show or mask.
            Settle();
        }

        Begin(StepKind.Keys);
        _rig.Type(bytes, inApplicationMode ?? bytes);
        _oldOutput = bytes is [.., (byte)'\n' or (byte)'\r'] ? _rig.Mark : _oldOutput;
    }

    internal void WaitFor(Pattern pattern)
    {
        ChangeVisibility(StepEnd);
        _rig.WaitFor(pattern);
        _last = StepKind.Wait;
    }

    internal void RecordScreen(bool colour)
    {
        Settle();
        Begin(StepKind.Keys);
        _rig.Record(new TranscriptEvent.Screen(OutputBytes.Length, ScreenShot.Of(_rig.Terminal), colour, Line));
    }

    internal void SetHidden(bool hidden)
    {
        if (_nextHidden is not null)
        {
            ChangeVisibility(StepEnd);
        }

        _nextHidden = hidden;
    }

    internal void AddMask(Mask mask)
    {
        _nextMasks = [.. _nextMasks, mask];

        // Before the first step it is for the whole boot, where a hide would wait for the prompt.
        if (_last == StepKind.Boot && OutputBytes.Length == _oldOutput)
        {
            RecordMasks(OutputBytes.Length);
        }
    }

    /// <summary>Runs to where a script ends: the next prompt or a halt after a command, else until settled.</summary>
    internal void Finish()
    {
        if (_last == StepKind.Command)
        {
            RunToPrompt(() => _rig.Stopped is not null || IsAtPrompt);
            ChangeVisibility(_rig.Stopped is null ? PromptPattern.Start(OutputBytes) : OutputBytes.Length);
        }
        else
        {
            Settle();
        }

        _rig.CheckGuards(isComplete: true);
        _rig.CheckSuspects();
    }

    /// <summary>Finds the script line behind a character of <see cref="ToGolden"/>.</summary>
    internal (Location? Line, GuestState State) Explain(int index)
    {
        var (line, state) = _history.Explain(GoldenWriter.OriginOf(_rig.Transcript, Ending, index), _rig);
        return (line, state with { Clues = _rig.Clues() });
    }

    /// <summary>The script line behind each line of <see cref="ToGolden"/>.</summary>
    internal IEnumerable<Location?> LineSources() => _history.Sources(GoldenWriter.LineEnds(_rig.Transcript, Ending));

    private static Session Reported(Func<Session> start)
    {
        try
        {
            return start();
        }
        catch (Exception error) when (error is InputException or LoadException or SkippedException)
        {
            throw new SessionException(error.Message);
        }
    }

    private void RunToPrompt(Func<bool> isDone) => _rig.RunUntil(
        isDone,
        $"the prompt {PromptPattern}",
        advise: AdviseOnPrompt,
        needsOnlyTime: () => OutputBytes.Length > _oldOutput
            && PromptPattern.IsLastShown(OutputBytes[_oldOutput..], _rig.Terminal));

    private string? AdviseOnPrompt()
    {
        // A guest that wants CR echoes a line feed, or drops it, and prints nothing more.
        var since = OutputBytes[_oldOutput..];
        var ignoredEnter = _last == StepKind.Command && _rig.Setup.Enter is null && _rig.Stopped is null
            && _rig.IsWaiting && _rig.Machine.Harts.All(hart => hart.IsAsleep || hart == _rig.Machine.Hart)
            && !_rig.Setup.BootsBundledSystem && since is [] or [(byte)'\n'];
        return ignoredEnter
            ? "The guest did not answer Enter. If it wants a carriage return, add the setting: enter cr"
            : PromptPattern.ExplainMiss(since);
    }

    private void TypeLine(string line)
    {
        Type([.. Encoding.UTF8.GetBytes(line), _rig.Setup.KeyModes.Enter]);
        _last = StepKind.Command;
    }

    private void RecordMasks(int offset)
    {
        Array.ForEach(_nextMasks, mask => _rig.Record(new TranscriptEvent.Masking(offset, mask)));
        _nextMasks = [];
    }

    private void Begin(StepKind kind)
    {
        ChangeVisibility(StepEnd);
        _history.Begin(Line, _rig);
        _last = kind;
    }

    private void ChangeVisibility(int offset)
    {
        RecordMasks(offset);
        if (_nextHidden is { } hidden)
        {
            _rig.Record(new TranscriptEvent.Visibility(offset, hidden));
            _nextHidden = null;
        }
    }
}
