using Ccc.Emulator.Failures;
using Ccc.Testing.Exploring;
using Ccc.Testing.Goldens;
using Ccc.Testing.Reports;
using Ccc.Testing.Review;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Suites;

/// <summary>
/// Runs a script against its golden. Afterwards <c>NAME.received.txt</c> exists exactly when the run gave a
/// transcript that differs, so an old one can never be approved by mistake.
/// </summary>
internal static class ScriptTest
{
    public static TestResult Run(string path, TestOptions options) => Run(path, options, out _);

    /// <param name="path">The script.</param>
    /// <param name="options">How to run it.</param>
    /// <param name="transcript">The text that the golden should hold, if the run got that far.</param>
    public static TestResult Run(string path, TestOptions options, out string? transcript)
    {
        var failed = new TestResult(path, Outcome.Failed) { Reproduce = options.CommandToReproduce(path) };
        transcript = null;
        try
        {
            GoldenFile.Beside(path).DiscardReceived();
            if (options.Run.Seed is { } seed)
            {
                return Exploration.RunOne(path, seed, options);
            }

            var script = Script.Load(path);
            var scripts = RunRecord.Ancestry(script, options.Run.GetVariable);
            using var session = Replay.Run(script, options.Run);
            var text = session.ToGolden();
            if (FindUnsteadyRun(script, options, text, session.Instructions, failed) is { } unsteady)
            {
                return unsteady;
            }

            transcript = text;
            var screens = session.Rig.Transcript.Events.OfType<TranscriptEvent.Screen>().Select(screen => screen.Shot);
            var result = Judge(scripts, session, text, failed with { Approve = options.CommandToApprove(path) });
            string[] crash = Diagnosis.Crash(session.Machine) is { } how ? [$"{path}: the guest {how}."] : [];
            result = result with { Warnings = [.. IdleLines.In(script, options.Run.GetVariable), .. crash] };
            return options.KeepScreens ? result with { Screens = [.. screens] } : result;
        }
        catch (SkippedException skip)
        {
            return options.RequiresAll
                ? failed with { Cause = $"{skip.Message} (CCC_REQUIRE_ALL=1 forbids a skip)", At = skip.At }
                : new TestResult(path, Outcome.Skipped, skip.Message);
        }
        catch (SessionException error)
        {
            failed = failed with { Cause = error.Cause, At = error.At, State = error.State };
            return KeepOutput(error.Transcript, failed with { Debug = options.CommandsToDebug(path, error.State) });
        }
        catch (InputException error)
        {
            return new TestResult(path, Outcome.Failed, error.Message) { At = (error as ScriptException)?.At };
        }
    }

    /// <summary>The failure for a golden whose script is gone.</summary>
    public static TestResult Orphan(string path) => new(
        path,
        Outcome.Failed,
        $"{path}: this golden has no script. Delete it, or restore {GoldenFile.Beside(path).ScriptPath}.");

    public static TestResult KeepOutput(Transcript? transcript, TestResult failed)
    {
        if (transcript?.ToReadableText() is not { Length: > 0 } output)
        {
            return failed;
        }

        var file = GoldenFile.Beside(failed.Name).OutputPath;
        try
        {
            HostFile.WriteAtomically(file, output);
            return failed with { Output = output, OutputPath = file };
        }
        catch (InputException unwritten)
        {
            // The failure itself matters more than the file.
            return failed with { Output = output, Cause = $"{failed.Cause}\n{unwritten.Message}" };
        }
    }

    private static TestResult Judge(List<Script> scripts, Session session, string text, TestResult failed)
    {
        var script = scripts[0];
        var golden = GoldenFile.Beside(script.Name);
        string? expected;
        try
        {
            expected = golden.ReadVerified();
        }
        catch (InputException error)
        {
            // Approving is also how a damaged golden is mended.
            LeaveForReview(scripts, session, text);
            return failed with { Cause = error.Message };
        }

        if (expected == text)
        {
            return new TestResult(failed.Name, Outcome.Passed);
        }

        LeaveForReview(scripts, session, text);
        var diff = new GoldenDiff(expected ?? "", text);
        var name = Path.GetFileName(golden.VerifiedPath);
        if (expected is null)
        {
            // Nobody should approve a crash unawares.
            var crashed = session.Machine.Faults.Crash is null ? null : session.Explain(0).State;
            var missing = $"{failed.Name}: there is no golden yet. {name} would hold:";
            return failed with { Cause = missing, Diff = diff, State = crashed };
        }

        return KeepOutput(session.Rig.Transcript, Differs(script, session, diff, failed));
    }

    public static TestResult Differs(Script script, Session session, GoldenDiff diff, TestResult failed)
    {
        var name = Path.GetFileName(GoldenFile.Beside(script.Name).VerifiedPath);
        var (line, state) = session.Explain(diff.FirstDifference);

        // What comes before the first key is the doing of whatever was booted.
        line ??= script.Settings.FirstOrDefault(setting => setting.Name is "from" or "bios" or "program")?.At;
        var cause = line is null
            ? $"{failed.Name}: the output differs from {name}, first during the boot."
            : $"{line}: the output differs from {name}, first at: {Excerpt.Of(line.Text)}";
        return failed with { Cause = cause, At = line, Diff = diff, State = state };
    }

    // The record goes first, so that the received file is never there without it.
    private static void LeaveForReview(List<Script> scripts, Session session, string text)
    {
        var golden = GoldenFile.Beside(scripts[0].Name);
        RunRecord.Of(scripts, text, session.LineSources()).Write(golden);
        golden.WriteReceived(text);
    }

    public static TestResult? FindUnsteadyRun(
        Script script, TestOptions options, string first, long instructions, TestResult failed)
    {
        for (var run = 2; run <= options.Repeat; run++)
        {
            // Without snapshots, so that the scripts which this one starts from are repeated too.
            using var session = Replay.Run(script, options.Run with { Snapshots = null });
            var text = session.ToGolden();
            if (text != first || session.Instructions != instructions)
            {
                return failed with
                {
                    Cause = $"{script.Name}: run {run} differs from run 1, "
                        + $"and took {session.Instructions} instructions against {instructions}.",
                    Diff = text == first ? null : new GoldenDiff(first, text),
                };
            }
        }

        return null;
    }
}
