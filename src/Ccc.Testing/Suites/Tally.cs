namespace Ccc.Testing.Suites;

/// <summary>How many tests ended in each way.</summary>
internal readonly record struct Tally(int Passed, int Failed, int Skipped)
{
    public static Tally Of(IReadOnlyList<TestResult> results) => new(
        results.Count(result => result.Outcome == Outcome.Passed),
        results.Count(result => result.Outcome == Outcome.Failed),
        results.Count(result => result.Outcome == Outcome.Skipped));

    /// <summary>The last line of <c>ccc test</c>, which scripts may read.</summary>
    public override string ToString() => $"{Passed} passed, {Failed} failed";
}
