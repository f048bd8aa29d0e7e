using System.Diagnostics;
using Ccc.Testing.Reports;

namespace Ccc.Testing.Suites;

/// <summary>Runs tests on every core, and hands back their results in the order of the list.</summary>
internal static class SuiteRunner
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(250);

    /// <summary>The <paramref name="number"/>th of <paramref name="count"/> hands, dealt like cards.</summary>
    public static List<TestCase> Shard(IEnumerable<TestCase> tests, int number, int count) =>
        [.. tests.Where((_, index) => index % count == number - 1)];

    /// <param name="tests">What to run.</param>
    /// <param name="options">How to run it.</param>
    /// <param name="progress">Told how many tests have finished, now and then, on the caller's thread.</param>
    public static IEnumerable<TestResult> Run(
        IReadOnlyList<TestCase> tests, TestOptions options, Action<int>? progress = null)
    {
        var results = tests.Select(_ => new TaskCompletionSource<TestResult>()).ToArray();
        var taken = -1;
        var finished = 0;
        var workers = new List<Thread>();
        try
        {
            while (workers.Count < Math.Min(Environment.ProcessorCount, tests.Count))
            {
                var worker = new Thread(Work) { IsBackground = true };
                worker.Start();
                workers.Add(worker);
            }

            var lastProgress = Stopwatch.GetTimestamp();
            foreach (var result in results)
            {
                bool isReady;
                do
                {
                    isReady = result.Task.Wait(ProgressInterval);
                    if (Stopwatch.GetElapsedTime(lastProgress) >= ProgressInterval)
                    {
                        lastProgress = Stopwatch.GetTimestamp();
                        progress?.Invoke(Volatile.Read(ref finished));
                    }
                }
                while (!isReady);
                yield return result.Task.Result;
            }
        }
        finally
        {
            // A caller that gives up, as when its output is closed, goes on to free what the running tests use.
            Volatile.Write(ref taken, tests.Count);
            workers.ForEach(worker => worker.Join());
        }

        void Work()
        {
            while (Interlocked.Increment(ref taken) is var index && index < tests.Count)
            {
                results[index].SetResult(RunOne(tests[index], options));
                Interlocked.Increment(ref finished);
            }
        }
    }

    private static TestResult RunOne(TestCase test, TestOptions options)
    {
        var start = Stopwatch.GetTimestamp();
        try
        {
            return RunOutput.Release(test.Run(options)) with { Duration = Stopwatch.GetElapsedTime(start) };
        }
        catch (Exception error)
        {
            // A fault in ccc itself fails the test that met it, and the others still get their turn.
            var cause = $"{test.Path}: ccc itself failed. Please report this.\n{error}";
            return new TestResult(test.Path, Outcome.Failed, cause)
            {
                Reproduce = options.CommandToReproduce(test.Path),
            };
        }
    }
}
