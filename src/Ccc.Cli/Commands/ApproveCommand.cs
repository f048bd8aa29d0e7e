using System.CommandLine;
using Ccc.Testing;
using Ccc.Testing.Goldens;
using Ccc.Testing.Reports;
using Ccc.Testing.Review;
using Ccc.Testing.Suites;

namespace Ccc.Cli.Commands;

/// <summary><c>ccc approve</c>: makes each pending transcript its script's golden.</summary>
internal static class ApproveCommand
{
    public static Command Create(Host host)
    {
        var paths = PathsArgument();
        var command = new Command("approve", "Accept pending changes to goldens without asking") { paths };
        command.SetAction(parsed => IsCi(host)
            ? throw new CommandException("CI is set, so no golden is approved. Approve on your own machine.")
            : Approve(host, Pending(parsed.GetValue(paths))));
        return command;
    }

    public static Argument<string[]> PathsArgument() =>
        new("path") { Description = "Scripts, or folders to search [default: the current folder]" };

    public static List<GoldenFile> Pending(string[]? paths) => Discovery.Pending(paths is null or [] ? ["."] : paths);

    /// <summary>A job that approved its own output could never fail.</summary>
    public static bool IsCi(Host host) => !string.IsNullOrEmpty(host.GetVariable("CI"));

    /// <summary>Does something with each golden. One that cannot be used is named, and the rest go on.</summary>
    /// <returns>How many could not be used.</returns>
    public static int TryEach<T>(Host host, IEnumerable<T> goldens, Action<T> use)
    {
        var refused = 0;
        foreach (var golden in goldens)
        {
            try
            {
                use(golden);
            }
            catch (InputException error)
            {
                host.Error.WriteLine($"ccc: {Painter.OneLine(error.Message)}");
                refused++;
            }
        }

        return refused;
    }

    private static int Approve(Host host, List<GoldenFile> pending)
    {
        var approved = 0;
        var refused = TryEach(host, pending, golden =>
        {
            if (Received.Open(golden, host.GetVariable) is { } received)
            {
                golden.Save(received.Text);
                host.Out.WriteLine($"approved {Painter.OneLine(golden.VerifiedPath)}");
                approved++;
            }
        });
        host.Out.WriteLine(
            refused > 0 ? $"{approved} approved, {refused} refused"
            : approved > 0 ? $"{approved} approved"
            : "Nothing to approve. Run ccc test first.");
        return refused > 0 ? ExitCode.Failure : ExitCode.Success;
    }
}
