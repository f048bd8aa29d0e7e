using System.CommandLine;
using System.Net;
using Ccc.Emulator.Debugging;

namespace Ccc.Cli.Running;

/// <summary><c>--gdb PORT</c>, which <c>ccc</c> and <c>ccc test</c> share.</summary>
internal sealed class DebugFlag
{
    public Option<string> Option { get; } =
        MachineFlags.Text("--gdb", "PORT", "Wait for a debugger on 127.0.0.1; port 0 picks a free one");

    /// <summary>Opens the port, if one was asked for.</summary>
    public GdbServer? Listen(ParseResult parsed, Host host) =>
        MachineFlags.Number(parsed, Option, IPEndPoint.MinPort, IPEndPoint.MaxPort) is { } port
            ? new GdbServer((int)port, message => host.Error.WriteLine($"ccc: {message}"))
            : null;
}
