using System.CommandLine;
using Ccc.Cli.Reporting;
using Ccc.Testing.Goldens;
using Ccc.Testing.Review;

namespace Ccc.Cli.Commands;

/// <summary>
/// <c>ccc review</c>: shows each pending change and, if a person is there, asks what to do with it. A golden is
/// replaced only when every change in it has been accepted.
/// </summary>
internal static class ReviewCommand
{
    public static Command Create(Host host)
    {
        var paths = ApproveCommand.PathsArgument();
        var command = new Command("review", "Show each pending change, and accept, reject or skip it") { paths };
        command.SetAction(parsed => Review(host, ApproveCommand.Pending(parsed.GetValue(paths))));
        return command;
    }

    private static int Review(Host host, List<GoldenFile> files)
    {
        var goldens = new List<PendingGolden>();
        var refused = ApproveCommand.TryEach(host, files, file =>
        {
            if (PendingGolden.Open(file, host.GetVariable) is { } golden)
            {
                goldens.Add(golden);
            }
        });
        var view = new ReviewView(Grouping.Of(goldens));
        string summary;
        if (goldens.Count == 0)
        {
            summary = refused > 0 ? "0 pending" : "Nothing to review. Run ccc test first.";
        }
        else if (host.InputIsTerminal && host.OutputIsTerminal && !ApproveCommand.IsCi(host))
        {
            var decisions = new ReviewDialogue(host, view).Run();
            var (accepted, rejected) = (0, 0);
            refused += ApproveCommand.TryEach(host, goldens, golden =>
            {
                if (decisions.IsAccepted(golden))
                {
                    golden.Accept();
                    accepted++;
                }
                else if (decisions.IsRejected(golden))
                {
                    golden.Files.DiscardReceived();
                    rejected++;
                }
            });
            var skipped = goldens.Count(golden => !decisions.IsAccepted(golden) && !decisions.IsRejected(golden));
            summary = $"{accepted} accepted, {rejected} rejected, {skipped} skipped";
        }
        else
        {
            var display = new Display(host);
            display.Write(view.Everything(display.Width));
            summary = $"{goldens.Count} pending. "
                + "To accept, run ccc review on a terminal or ccc approve, where CI is not set.";
        }

        host.Out.WriteLine(refused > 0 ? $"{refused} refused\n{summary}" : summary);
        return refused > 0 ? ExitCode.Failure : ExitCode.Success;
    }
}
