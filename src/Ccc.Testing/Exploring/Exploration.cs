using Ccc.Emulator.Scheduling;
using Ccc.Testing.Scripts;
using Ccc.Testing.Suites;

namespace Ccc.Testing.Exploring;

/// <summary>
/// The search for the lowest seed that fails one script. Any number of threads may take part: seeds are handed out in
/// order and none is dropped, so the answer is the same however many there are.
/// </summary>
internal sealed class Exploration
{
    private readonly Lock _gate = new();
    private readonly SeededTest? _test;
    private long _last;
    private long _taken;
    private long? _failing;

    public Exploration(TestCase test, TestOptions options)
    {
        _test = test.Kind == TestKind.Script && options.Seeds > 0 ? TryLoad(test.Path, options) : null;
        _last = _test?.Check is SeedCheck.Golden or SeedCheck.Guards ? options.Seeds : 0;
    }

    /// <summary>For <c>ccc test --seed</c>.</summary>
    public static TestResult RunOne(string path, Seed seed, TestOptions options)
    {
        var test = new SeededTest(path, options);
        return test.Check == SeedCheck.Off ? new TestResult(path, Outcome.Skipped, $"{path}: explore is off.")
            : test.Failure(seed, out var output) is { } failed ? ScriptTest.KeepOutput(output, failed)
            : new TestResult(path, Outcome.Passed);
    }

    /// <summary>Explores a script that has had its plain run, on every core.</summary>
    public static TestResult Run(string path, TestResult plain, TestOptions options)
    {
        if (plain.Outcome != Outcome.Passed || options.Seeds == 0)
        {
            return plain;
        }

        var exploration = new Exploration(new TestCase(path, TestKind.Script), options);
        Parallel.For(0, Environment.ProcessorCount, _ =>
        {
            while (exploration.TakeSeed() is { } seed)
            {
                exploration.Try(seed);
            }
        });
        return exploration.Conclude(plain);
    }

    public long? TakeSeed()
    {
        lock (_gate)
        {
            return _taken < _last ? ++_taken : null;
        }
    }

    /// <summary>Hands out no more seeds.</summary>
    public void Stop()
    {
        lock (_gate)
        {
            _last = _taken;
        }
    }

    public void Try(long seed)
    {
        if (Fails(new Seed(seed)))
        {
            lock (_gate)
            {
                (_last, _failing) = (_taken, Math.Min(seed, _failing ?? seed));
            }
        }
    }

    /// <summary>Call once every seed that was taken has been tried.</summary>
    public TestResult Conclude(TestResult plain)
    {
        if (plain.Outcome != Outcome.Passed || _failing is not { } number)
        {
            return plain with { Seeds = plain.Outcome == Outcome.Passed ? _last : 0 };
        }

        var holds = new List<ulong>();
        var seed = new Seed(number) { Listener = seen => holds.AddRange(seen.IsHeld ? [seen.Hold] : []) };
        var failed = _test!.Failure(seed, out var output)
            ?? throw new InvalidOperationException($"seed {number} failed once, and then passed");
        var story = new Culprits(new Seed(number), [.. holds.Distinct()], Fails).Explain(_test.CutsPower);
        var cause = $"{failed.Cause}\nSeed {number} fails. {story}";
        return ScriptTest.KeepOutput(output, failed with { Cause = cause, Warnings = plain.Warnings });
    }

    // The plain run reports what is wrong with a script.
    private static SeededTest? TryLoad(string path, TestOptions options)
    {
        try
        {
            return new SeededTest(path, options with { Repeat = 1 });
        }
        catch (InputException)
        {
            return null;
        }
    }

    // Whatever goes wrong here goes wrong again in Conclude or in the plain run, where it is reported.
    private bool Fails(Seed seed)
    {
        try
        {
            return _test!.Failure(seed, out _) is not null;
        }
        catch (Exception)
        {
            return true;
        }
    }
}
