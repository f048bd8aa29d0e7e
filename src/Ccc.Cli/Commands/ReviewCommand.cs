using System.CommandLine;
using Ccc.Cli.Reporting;
using Ccc.Testing;
using Ccc.Testing.Goldens;
using Ccc.Testing.Reports;

namespace Ccc.Cli.Commands;

/// <summary><c>ccc review</c>: shows each pending change and, if a person is there, asks what to do with it.</summary>
internal static class ReviewCommand
{
    private enum Answer
    {
        Accept,
        Reject,
        Skip,
        Quit,
    }

    public static Command Create(Host host)
    {
        var paths = ApproveCommand.PathsArgument();
        var command = new Command("review", "Show each pending change, and accept, reject or skip it") { paths };
        command.SetAction(parsed => Review(host, ApproveCommand.Pending(parsed.GetValue(paths))));
        return command;
    }

    private static void Review(Host host, List<GoldenFile> pending)
    {
        var display = new Display(host);
        var asks = host.InputIsTerminal && host.OutputIsTerminal && !ApproveCommand.IsCi(host);
        var (accepted, rejected) = (0, 0);
        foreach (var (index, golden) in pending.Index())
        {
            // What is saved is what was shown, even if a test runs again in the meantime.
            var received = golden.ReadReceived();
            Show(display, golden, received, $"[{index + 1}/{pending.Count}]");
            var answer = asks ? Ask(host) : Answer.Skip;
            host.Out.WriteLine();
            if (answer == Answer.Accept)
            {
                golden.Save(received);
                accepted++;
            }
            else if (answer == Answer.Reject)
            {
                golden.DiscardReceived();
                rejected++;
            }
            else if (answer == Answer.Quit)
            {
                break;
            }
        }

        host.Out.WriteLine(
            pending.Count == 0 ? "Nothing to review. Run ccc test first."
            : asks ? $"{accepted} accepted, {rejected} rejected, {pending.Count - accepted - rejected} skipped"
            : $"{pending.Count} pending. To accept, run ccc review on a terminal or ccc approve, where CI is not set.");
    }

    private static void Show(Display display, GoldenFile golden, string received, string position)
    {
        string? verified = null;
        string note;
        try
        {
            verified = golden.ReadVerified();
            note = verified is null ? "new golden" : verified == received ? "no longer differs" : "changed";
        }
        catch (InputException error)
        {
            note = error.Message;
        }

        var title = new Span($"{position} {golden.ScriptPath}", Tone.Heading);
        display.Write(new Line(title, new Span($"  {note}", Tone.Faint)));
        display.Write(new GoldenDiff(verified ?? "", received).Lines(display.Width));
    }

    private static Answer Ask(Host host)
    {
        while (true)
        {
            host.Out.Write("\n[a]ccept, [r]eject, [s]kip or [q]uit? ");
            switch (host.In.ReadLine()?.Trim().ToLowerInvariant())
            {
                case "a" or "accept":
                    return Answer.Accept;
                case "r" or "reject":
                    return Answer.Reject;
                case "s" or "skip":
                    return Answer.Skip;
                case "q" or "quit" or null:
                    return Answer.Quit;
            }
        }
    }
}
