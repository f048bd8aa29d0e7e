using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using Ccc.Emulator;
using Ccc.Emulator.Loading;

namespace Ccc.Cli.Running;

/// <summary><c>ccc [options] [program]</c>: boots a machine with its UART on the standard streams.</summary>
internal sealed class RunCommand
{
    private readonly Host _host;
    private readonly MachineFlags _machine;
    private readonly DebugFlag _gdb = new();

    private readonly Option<string> _input =
        MachineFlags.Text("--input", "PATH", "Feed this file to the UART, in place of standard input");

    private readonly Option<string> _limit =
        MachineFlags.Text("--max-instructions", "N", "Stop there, as a power cut would");

    private readonly Option<string> _engine =
        MachineFlags.Text("--engine", "auto|interpreter|jit", "How instructions are run [default: auto]");

    private readonly Option<string> _signature =
        MachineFlags.Text("--signature", "FILE", "Write begin_signature to end_signature there, as Spike does");

    private readonly Option<string> _granularity =
        MachineFlags.Text("--signature-granularity", "N", "Bytes on each line of the signature [default: 16]");

    private readonly Option<bool> _trace = new("--trace") { Description = "Print each instruction to standard error" };

    private readonly Option<bool> _haltOnTrap =
        new("--halt-on-trap") { Description = "Stop at the first exception and dump the registers" };

    private readonly Option<bool> _stats = new("--stats") { Description = "Print instructions, time and MIPS" };

    private RunCommand(Command command, Host host)
    {
        _host = host;
        _machine = new MachineFlags(command);
        Option[] options = [_input, _trace, _haltOnTrap, _limit, _engine, _stats, _signature, _granularity];
        Array.ForEach([.. options, _gdb.Option], command.Options.Add);
    }

    public static void AddTo(RootCommand root, Host host) => root.SetAction(new RunCommand(root, host).Execute);

    private int Execute(ParseResult parsed)
    {
        var output = new GuestOutput(_host, parsed.GetValue(_trace));
        var engine = (EngineKind)MachineFlags.Choice(parsed, _engine);
        var limit = MachineFlags.Number(parsed, _limit, 0, long.MaxValue);
        var granularity = (int?)MachineFlags.Number(parsed, _granularity, 1, 64) ?? SignatureFile.DefaultGranularity;
        var options = _machine.Read(parsed);
        using var input = parsed.GetValue(_input) is { } path ? CommandException.Guard(path, File.OpenRead) : null;
        using var disk = _machine.OpenDisk(parsed);
        using var machine = new Machine(options with
        {
            Disk = disk,
            Engine = engine,
            InstructionLimit = limit,
            HaltOnTrap = parsed.GetValue(_haltOnTrap),
            Trace = output.Trace,
        });
        machine.Output = output.Write;
        using var signature = parsed.GetValue(_signature) is { } target ? OpenSignature(machine, target) : null;
        using var debugger = _gdb.Listen(parsed, _host);
        Func<long, StopReason> run = debugger is null ? machine.Run : time => debugger.Run(machine, time);

        var started = Stopwatch.GetTimestamp();
        var reason = input is null && _host.InputIsTerminal
            ? new TerminalRun(machine, run, output, _host) { Debugger = debugger }.Run()
            : new PipedRun(machine, run, output, input ?? _host.Input)
            {
                AlwaysWait = input is not null,
                Debugger = debugger,
            }.Run();
        output.TidyTerminal(machine.IsHalted);
        signature?.Write(SignatureFile.Format(machine.Signature(), granularity));
        var code = Conclude(machine, reason);
        if (parsed.GetValue(_stats))
        {
            PrintStats(machine.Instructions, Stopwatch.GetElapsedTime(started).TotalSeconds);
        }

        return code;
    }

    /// <summary>
    /// Fails before the run, not after it, if the program has no signature or the file cannot be made.
    /// </summary>
    private static StreamWriter OpenSignature(Machine machine, string path)
    {
        _ = machine.Signature();
        return CommandException.Guard(path, File.CreateText);
    }

    private static string Place(Machine machine) =>
        machine.SymbolAt(machine.Pc) is { } symbol ? $"0x{machine.Pc:X8} in {symbol}" : $"0x{machine.Pc:X8}";

    private int Conclude(Machine machine, StopReason reason) => reason switch
    {
        StopReason.Halted when machine.FailedCase is { } number => Say(machine.ExitCode, $"test case {number} failed"),
        StopReason.Halted => machine.ExitCode,
        StopReason.Paused => ExitCode.Success,
        _ => Explain(machine, reason),
    };

    private int Explain(Machine machine, StopReason reason) => reason switch
    {
        StopReason.Trapped => Say(ExitCode.Trapped, $"the guest trapped\n{machine.DumpRegisters().TrimEnd()}"),
        StopReason.InstructionLimit => Say(
            ExitCode.Unfinished, $"the instruction limit of {machine.Instructions} was reached, at {Place(machine)}"),
        _ when machine.PendingInput > 0 => Say(
            ExitCode.Unfinished, $"nothing can wake the guest, which reads no input, at {Place(machine)}"),
        _ => Say(ExitCode.Unfinished, $"input ran out and nothing can wake the guest, at {Place(machine)}"),
    };

    private int Say(int code, string message)
    {
        _host.Error.WriteLine($"ccc: {message}");
        return code;
    }

    private void PrintStats(long instructions, double seconds) => _host.Error.Write(string.Create(
        CultureInfo.InvariantCulture,
        $"instructions: {instructions}\ntime: {seconds:F3} s\nMIPS: {instructions / seconds / 1e6:F1}\n"));
}
