namespace Ccc.Emulator.Debugging;

/// <summary>
/// A second machine, which repeats parts of the real one's run. It has the journal in place of a host, so it prints
/// nothing and touches no disk or file. It must not be run beyond where the real one stands.
/// </summary>
internal sealed class Replica(Machine original, Journal journal) : Tape(original.BuildTwin(), journal)
{
    private Input? DueInput =>
        Journal.InputAt(Place) is { Callback: null } input && input.Time <= Machine.Time ? input : null;

    /// <summary>Runs until this many instructions are done. False if an observer stopped it first.</summary>
    public bool RunTo(long instructions)
    {
        while (Machine.Instructions < instructions)
        {
            if (!Advance(instructions - Machine.Instructions))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Goes on until an instruction is about to run: past any sleep, and into any interrupt.</summary>
    public void Poise() => StopAtInstruction(() => Advance(1));

    public override long Exchange(Span<byte> buffer, bool fills, Func<Span<byte>, long> call)
    {
        var answer = Journal.AnswerAt(Place);
        Place.Answers++;
        Place.Bytes += Journal.EntrySize + answer.Bytes.Length;
        answer.Bytes.CopyTo(buffer);
        return answer.Failure is null ? answer.Value : throw answer.Failure;
    }

    protected override void CountCallback(byte value)
    {
        base.CountCallback(value);
        while (Journal.InputAt(Place) is { } input && input.Callback == Place.Callbacks)
        {
            Apply(input);
        }
    }

    private void Apply(Input input)
    {
        Place.Inputs++;
        Place.Bytes += Journal.EntrySize + input.Size;
        input.Apply(Machine);
    }

    /// <summary>Runs some of these instructions, or up to the next input. False if an observer stopped it.</summary>
    private bool Advance(long instructions)
    {
        var isPoised = false;
        while (DueInput is { } input)
        {
            if (input.IsPoised && !isPoised)
            {
                StopAtInstruction(() => Machine.Run(1) != StopReason.Breakpoint);
                isPoised = true;
            }

            Apply(input);
        }

        // What is due now may wake the guest, or call back and so bring the next input forward.
        Machine.Run(0);
        if (DueInput is not null)
        {
            return true;
        }

        var untilInput = Journal.InputAt(Place) is { } next ? Math.Max(next.Time - Machine.Time, 1) : (long?)null;
        var time = Timeline.Earlier(untilInput, Machine.NextWake - Machine.Time + instructions);
        var before = Machine.Time;
        var reason = time is null ? StopReason.Halted : Machine.Run(time.Value);

        // The real machine got further, so this is a fault of ours, and must not become an endless loop.
        return reason is StopReason.Halted or StopReason.Trapped && Machine.Time == before
            ? throw new InvalidOperationException("The run did not repeat itself.")
            : reason != StopReason.Breakpoint;
    }

    private void StopAtInstruction(Func<bool> run)
    {
        var others = Machine.StopsSlice;
        Machine.StopsSlice = _ => true;
        while (run())
        {
        }

        Machine.StopsSlice = others;
    }
}
