using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using Ccc.Emulator;
using Ccc.Emulator.Loading;
using Ccc.Testing;

namespace Ccc.Cli.Running;

/// <summary><c>ccc [options] [program]</c>: boots a machine with its UART on the standard streams.</summary>
internal sealed class RunCommand
{
    private readonly Host _host;
    private readonly MachineFlags _machine;
    private readonly DebugFlag _gdb = new();

    private readonly Option<string> _input =
        MachineFlags.Text("--input", "PATH", "Feed this file to the UART, in place of standard input");

    private readonly Option<string> _engine =
        MachineFlags.Text("--engine", "auto|interpreter|jit", "How instructions are run [default: auto]");

    private readonly Option<string> _signature =
        MachineFlags.Text("--signature", "FILE", "Write begin_signature to end_signature there, as Spike does");

    private readonly Option<string> _granularity =
        MachineFlags.Text("--signature-granularity", "N", "Bytes on each line of the signature [default: 16]");

    private readonly Option<bool> _stats = new("--stats") { Description = "Print instructions, time and MIPS" };

    private RunCommand(Command command, Host host)
    {
        _host = host;
        _machine = new MachineFlags(command, makesScript: false);
        Option[] options = [_input, _engine, _stats, _signature, _granularity];
        Array.ForEach([.. options, _gdb.Option], command.Options.Add);
    }

    public static void AddTo(RootCommand root, Host host) => root.SetAction(new RunCommand(root, host).Execute);

    private int Execute(ParseResult parsed)
    {
        var setup = _machine.Read(parsed);
        var output = new GuestOutput(_host, setup.IsTraced);
        var engine = (EngineKind)MachineFlags.Choice(parsed, _engine);
        var granularity = (int?)MachineFlags.Number(parsed, _granularity, 1, 64) ?? SignatureFile.DefaultGranularity;
        using var input = parsed.GetValue(_input) is { } path ? CommandException.Guard(path, File.OpenRead) : null;
        using var options = setup.Load(writesDisk: true);
        using var machine = new Machine(options with { Engine = engine, Trace = setup.Trace ? output.Trace : null });
        string?[] inputs = [setup.Program, setup.Bios, setup.Initrd, setup.DeviceTree, parsed.GetValue(_input)];
        var signature = parsed.GetValue(_signature) is { } target ? ClaimSignature(machine, target, inputs) : null;
        using var debugger = _gdb.Listen(parsed, _host);
        var run = new MachineRun(_host, setup, output) { Input = input, Debugger = debugger };

        var started = Stopwatch.GetTimestamp();
        var reason = run.ToEnd(machine);
        signature?.Write(SignatureFile.Format(machine.Signature(), granularity));
        var code = run.Conclude(machine, reason);
        if (parsed.GetValue(_stats))
        {
            PrintStats(machine.Instructions, Stopwatch.GetElapsedTime(started).TotalSeconds);
        }

        return code;
    }

    /// <summary>
    /// Fails before the run, not after it, if the program has no signature or the file cannot be made.
    /// </summary>
    private static OutputFile ClaimSignature(Machine machine, string path, string?[] inputs)
    {
        _ = machine.Signature();
        return OutputFile.Claim(path, "a signature", SignatureFile.CouldBegin, inputs.OfType<string>());
    }

    private void PrintStats(long instructions, double seconds) => _host.Error.Write(string.Create(
        CultureInfo.InvariantCulture,
        $"instructions: {instructions}\ntime: {seconds:F3} s\nMIPS: {instructions / seconds / 1e6:F1}\n"));
}
