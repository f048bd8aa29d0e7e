namespace Ccc.Mutation;

/// <summary>
/// Tries mutants against the tests. Each first meets, alone, a few seconds of the tests that reach it. Those that are
/// left are then planted together and meet every test, so that all survivors cost one run of the suite between them.
/// </summary>
internal sealed class Trial(Workspace workspace, IReadOnlyList<Mutant> mutants)
{
    private const double SecondsAlone = 5;

    private readonly HashSet<int> _probed = [];
    private readonly List<Test> _killers = [];
    private List<Test> _tests = [];

    public List<Mutant> Killed { get; } = [];

    public List<Mutant> Survivors { get; } = [];

    /// <summary>Those that do not build, and those that build the same binary as before.</summary>
    public List<Mutant> Discarded { get; } = [];

    /// <param name="count">Stop when so many have been tried.</param>
    /// <param name="pattern">Chooses the tests by name.</param>
    public void Run(int count, string pattern)
    {
        Array.ForEach(workspace.Projects[..^1], project => _probed.UnionWith(Probes.Add(project, mutants)));
        _tests = TestRun.Survey(pattern);
        Console.Error.WriteLine($"{_tests.Count} tests pass, in {_tests.Sum(test => test.Seconds):F0} s.");
        File.WriteAllLines("../tests.txt", _tests.Select(test => $"{test.Seconds,6:F2} {test.Name}").OrderDescending());

        var left = new List<int>();
        foreach (var (index, mutant) in mutants.Index().TakeWhile(_ => Killed.Count + left.Count < count))
        {
            if (!workspace.Build([mutant]) || Workspace.IsUnchanged(mutant))
            {
                Discarded.Add(mutant);
                continue;
            }

            var best = Ranking.Best(mutant, _tests.Where(test => MayReach(test, index)), SecondsAlone);
            if (TestRun.FirstFailure(best, _tests) is { } failure)
            {
                Kill(index, failure);
            }
            else
            {
                Console.Error.WriteLine($"put off: {mutant.Name}");
                left.Add(index);
            }
        }

        Sift(left, [.. _tests.OrderBy(test => test.Class, StringComparer.Ordinal)]);

        // A test that minds how we build, or what ran before it, would seem to kill anything.
        workspace.BuildOriginal();
        if (TestRun.FirstFailure([.. _killers.DistinctBy(test => test.Key)], _tests) is { } spurious)
        {
            throw new MutationException($"{spurious.Name} also fails with no mutant: {spurious.Error}");
        }
    }

    private bool MayReach(Test test, int mutant) => !_probed.Contains(mutant) || test.Reached.Contains(mutant);

    private bool Build(List<int> group) => workspace.Build(group.ConvertAll(index => mutants[index]));

    /// <summary>A test that passes with a whole group planted is taken to pass with each of them.</summary>
    private void Sift(List<int> group, List<Test> tests)
    {
        while (group.Count > 0)
        {
            if (Build(group))
            {
                if (TestRun.FirstFailure(tests, _tests) is not { } failure)
                {
                    Survivors.AddRange(group.Select(index => mutants[index]));
                    return;
                }

                tests = [.. tests.SkipWhile(test => test.Key != failure.Key)];
                var suspects = group.FindAll(index => MayReach(failure, index));
                if ((Culprit(suspects, failure) ?? Culprit([.. group.Except(suspects)], failure)) is { } culprit)
                {
                    Kill(culprit, failure);
                    group.Remove(culprit);
                    continue;
                }

                if (group.Count == 1)
                {
                    throw new MutationException($"{failure.Name} fails only after other tests: {failure.Error}");
                }
            }

            // They clash, or only fail together.
            Sift(group[..(group.Count / 2)], tests);
            group = group[(group.Count / 2)..];
        }
    }

    /// <summary>Finds, by halves, a mutant that fails the test by itself.</summary>
    private int? Culprit(List<int> suspects, Test test)
    {
        if (suspects.Count == 0)
        {
            return null;
        }

        while (suspects.Count > 1)
        {
            var half = suspects[..(suspects.Count / 2)];
            suspects = Fails(half) ? half : suspects[half.Count..];
        }

        return Fails(suspects) ? suspects[0] : null;

        bool Fails(List<int> group) => Build(group) && TestRun.FirstFailure([test], _tests) is not null;
    }

    private void Kill(int index, Test failure)
    {
        Killed.Add(mutants[index]);
        _killers.Add(failure);
        Console.Error.WriteLine($"killed: {mutants[index].Name}\n    by {failure.Name}");
        Console.Error.WriteLine($"    {failure.Error!.Trim().Split('\n')[0]}");
    }
}
