using System.Diagnostics;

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
    /// <param name="progress">Told now and then, on the caller's thread, how many tests and runs are done.</param>
    public static IEnumerable<TestResult> Run(
        IReadOnlyList<TestCase> tests, TestOptions options, Action<int, long>? progress = null)
    {
        var runs = tests.Select(test => new TestRun(test, options)).ToArray();
        var jobs = 0L;
        var isAbandoned = false;
        var workers = new List<Thread>();
        try
        {
            while (workers.Count < Math.Min(Environment.ProcessorCount, tests.Count * (options.Seeds + 1)))
            {
                var worker = new Thread(Work) { IsBackground = true };
                worker.Start();
                workers.Add(worker);
            }

            var lastProgress = Stopwatch.GetTimestamp();
            foreach (var run in runs)
            {
                bool isReady;
                do
                {
                    isReady = run.Result.Wait(ProgressInterval);
                    if (Stopwatch.GetElapsedTime(lastProgress) >= ProgressInterval)
                    {
                        lastProgress = Stopwatch.GetTimestamp();
                        progress?.Invoke(runs.Count(each => each.Result.IsCompleted), Volatile.Read(ref jobs));
                    }
                }
                while (!isReady);
                yield return run.Result.Result;
            }
        }
        finally
        {
            // A caller that gives up, as when its output is closed, goes on to free what the running tests use.
            Volatile.Write(ref isAbandoned, true);
            workers.ForEach(worker => worker.Join());
        }

        void Work()
        {
            foreach (var run in runs)
            {
                while (!Volatile.Read(ref isAbandoned) && run.Work())
                {
                    Interlocked.Increment(ref jobs);
                }
            }
        }
    }
}
