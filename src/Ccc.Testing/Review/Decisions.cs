namespace Ccc.Testing.Review;

internal enum Verdict
{
    Skip,
    Accept,
    Reject,
}

/// <summary>
/// What a reviewer has said of each group so far, and what follows for each golden. A golden is one file: it is
/// accepted when all its groups are, and rejected when any is.
/// </summary>
internal sealed class Decisions(List<ChangeGroup> groups)
{
    private readonly Verdict[] _verdicts = new Verdict[groups.Count];
    private readonly Stack<int> _decided = [];

    private readonly ILookup<PendingGolden, int> _groupsOf = groups
        .SelectMany((group, index) => group.Goldens.Select(golden => (Golden: golden, Index: index)))
        .ToLookup(pair => pair.Golden, pair => pair.Index);

    /// <summary>The groups still to decide, without those whose goldens have all been rejected.</summary>
    public IEnumerable<int> Remaining => Enumerable.Range(0, groups.Count)
        .Skip(_decided.TryPeek(out var last) ? last + 1 : 0)
        .Where(index => !groups[index].Goldens.All(IsRejected));

    public bool IsAccepted(PendingGolden golden) => _groupsOf[golden].All(index => _verdicts[index] == Verdict.Accept);

    public bool IsRejected(PendingGolden golden) => _groupsOf[golden].Any(index => _verdicts[index] == Verdict.Reject);

    /// <summary>Decides the first of <see cref="Remaining"/>.</summary>
    public void Decide(Verdict verdict)
    {
        var index = Remaining.First();
        _verdicts[index] = verdict;
        _decided.Push(index);
    }

    public void DecideRest(Verdict verdict)
    {
        while (Remaining.Any())
        {
            Decide(verdict);
        }
    }

    /// <summary>Takes back the last decision, if there is one.</summary>
    public void Undo()
    {
        if (_decided.TryPop(out var index))
        {
            _verdicts[index] = Verdict.Skip;
        }
    }
}
