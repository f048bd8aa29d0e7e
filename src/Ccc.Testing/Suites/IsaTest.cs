using System.Text.RegularExpressions;
using Ccc.Emulator;
using Ccc.Testing.Goldens;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Suites;

/// <summary>Runs a self-checking ELF. It passes by halting with 0, through <c>tohost</c> or the halt device.</summary>
internal static partial class IsaTest
{
    public static TestResult Run(string path, EngineKind engine) =>
        Run(path, new TestOptions { Run = new RunOptions { Engine = engine } });

    public static TestResult Run(string path, TestOptions options)
    {
        try
        {
            var machine = new MachineOptions
            {
                Program = GuestImage.FromFile(path),
                InstructionLimit = Limits.IsaTestInstructions,
            };
            (string Output, long Instructions)? first = null;
            for (var run = 1; run <= options.Repeat; run++)
            {
                using var session = Session.Boot(options.Run.ApplyTo(machine));
                session.Rig.Drive = options.Run.Drive ?? session.Rig.Drive;
                try
                {
                    RunToSuccess(session);
                }
                catch (SessionException error)
                {
                    options.Run.ShowFailure?.Invoke(session.Machine, $"{path}: {error.Cause}");
                    throw;
                }

                var outcome = (Convert.ToHexString(session.OutputBytes), session.Instructions);
                if (outcome != (first ??= outcome))
                {
                    throw session.Rig.Failure($"run {run} differs from run 1.");
                }
            }

            return new TestResult(path, Outcome.Passed);
        }
        catch (LoadException error)
        {
            return new TestResult(path, Outcome.Failed, error.Message);
        }
        catch (SessionException error)
        {
            var output = error.Transcript?.ToReadableText() ?? "";
            var (cause, state) = (error.Cause, error.State);
            if (FailedCase().Match(output) is { Success: true } match)
            {
                // Our suites go on after a case fails, and a later one may never end. They trap on purpose throughout.
                var failure = $"case {match.Groups[1]} failed.";
                cause = cause.StartsWith(failure, StringComparison.Ordinal) ? cause : $"{failure}\nLater, {cause}";
                state = state is null ? null : state with { Clues = [] };
            }

            return new TestResult(path, Outcome.Failed, $"{path}: {cause}")
            {
                State = state,
                Output = output.Length > 0 ? output : null,
                Debug = options.CommandsToDebug(path, state),
                Reproduce = options.CommandToReproduce(path),
            };
        }
    }

    [GeneratedRegex("^case ([0-9]+) \"", RegexOptions.Multiline)]
    private static partial Regex FailedCase();

    private static void RunToSuccess(Session session)
    {
        var code = session.WaitForHalt();
        if (session.Machine.FailedCase is { } number)
        {
            throw session.Rig.Failure($"case {number} failed.");
        }

        if (code != 0)
        {
            throw session.Rig.Failure($"halted with exit code {code}.");
        }
    }
}
