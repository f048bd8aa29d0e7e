using System.CommandLine;
using Ccc.Testing.Goldens;
using Ccc.Testing.Suites;

namespace Ccc.Cli.Commands;

/// <summary><c>ccc approve</c>: makes each pending transcript its script's golden.</summary>
internal static class ApproveCommand
{
    public static Command Create(Host host)
    {
        var paths = PathsArgument();
        var command = new Command("approve", "Accept pending changes to goldens without asking") { paths };
        command.SetAction(parsed =>
        {
            if (IsCi(host))
            {
                throw new CommandException("CI is set, so no golden is approved. Approve on your own machine.");
            }

            var pending = Pending(parsed.GetValue(paths));
            foreach (var golden in pending)
            {
                golden.Save(golden.ReadReceived());
                host.Out.WriteLine($"approved {Escapes.Visible(golden.VerifiedPath)}");
            }

            var done = pending.Count == 0 ? "Nothing to approve. Run ccc test first." : $"{pending.Count} approved";
            host.Out.WriteLine(done);
        });
        return command;
    }

    public static Argument<string[]> PathsArgument() =>
        new("path") { Description = "Scripts, or folders to search [default: the current folder]" };

    public static List<GoldenFile> Pending(string[]? paths) => Discovery.Pending(paths is null or [] ? ["."] : paths);

    /// <summary>A job that approved its own output could never fail.</summary>
    public static bool IsCi(Host host) => !string.IsNullOrEmpty(host.GetVariable("CI"));
}
