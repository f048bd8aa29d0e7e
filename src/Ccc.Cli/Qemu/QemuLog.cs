using Ccc.Emulator.Cpu;

namespace Ccc.Cli.Qemu;

/// <summary>
/// <c>-d</c>, in the words of our trace. <c>int</c> logs every trap and <c>guest_errors</c> the access faults. Nothing
/// falls under <c>unimp</c> and <c>cpu_reset</c>: what ccc lacks faults, and registers are zero after a reset.
/// </summary>
internal sealed class QemuLog(List<string> items, TextWriter log) : Observer
{
    private static readonly string[] Known = ["int", "guest_errors", "unimp", "cpu_reset"];

    private readonly bool _logsAll = items.Contains("int");
    private readonly bool _logsFaults = items.Contains("guest_errors");

    public static List<string> Read(Properties properties) =>
        [.. Known.Where(item => properties.Take(item) is not null)];

    public override void ExceptionTaken(Hart hart, Trap trap, Privilege from)
    {
        var isFault = trap.Cause
            is TrapCause.InstructionAccessFault or TrapCause.LoadAccessFault or TrapCause.StoreAccessFault;
        if (_logsAll || (_logsFaults && isFault))
        {
            Write(hart, $"exception {(int)trap.Cause} ({Tracer.Words(trap.Cause)}), tval 0x{trap.Value:X}", from);
        }
    }

    public override void InterruptTaken(Hart hart, Interrupt interrupt, Privilege from)
    {
        if (_logsAll)
        {
            Write(hart, $"interrupt {(int)interrupt} ({Tracer.Words(interrupt)})", from);
        }
    }

    private void Write(Hart hart, string trap, Privilege from)
    {
        var pc = hart.Privilege == Privilege.Machine ? hart.Privileged.M.Epc : hart.Privileged.S.Epc;
        log.Write($"pc 0x{pc:X8} in {from} mode: {trap}\n");
    }
}
