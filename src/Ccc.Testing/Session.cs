using System.Text;
using System.Text.RegularExpressions;
using Ccc.Emulator;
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
    public string Prompt { get; set; } = "$ ";

    /// <summary>The virtual time allowed for each wait. The default is 30 seconds.</summary>
    public TimeSpan Timeout
    {
        get => _rig.Timeout;
        set => _rig.Timeout = value;
    }

    /// <summary>The 24 rows of the screen now, each without trailing blanks and ended by a line feed.</summary>
    public string Screen => _rig.Terminal.Screen.ToString();

    /// <summary>Everything printed so far, read as UTF-8.</summary>
    public string Output => Encoding.UTF8.GetString(OutputBytes);

    /// <summary>The guest's exit code, or null if it has not halted.</summary>
    public int? ExitCode => _rig.HasHalted ? Machine.ExitCode : null;

    /// <summary>The instructions executed since the last boot.</summary>
    public long Instructions => Machine.Instructions;

    internal Machine Machine => _rig.Machine;

    internal Rig Rig => _rig;

    internal ReadOnlySpan<byte> OutputBytes => _rig.Transcript.Bytes;

    /// <summary>The script line that is running.</summary>
    internal Location? Line { get; set; }

    /// <summary>The offset in the output of the last key, match or end of a sleep.</summary>
    private int StepEnd => Math.Max(_rig.Mark, _lastSleepEnd);

    private bool IsAtPrompt =>
        _rig.HasSettled && OutputBytes.Length > _oldOutput && Prompts.IsLastShown(Prompt, OutputBytes, _rig.Terminal);

    private string Ending =>
        _rig.Stopped ?? (IsAtPrompt ? Endings.AtPrompt : _rig.IsWaiting ? Endings.Waiting : Endings.Running);

    /// <summary>Powers on a machine: the bundled system, unless the options say otherwise.</summary>
    public static Session Boot(SessionOptions? options = null) =>
        Reported(() => Start(options ?? new SessionOptions()));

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
        output = _rig.Stopped is null ? output[..Prompts.TextStart(Prompt, output)] : output;
        output = wasEchoed ? output[(output.IndexOf((byte)'\n') + 1)..] : output;
        return Encoding.UTF8.GetString(output).Replace("\r\n", "\n", StringComparison.Ordinal);
    }

    /// <summary>Waits for the prompt, then types a line and Enter, as a script's <c>$</c> line does.</summary>
    public void Enter(string line)
    {
        WaitForPrompt();
        ChangeVisibility(Prompts.Start(Prompt, OutputBytes));
        Type(line + "\n");
        _last = StepKind.Command;
    }

    /// <summary>Types text, and returns when the guest has read all of it.</summary>
    public void Type(string text) => Type(Encoding.UTF8.GetBytes(text));

    /// <summary>Presses keys such as <c>Enter</c>, <c>Ctrl+C</c> or <c>Right*3</c>.</summary>
    /// <exception cref="FormatException">A key's name is unknown.</exception>
    public void Press(params string[] keys) => Type(KeyList.Parse(string.Join(' ', keys)));

    /// <summary>Runs until the output since the last match or key contains this text.</summary>
    public void WaitFor(string text) => WaitFor(Pattern.Text(Encoding.UTF8.GetBytes(text)));

    /// <summary>Runs until the output since the last match or key matches.</summary>
    public void WaitFor(Regex pattern) => WaitFor(Pattern.Expression(pattern));

    /// <summary>Runs until the prompt is the last thing shown and the guest has settled.</summary>
    public void WaitForPrompt() => _rig.RunUntil(() => IsAtPrompt, $"the prompt {Quoting.Quote(Prompt)}");

    /// <summary>Runs until the guest halts, and returns its exit code.</summary>
    public int WaitForHalt()
    {
        _rig.RunUntil(() => _rig.HasHalted, "a halt");
        return Machine.ExitCode;
    }

    /// <summary>Runs until the guest waits, halts, or has printed nothing for 100 ms of virtual time.</summary>
    public void Settle()
    {
        _rig.RunUntil(() => _rig.HasSettled, "the guest to settle");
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

    /// <summary>From now on, fails as soon as the guest prints this text.</summary>
    public void FailOn(string text) => _rig.FailOn(Pattern.Text(Encoding.UTF8.GetBytes(text)));

    /// <summary>Lets the last command finish or the guest settle, then returns the run in a golden's format.</summary>
    public string ToGolden()
    {
        Finish();
        return _rig.Transcript.ToGolden(Ending);
    }

    /// <summary>An independent copy of the machine, its disk and its transcript.</summary>
    public Session Clone() => new(_rig.Clone(), _history.Clone())
    {
        Prompt = Prompt,
        _last = _last,
        _oldOutput = _oldOutput,
        _lastSleepEnd = _lastSleepEnd,
        _nextHidden = _nextHidden,
    };

    /// <summary>Frees the guest's memory.</summary>
    public void Dispose() => _rig.Dispose();

    /// <summary>Boots exactly this machine. Its disk stays the caller's.</summary>
    internal static Session Boot(MachineOptions options) =>
        new(new Rig(options, trace: false, disk: null), new History());

    internal static Session Start(SessionOptions options)
    {
        var machine = MachineSetup.From(options);
        return new Session(new Rig(machine, options.Trace, machine.Disk), new History());
    }

    internal void Type(byte[] bytes)
    {
        if (_nextHidden is not null && _last == StepKind.Keys)
        {
            // The answer to the earlier keys stays on their side of a hide or show.
            Settle();
        }

        Begin(StepKind.Keys);
        _rig.Type(bytes);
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
        ChangeVisibility(StepEnd);
        _nextHidden = hidden;
    }

    /// <summary>Runs to where a script ends: the next prompt or a halt after a command, else until settled.</summary>
    internal void Finish()
    {
        if (_last != StepKind.Command)
        {
            Settle();
            return;
        }

        _rig.RunUntil(() => _rig.Stopped is not null || IsAtPrompt, $"the prompt {Quoting.Quote(Prompt)}");
        ChangeVisibility(_rig.Stopped is null ? Prompts.Start(Prompt, OutputBytes) : OutputBytes.Length);
    }

    /// <summary>Finds the script line behind a character of <see cref="ToGolden"/>.</summary>
    internal (Location? Line, GuestState State) Explain(int index) =>
        _history.Explain(GoldenWriter.OriginOf(_rig.Transcript, Ending, index), _rig);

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

    private void Begin(StepKind kind)
    {
        ChangeVisibility(StepEnd);
        _history.Begin(Line, _rig);
        _last = kind;
    }

    private void ChangeVisibility(int offset)
    {
        if (_nextHidden is { } hidden)
        {
            _rig.Record(new TranscriptEvent.Visibility(offset, hidden));
            _nextHidden = null;
        }
    }
}
