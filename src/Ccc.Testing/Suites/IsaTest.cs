using Ccc.Emulator;
using Ccc.Testing.Goldens;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Suites;

/// <summary>Runs a self-checking ELF. It passes by halting with 0, through <c>tohost</c> or the halt device.</summary>
internal static class IsaTest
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
                Engine = options.Run.Engine,
                Strict = options.Run.Strict,
                InstructionLimit = Limits.IsaTestInstructions,
            };
            (string Output, long Instructions)? first = null;
            for (var run = 1; run <= options.Repeat; run++)
            {
                using var session = Session.Boot(machine);
                session.Rig.Drive = options.Run.Drive ?? session.Rig.Drive;
                RunToSuccess(session);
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
            return new TestResult(path, Outcome.Failed, $"{path}: {error.Cause}")
            {
                State = error.State,
                Output = error.Transcript?.ToReadableText() is { Length: > 0 } output ? output : null,
                Reproduce = options.CommandToReproduce(path),
            };
        }
    }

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
