using System.CommandLine;
using Ccc.Cli.Running;
using Ccc.Terminal;

namespace Ccc.Cli.Commands;

/// <summary><c>ccc screen</c>: prints the screen that a stream of terminal bytes leaves.</summary>
internal static class ScreenCommand
{
    public static Command Create(Host host)
    {
        var file = new Argument<string>("file") { Description = "Terminal bytes, or - for standard input" };
        var size = new Option<string>("--size") { Description = "Columns and rows [default: 80x24]", HelpName = "CxR" };
        var crlf = new Option<bool>("--crlf") { Description = "Start a new line at each line feed, as a tty does" };
        var command = new Command("screen", "Print the screen that terminal bytes leave") { file, size, crlf };
        command.SetAction(parsed =>
        {
            var (columns, rows) = MachineFlags.Read(parsed, size, Values.Size) ?? new Setup().Size;
            var terminal = new VirtualTerminal(columns, rows) { TranslateNewlines = parsed.GetValue(crlf) };
            var path = parsed.GetRequiredValue(file);
            using var source = path == "-" ? host.Input : CommandException.Guard(path, File.OpenRead);
            var buffer = new byte[1 << 16];
            while (source.Read(buffer) is > 0 and var length)
            {
                terminal.Write(buffer.AsSpan(0, length));
            }

            host.Out.Write(terminal.Screen.ToString());
        });
        return command;
    }
}
