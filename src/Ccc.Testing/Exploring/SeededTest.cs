using Ccc.Emulator.Scheduling;
using Ccc.Testing.Goldens;
using Ccc.Testing.Reports;
using Ccc.Testing.Review;
using Ccc.Testing.Scripts;
using Ccc.Testing.Suites;

namespace Ccc.Testing.Exploring;

/// <summary>
/// Runs a script under a seed that is not its own. A golden records the script's own schedule, so such a run leaves
/// nothing to approve, and writes no file here at all.
/// </summary>
internal sealed class SeededTest
{
    private readonly Script _script;
    private readonly TestOptions _options;

    /// <exception cref="InputException">The script cannot be read.</exception>
    public SeededTest(string path, TestOptions options)
    {
        (_script, _options) = (Script.Load(path), options);
        var steps = RunRecord.Ancestry(_script, options.Run.GetVariable).SelectMany(script => script.Steps);
        Check = steps.OfType<Step.Explore>().FirstOrDefault()?.Check ?? SeedCheck.Golden;
    }

    public SeedCheck Check { get; }

    public bool CutsPower => _script.Steps.Any(step => step is Step.Reboot { Anywhere: true });

    /// <summary>Null if the run passes.</summary>
    /// <param name="seed">The schedule.</param>
    /// <param name="output">What a failed run printed.</param>
    /// <exception cref="InputException">The script or its golden cannot be used.</exception>
    /// <exception cref="SkippedException">Something that it requires is missing.</exception>
    public TestResult? Failure(Seed seed, out Transcript? output)
    {
        var options = _options with { Run = _options.Run with { Seed = seed } };
        var failed = new TestResult(_script.Name, Outcome.Failed)
        {
            Reproduce = options.CommandToReproduce(_script.Name),
        };
        try
        {
            using var session = Replay.Run(_script, options.Run);
            var text = session.ToGolden();
            output = session.Rig.Transcript;
            return ScriptTest.FindUnsteadyRun(_script, options, text, session.Instructions, failed)
                ?? (Check == SeedCheck.Golden ? Difference(session, text, failed) : null);
        }
        catch (SessionException error)
        {
            output = error.Transcript;
            var debug = options.CommandsToDebug(_script.Name, error.State);
            return failed with { Cause = error.Cause, At = error.At, State = error.State, Debug = debug };
        }
    }

    private TestResult? Difference(Session session, string text, TestResult failed)
    {
        var golden = GoldenFile.Beside(_script.Name);
        var expected = golden.ReadVerified() ?? throw new InputException(
            $"{_script.Name}: there is no golden to compare with. Make it first, with no seed.");
        if (expected == text)
        {
            return null;
        }

        failed = ScriptTest.Differs(_script, session, new GoldenDiff(expected, text), failed);
        var advice = CutsPower ? "" : "\nIf its output may vary with timing, add the line: explore guards";
        return failed with { Cause = $"{failed.Cause}{session.Rig.Notes}{advice}" };
    }
}
