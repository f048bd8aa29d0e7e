using Ccc.Testing;
using Ccc.Testing.Reports;
using Ccc.Testing.Suites;

namespace Ccc.Cli.Reporting;

/// <summary>Standard output as reports see it: how wide it is, and whether it takes colour.</summary>
internal sealed class Display(Host host)
{
    private readonly bool _colour =
        host.OutputIsTerminal && IsCapable(host) && string.IsNullOrEmpty(host.GetVariable("NO_COLOR"));

    public int Width =>
        !host.OutputIsTerminal ? GoldenDiff.AnyWidth
        : int.TryParse(host.GetVariable("COLUMNS"), out var columns) && columns > 0 ? columns
        : !Console.IsOutputRedirected && Console.WindowWidth > 0 ? Console.WindowWidth
        : GoldenDiff.AnyWidth;

    /// <summary>Whether a terminal understands escape sequences.</summary>
    public static bool IsCapable(Host host) => host.GetVariable("TERM") != "dumb";

    /// <summary>What to type to start this program again: its path, unless it is installed.</summary>
    public static string CommandName(Host host)
    {
        var self = Environment.ProcessPath;
        var folders = host.GetVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        if (self is null
            || Path.GetFileNameWithoutExtension(self) != "ccc"
            || Array.Exists(folders, folder => File.Exists(Path.Combine(folder, Path.GetFileName(self)))))
        {
            return "ccc";
        }

        var path = HostFile.Shorten(self);
        return TestOptions.ShellWord(path.Contains('/', StringComparison.Ordinal) ? path : "./" + path);
    }

    public void Write(params IEnumerable<Line> lines) => host.Out.Write(Painter.Paint(lines, _colour) + "\n");
}
