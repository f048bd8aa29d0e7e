using Ccc.Emulator;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Live;

/// <summary>
/// One draft of a script, played into a fresh session while it is written: a sleep is measured from wherever the
/// steps before it really end. Once the guest departs from the recording, the rest is written without playing.
/// </summary>
internal sealed class Rehearsal : IDisposable
{
    private const long InstructionsPerTick = Machine.InstructionsPerSecond / TimeSpan.TicksPerSecond;

    private readonly Recording _recording;
    private readonly Session _session;
    private readonly Func<Machine, long, StopReason> _run;
    private readonly StepText _text = new();
    private readonly TimeSpan _defaultTimeout;
    private readonly long _allowance;
    private long _longestWait;
    private int _compared;

    /// <summary>How far the recording's clock is ahead of this one, because idle time was left out.</summary>
    private long _lead;

    /// <summary>The recording's time at the last step, for when nothing is being played any more.</summary>
    private long _lastTime;

    public Rehearsal(Recording recording, Session session, long allowance)
    {
        _allowance = Math.Min(allowance, recording.Machine.Instructions + (Machine.InstructionsPerSecond / 2));
        _recording = recording;
        _session = session;
        _defaultTimeout = session.Timeout;
        session.Prompt = recording.Prompt.Text;
        session.Timeout = Limits.Duration;
        _run = session.Rig.Drive;
        session.Rig.Drive = Drive;
    }

    /// <summary>Whether the guest has printed just what it did in the recording.</summary>
    public bool IsFaithful { get; private set; } = true;

    public long Instructions => _session.Instructions;

    /// <summary>Returns the steps.</summary>
    /// <param name="bursts">What to type.</param>
    /// <param name="timed">The bursts that are held back by a sleep until their recorded time.</param>
    /// <param name="precision">What sleeps are rounded to.</param>
    public string Write(List<Burst> bursts, HashSet<int> timed, TimeSpan precision)
    {
        for (var index = 0; index < bursts.Count; index++)
        {
            var burst = bursts[index];
            if (timed.Contains(index))
            {
                SleepUntil(burst.Time, precision);
            }

            Type(burst);
            _lastTime = burst.Time;
            if (!timed.Contains(index) && (burst.WasIdle || burst.Command is not null))
            {
                _lead = burst.Time - _session.Machine.Time;
            }
        }

        End();
        var seconds = (2 * _longestWait / Machine.InstructionsPerSecond) + 1;
        var isSlow = _longestWait >= Durations.ToMachineTime(_defaultTimeout);
        return (isSlow ? $"timeout {seconds}s\n" : "") + _text.Finish();
    }

    public void Dispose() => _session.Dispose();

    private void SleepUntil(long time, TimeSpan precision)
    {
        var now = IsFaithful ? _session.Machine.Time + _lead : _lastTime;
        var ticks = Math.Min((time - now) / InstructionsPerTick, Limits.Duration.Ticks);
        var duration = precision * Math.Round((double)ticks / precision.Ticks);
        if (duration > TimeSpan.Zero)
        {
            _text.AddLine($"sleep {Durations.Format(duration)}");
            Play(() => _session.Sleep(duration));
        }
    }

    private void Type(Burst burst)
    {
        if (burst.Command is { } command)
        {
            _text.AddLine($"$ {command}".TrimEnd());
            Await(() => _session.Enter(command));
        }
        else if (burst.Bytes.Length > 0)
        {
            _text.AddKeys(burst.Strokes);
            Await(() => _session.Type(burst.Bytes));
        }
    }

    private void End()
    {
        // The person left in the middle of a program, so what it shows is what they came to see.
        var hasHalted = _recording.Machine.IsHalted;
        if (!hasHalted && !_recording.IsAtPrompt)
        {
            _text.AddLine("screen");
            Await(() => _session.RecordScreen(colour: false));
        }

        Await(_session.Finish);
        IsFaithful &= _session.OutputBytes.StartsWith(_recording.Output) && (!hasHalted || _session.Rig.HasHalted);
    }

    private void Await(Action step)
    {
        var start = _session.Machine.Time;
        Play(step);
        _longestWait = IsFaithful ? Math.Max(_longestWait, _session.Machine.Time - start) : _longestWait;
    }

    private void Play(Action step)
    {
        try
        {
            if (IsFaithful)
            {
                step();
            }
        }
        catch (SessionException)
        {
            IsFaithful = false;
        }
    }

    /// <summary>
    /// Gives up at the first byte that differs, well after the recording ended, or past the allowance.
    /// </summary>
    private StopReason Drive(Machine machine, long time)
    {
        var common = Math.Min(_session.OutputBytes.Length, _recording.Output.Length);
        var differs = !_session.OutputBytes[_compared..common].SequenceEqual(_recording.Output[_compared..common]);
        _compared = common;
        var overran = machine.Time > _recording.Machine.Time + Machine.InstructionsPerSecond
            || machine.Instructions > _allowance;
        return differs || overran ? throw _session.Rig.Failure("it left the recording.") : _run(machine, time);
    }
}
