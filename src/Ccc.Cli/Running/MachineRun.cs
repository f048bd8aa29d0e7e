using Ccc.Emulator;
using Ccc.Emulator.Debugging;
using Ccc.Testing.Sessions;

namespace Ccc.Cli.Running;

/// <summary>Runs a machine to its end with its UART on the standard streams, and says how it ended.</summary>
internal sealed class MachineRun(Host host, GuestOutput output)
{
    /// <summary>What to feed to the UART in place of standard input.</summary>
    public Stream? Input { get; init; }

    public GdbServer? Debugger { get; init; }

    /// <summary>
    /// Runs <c>ccc</c> or <c>ccc PROGRAM</c>, or returns null if the command line could be anything else. These need
    /// no parser, and loading one would be a fifth of start-up.
    /// </summary>
    public static int? Plain(string[] arguments, Host host)
    {
        var program = arguments switch { [] => MachineSetup.System, [var only] => only, _ => "" };
        var isElf = program.EndsWith(".elf", StringComparison.Ordinal) && !program.StartsWith('-');
        if (!isElf && !MachineSetup.IsBundled(program))
        {
            return null;
        }

        var options = new MachineOptions { Program = MachineFlags.FindProgram(program) };
        using var disk = MachineFlags.DefaultDisk(program);
        using var machine = new Machine(options with { Disk = disk });
        var run = new MachineRun(host, new GuestOutput(host, trace: false));
        return run.Conclude(machine, run.ToEnd(machine));
    }

    public StopReason ToEnd(Machine machine)
    {
        machine.Output = output.Write;
        Func<long, StopReason> run = Debugger is null ? machine.Run : time => Debugger.Run(machine, time);
        var reason = Input is null && host.InputIsTerminal
            ? new TerminalRun(machine, run, output, host) { Debugger = Debugger }.Run()
            : new PipedRun(machine, run, output, Input ?? host.Input)
            {
                AlwaysWait = Input is not null,
                Debugger = Debugger,
            }.Run();
        output.TidyTerminal(machine.IsHalted);
        return reason;
    }

    /// <summary>Returns the exit code, after explaining any end but a clean one.</summary>
    public int Conclude(Machine machine, StopReason reason) => reason switch
    {
        StopReason.Halted when machine.FailedCase is { } number => Say(machine.ExitCode, $"test case {number} failed"),
        StopReason.Halted => machine.ExitCode,
        StopReason.Paused => ExitCode.Success,
        _ => Explain(machine, reason),
    };

    private static string Place(Machine machine) =>
        machine.SymbolAt(machine.Pc) is { } symbol ? $"0x{machine.Pc:X8} in {symbol}" : $"0x{machine.Pc:X8}";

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
        host.Error.WriteLine($"ccc: {message}");
        return code;
    }
}
