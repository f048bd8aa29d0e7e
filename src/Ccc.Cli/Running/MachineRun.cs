using Ccc.Emulator;
using Ccc.Emulator.Debugging;
using Ccc.Emulator.Failures;

namespace Ccc.Cli.Running;

/// <summary>Runs a machine to its end with its UART on the standard streams, and says how it ended.</summary>
internal sealed class MachineRun(Host host, Setup setup, GuestOutput output)
{
    private string? _advice;
    private Listing? _listing;

    /// <summary>What to feed to the UART in place of standard input.</summary>
    public Stream? Input { get; init; }

    public GdbServer? Debugger { get; init; }

    public Recording? Recording { get; init; }

    public LiveStyle Style { get; init; } = LiveStyle.Ours;

    /// <summary>
    /// Runs <c>ccc</c> or <c>ccc PROGRAM</c>, or returns null if the command line could be anything else. These need
    /// no parser, and loading one would be a fifth of start-up.
    /// </summary>
    public static int? Plain(string[] arguments, Host host)
    {
        var program = arguments switch { [] => BundledSystem.Name, [var only] => only, _ => "" };
        var isElf = program.EndsWith(".elf", StringComparison.Ordinal) && !program.StartsWith('-');
        if (!isElf && !BundledSystem.Programs.Contains(program))
        {
            return null;
        }

        var setup = new Setup { Program = program };
        using var options = setup.Load();
        using var machine = new Machine(options);
        var run = new MachineRun(host, setup, new GuestOutput(host, trace: false));
        return run.Conclude(machine, run.ToEnd(machine));
    }

    public StopReason ToEnd(Machine machine)
    {
        machine.Output += output.Write;
        machine.Faults.Crashed = machine.Pause;
        _listing = setup.StartListing(machine, output.Trace);
        var driver = new Driver(machine);
        var step = Debugger is null ? driver.Step : Debugger.Run;
        driver.Step = (_, time) =>
        {
            var reason = step(machine, time);
            Advise(machine, hasFailed: false);
            if (machine.Faults.Crash is null || reason is StopReason.Halted or StopReason.InstructionLimit)
            {
                return reason;
            }

            Debugger?.ShowEnd(machine, StopReason.Trapped);
            return StopReason.Trapped;
        };
        var reason = Input is null && (host.InputIsTerminal || Style.IsAlwaysLive)
            ? new LiveRun(driver, setup, output, host, Style) { Debugger = Debugger, Recording = Recording }.Run()
            : new PipedRun(driver, setup, Input ?? host.Input, output.Flush)
            {
                AlwaysWait = Input is not null,
                Debugger = Debugger,
                Recording = Recording,
            }.Run();
        output.TidyTerminal(machine.IsHalted);
        return reason;
    }

    /// <summary>Returns the exit code, after explaining any end but a clean one.</summary>
    public int Conclude(Machine machine, StopReason reason)
    {
        var code = reason switch
        {
            StopReason.Halted when machine.FailedCase is { } test => Say(machine.ExitCode, $"test case {test} failed"),
            StopReason.Halted => machine.ExitCode,
            StopReason.Paused => ExitCode.Success,
            _ => Explain(machine, reason),
        };
        var isExplained = reason is not (StopReason.Halted or StopReason.Paused);
        foreach (var clue in (isExplained ? Diagnosis.Of(machine) : []).Concat(_listing?.Last() ?? []))
        {
            host.Error.WriteLine(clue);
        }

        Advise(machine, hasFailed: code != ExitCode.Success);
        return code;
    }

    private static string Place(Machine machine) =>
        machine.SymbolAt(machine.Pc) is { } symbol ? $"0x{machine.Pc:X8} in {symbol}" : $"0x{machine.Pc:X8}";

    private int Explain(Machine machine, StopReason reason) => reason switch
    {
        StopReason.Trapped when machine.Finding is { } finding => Say(ExitCode.Trapped, finding.Describe(machine)),
        StopReason.Trapped when Diagnosis.Crash(machine) is { } crash => Say(ExitCode.Trapped, $"the guest {crash}"),
        StopReason.Trapped => Say(ExitCode.Trapped, $"the guest trapped\n{machine.DumpRegisters().TrimEnd()}"),
        StopReason.InstructionLimit => Say(
            ExitCode.Unfinished, $"the instruction limit of {machine.Instructions} was reached, at {Place(machine)}"),
        _ when machine.PendingInput > 0 => Say(
            ExitCode.Unfinished, $"nothing can wake the guest, which reads no input, at {Place(machine)}"),
        _ => Say(ExitCode.Unfinished, $"input ran out and nothing can wake the guest, at {Place(machine)}"),
    };

    private void Advise(Machine machine, bool hasFailed)
    {
        if (machine.Advice(hasFailed) is { } advice && advice != _advice)
        {
            output.Flush();
            host.Error.WriteLine($"ccc: {_advice = advice}");
        }
    }

    private int Say(int code, string message)
    {
        host.Error.WriteLine($"ccc: {message}");
        return code;
    }
}
