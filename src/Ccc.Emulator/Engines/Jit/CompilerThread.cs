namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// Compiles in the background, for every machine in the process. A thread for each region would cost as much as a
/// small region does, and the runtime's pool is slow to start.
/// </summary>
internal static class CompilerThread
{
    private static readonly Queue<Job> Jobs = new();

    static CompilerThread() => new Thread(Work) { IsBackground = true, Name = "ccc compiler" }.Start();

    public static Task<Region> Compile(RegionPlan plan)
    {
        var job = new Job(plan, new TaskCompletionSource<Region>());
        lock (Jobs)
        {
            Jobs.Enqueue(job);
            Monitor.Pulse(Jobs);
        }

        return job.Outcome.Task;
    }

    private static void Work()
    {
        while (true)
        {
            var (plan, outcome) = NextJob();
            try
            {
                outcome.SetResult(RegionCompiler.Compile(plan));
            }
            catch (Exception error)
            {
                // The machine that asked throws it, so that one test fails and not the whole run.
                outcome.SetException(error);
            }
        }
    }

    private static Job NextJob()
    {
        lock (Jobs)
        {
            while (Jobs.Count == 0)
            {
                Monitor.Wait(Jobs);
            }

            return Jobs.Dequeue();
        }
    }

    private sealed record Job(RegionPlan Plan, TaskCompletionSource<Region> Outcome);
}
