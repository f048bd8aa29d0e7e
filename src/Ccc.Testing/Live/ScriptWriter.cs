namespace Ccc.Testing.Live;

/// <summary>
/// Turns a recording into the tidiest script that makes the guest print the same bytes again. Whether timing
/// mattered is found by experiment: drafts are replayed, first with no sleeps, then with more and more of them,
/// and from the first that is faithful every sleep that it can do without is taken away.
/// </summary>
/// <param name="recording">What happened.</param>
/// <param name="boot">Starts a machine like the recorded one.</param>
/// <param name="budget">The instructions that replays may take before a faithful draft counts as tidy enough.</param>
internal sealed class ScriptWriter(Recording recording, Func<Session> boot, long budget)
{
    /// <summary>What starting a machine is charged, so that the budget bounds short replays too.</summary>
    private const long BootCost = 1_000_000;

    /// <summary>How many times the budget may go on finding a faithful draft at all.</summary>
    private const long SearchFactor = 10;

    private static readonly TimeSpan Rounded = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan Exact = TimeSpan.FromTicks(1);

    private long _spent;

    /// <summary>Returns the steps, to go after the settings, and whether they were seen to print the same.</summary>
    public (string Steps, bool IsFaithful) Write()
    {
        var tidy = Bursts(isTidy: true);
        var verbatim = Bursts(isTidy: false);
        Draft[] drafts =
        [
            new(tidy, [], Rounded),
            new(tidy, Where(tidy, burst => !burst.WasIdle && burst.Command is null), Rounded),
            new(tidy, Where(tidy, burst => burst.Command is null), Rounded),
            new(tidy, Where(tidy, _ => true), Rounded),
            new(verbatim, Where(verbatim, _ => true), Exact),
        ];
        var prompt = recording.Prompt.Text == Prompt.Default.Text ? "" : $"prompt {recording.Prompt}\n";
        foreach (var draft in drafts)
        {
            if (Rehearse(draft) is (var steps, true))
            {
                return (prompt + DropSleeps(draft, steps), true);
            }
        }

        return (prompt + Rehearse(drafts[1]).Steps, false);
    }

    private static HashSet<int> Where(List<Burst> bursts, Func<Burst, bool> isTimed) =>
        [.. Enumerable.Range(0, bursts.Count).Where(index => isTimed(bursts[index]))];

    private List<Burst> Bursts(bool isTidy) =>
    [
        .. Burst.Group(recording.ReadStrokes(), isTidy),
        new Burst([], recording.Machine.Time, recording.Machine.IsStuck),
    ];

    /// <summary>Tries without half of the sleeps at a time, then a quarter, and so on down to each alone.</summary>
    private string DropSleeps(Draft draft, string steps)
    {
        for (var size = draft.Timed.Count; size > 1;)
        {
            size = (size + 1) / 2;
            foreach (var group in draft.Timed.Order().Chunk(size).TakeWhile(_ => _spent < budget))
            {
                var leaner = draft with { Timed = [.. draft.Timed.Except(group)] };
                if (Rehearse(leaner) is (var leanerSteps, true))
                {
                    (draft, steps) = (leaner, leanerSteps);
                }
            }
        }

        return steps;
    }

    private (string Steps, bool IsFaithful) Rehearse(Draft draft)
    {
        using var rehearsal = new Rehearsal(recording, boot(), allowance: (SearchFactor * budget) - _spent);
        var steps = rehearsal.Write(draft.Bursts, draft.Timed, draft.Precision);
        _spent += BootCost + rehearsal.Instructions;
        return (steps, rehearsal.IsFaithful);
    }

    private sealed record Draft(List<Burst> Bursts, HashSet<int> Timed, TimeSpan Precision);
}
