using Ccc.Emulator;

namespace Ccc.Testing.Scripts;

/// <summary>
/// Plays a script's steps into a session. It uses no thread, and no file unless the script names one,
/// so it also runs in a browser.
/// </summary>
internal static class Replay
{
    /// <summary>The text that the script's golden should hold.</summary>
    public static string Golden(Script script, RunOptions options)
    {
        using var session = Run(script, options);
        return session.ToGolden();
    }

    /// <summary>Returns the guest in the state in which the script ends.</summary>
    /// <exception cref="InputException">The script names something that cannot be used.</exception>
    /// <exception cref="SkippedException">Something that it requires is missing.</exception>
    /// <exception cref="SessionException">A step failed.</exception>
    public static Session Run(Script script, RunOptions options) => Run(Ancestry(script, options), options);

    // The script, the one that it starts from, and so on.
    private static Script[] Ancestry(Script script, RunOptions options)
    {
        var chain = new List<Script>();
        while (true)
        {
            chain.Add(script);
            var settings = new Settings(script, options.GetVariable);
            settings.CheckRequirements();
            if (script.From is not { } from)
            {
                return [.. chain];
            }

            script = settings.LoadParent(from);
            var problem = chain.Exists(other => Path.GetFullPath(other.Name) == Path.GetFullPath(script.Name))
                ? $"{from.Value} leads back to this script."
                : chain.Count > Limits.FromDepth ? $"from is nested deeper than the limit of {Limits.FromDepth}."
                : script.Settings.Any(each => each is { Name: "trace" } or { Name: "disassemble", Value: "all" })
                    ? "a traced script cannot be started from."
                : null;
            if (problem is not null)
            {
                throw new ScriptException(from.At, problem);
            }
        }
    }

    private static Session Run(Script[] chain, RunOptions options)
    {
        var script = chain[0];
        var session = chain.Length == 1 ? Boot(script, options) : Resume(script, chain[1..], options);
        try
        {
            session.Rig.Drive = options.Drive ?? session.Rig.Drive;
            session.Line = null;
            var cutShort = StepsToCutShort(script);
            if (cutShort.Contains(null))
            {
                session.Rig.AllowPowerCut();
            }

            foreach (var step in script.Steps)
            {
                session.Line = step.At;
                if (cutShort.Contains(step.At))
                {
                    PlayAllowingPowerCut(step, session);
                }
                else
                {
                    Play(step, session);
                }
            }

            session.Finish();
            return session;
        }
        catch (SessionException error)
        {
            var where = session.Line?.ToString() ?? script.Name;
            options.ShowFailure?.Invoke(session.Machine, $"{where}: {error.Cause}");
            session.Dispose();
            throw new SessionException($"{where}: {error.Cause}", error.State)
            {
                At = session.Line,
                Transcript = error.Transcript,
            };
        }
    }

    /// <summary>The step before each <c>reboot anywhere</c>, or null for one that comes first.</summary>
    private static HashSet<Location?> StepsToCutShort(Script script)
    {
        var acts = script.Steps.Where(step => step.Acts).ToList();
        var before = acts.Select(step => (Location?)step.At).Prepend(null);
        return [.. acts.Zip(before).Where(pair => pair.First is Step.Reboot { Anywhere: true }).Select(p => p.Second)];
    }

    private static void PlayAllowingPowerCut(Step step, Session session)
    {
        // The writes of a reboot are those of the machine that it starts.
        if (step is Step.Reboot)
        {
            Play(step, session);
            session.Rig.AllowPowerCut();
            return;
        }

        // The command before this one may still be writing.
        if (step is Step.Command { Continues: false })
        {
            session.WaitForPrompt();
        }

        session.Rig.AllowPowerCut();
        Play(step, session);
    }

    private static Session Resume(Script script, Script[] chain, RunOptions options)
    {
        var from = script.From!;
        var seed = options.Seed ?? new Settings(script, options.GetVariable).ToSetup().Machine.Seed;
        options = options with { Seed = null };
        try
        {
            if (options.Snapshots is { } snapshots)
            {
                return snapshots.Clone(chain, options.Engine, seed, () => Run(chain, options));
            }

            if (seed is null)
            {
                // The same machine goes on, so a debugger can go back into the script before.
                return Run(chain, options);
            }

            using var parent = Run(chain, options);
            return parent.Clone(seed);
        }
        catch (LoadException error)
        {
            // The host had room for the snapshot, but has none for its copy.
            throw new ScriptException(from.At, error.Message);
        }
    }

    private static Session Boot(Script script, RunOptions options)
    {
        var settings = new Settings(script, options.GetVariable);
        try
        {
            var setup = settings.ToSetup();
            return Session.Start(setup with { Machine = options.ApplyTo(setup.Machine) });
        }
        catch (Exception error) when (error is LoadException or InputException and not ScriptException)
        {
            // These messages begin with the path at fault, which leads back to the line that named it.
            var culprit = script.Settings.FirstOrDefault(setting => Blames(settings.FileNamedBy(setting)))?.At
                ?? script.Files.FirstOrDefault(file => Blames(file.Path))?.At;
            throw culprit is null
                ? new InputException($"{script.Name}: {error.Message}")
                : new ScriptException(culprit, error.Message);

            bool Blames(string? path) =>
                path is not null && error.Message.StartsWith($"{path}:", StringComparison.Ordinal);
        }
    }

    private static void Play(Step step, Session session)
    {
        switch (step)
        {
            case Step.Command { Continues: true } command:
                session.Continue(command.Text);
                break;
            case Step.Command command:
                session.Enter(command.Text);
                break;
            case Step.Keys { Names: { } names }:
                session.Press(names);
                break;
            case Step.Keys keys:
                session.Type(keys.Bytes);
                break;
            case Step.Wait wait:
                session.WaitFor(wait.Pattern);
                break;
            case Step.Sleep sleep:
                session.Sleep(sleep.Duration);
                break;
            case Step.Screen screen:
                session.RecordScreen(screen.Colour);
                break;
            case Step.Reboot:
                session.Reboot();
                break;
            case Step.Visibility visibility:
                session.SetHidden(visibility.Hidden);
                break;
            case Step.Prompt prompt:
                session.PromptPattern = prompt.Pattern;
                break;
            case Step.Timeout timeout:
                session.Timeout = timeout.Duration;
                break;
            case Step.FailOn failOn:
                session.Rig.FailOn(failOn.Pattern);
                break;
            case Step.Masking masking:
                session.AddMask(masking.Mask);
                break;
            case Step.Explore:
                // It says how other runs are judged.
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(step), step, "This kind of step is not played.");
        }
    }
}
