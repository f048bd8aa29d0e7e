namespace Ccc.Benchmarks;

/// <summary>How long a test takes to fail when its guest will never do what is awaited.</summary>
internal sealed class FailureCases(Bench bench)
{
    public IEnumerable<Case> Cases() =>
    [
        new("failure/polling", () => Wait("poll.elf", "timed out after 30s")),
        new("failure/trap-loop", () => Wait("trap.elf", "trapped with no handler")),
    ];

    private Row Wait(string program, string cause)
    {
        var script = Path.Combine(Bench.EmptyFolder("failure"), "wait.keys");
        File.WriteAllText(script, $"program {Bench.Built(program)}\nwait \"never\"\n");
        var test = Bench.Ccc("test", script) with { ExitCode = 1, Expect = cause };
        return new Row(cause, Sample.Median([.. Enumerable.Range(0, bench.Runs).Select(_ => test.Run())]));
    }
}
