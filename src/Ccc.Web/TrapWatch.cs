using Ccc.Emulator;
using Ccc.Emulator.Cpu;

namespace Ccc.Web;

/// <summary>
/// Notices a guest whose trap handler traps at its first instruction, as it does when there is none. That goes on for
/// ever and overwrites mcause and mepc, so the trap that led there is remembered.
/// </summary>
internal sealed class TrapWatch(Machine machine) : Observer
{
    private (TrapCause Cause, ulong Pc) _first;
    private (long Time, ulong Handler, Privilege Privilege) _last = (long.MinValue, 0, default);

    /// <summary>Such as "illegal instruction at 0x80000004 in main+0x4", or null while the guest can go on.</summary>
    public string? Fatal { get; private set; }

    public override void ExceptionTaken(Hart hart, Trap trap, Privilege from)
    {
        var followsAtOnce = machine.Time == _last.Time + 1;
        if (!followsAtOnce)
        {
            _first = (trap.Cause, (hart.Privilege == Privilege.Machine ? hart.Privileged.M : hart.Privileged.S).Epc);
        }
        else if (hart.Pc == _last.Handler && hart.Privilege == _last.Privilege)
        {
            Fatal ??= Describe(_first.Cause, _first.Pc);
        }

        _last = (machine.Time, hart.Pc, hart.Privilege);
    }

    private string Describe(TrapCause cause, ulong pc) =>
        $"{Tracer.Words(cause)} at 0x{pc:X8}{(machine.SymbolAt(pc) is { } symbol ? $" in {symbol}" : "")}";
}
