using Ccc.Testing;
using Ccc.Testing.Reports;
using Ccc.Testing.Suites;

namespace Ccc.Cli.Reporting;

/// <summary>Standard output as reports see it: how large it is, and whether it takes colour.</summary>
internal sealed class Display(Host host)
{
    public const string EraseLine = "\r\e[K";

    private readonly bool _colour =
        host.OutputIsTerminal && IsCapable(host) && string.IsNullOrEmpty(host.GetVariable("NO_COLOR"));

    public int Width => Measure("COLUMNS", () => Console.WindowWidth);

    public int Height => Measure("LINES", () => Console.WindowHeight);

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

    public void Write(params IEnumerable<Line> lines)
    {
        foreach (var batch in lines.Chunk(256))
        {
            host.Out.Write(Painter.Paint(batch, _colour) + "\n");
        }
    }

    /// <summary>The rows that a line takes, if it fits the width.</summary>
    public int RowsOf(Line line) => Painter.Rows(line, _colour).Count();

    private int Measure(string variable, Func<int> ofWindow) =>
        !host.OutputIsTerminal ? int.MaxValue
        : int.TryParse(host.GetVariable(variable), out var given) && given > 0 ? given
        : !Console.IsOutputRedirected && ofWindow() is > 0 and var measured ? measured
        : int.MaxValue;
}
