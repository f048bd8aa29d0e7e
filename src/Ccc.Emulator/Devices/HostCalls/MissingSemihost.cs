using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices;

/// <summary>
/// Stands where <see cref="Semihost"/> would. A call is then a breakpoint exception, which is how OpenSBI and U-Boot
/// find out that nobody answers. A guest that never gets past the call would hang without a word, so this ends it.
/// </summary>
internal sealed class MissingSemihost(Timeline timeline, Hart[] harts, Power power) : Device, ISemihost
{
    private const long TimeToRecover = Machine.InstructionsPerSecond / 100;

    private ulong? _call;
    private int _caller;
    private long? _due;

    public override long? NextEvent => _due;

    public override bool IsBusy => false;

    private Hart Caller => harts[_caller];

    private bool IsUnrecovered => IsStill(Caller.Privileged.M) || IsStill(Caller.Privileged.S);

    private bool IsFatal => IsUnrecovered || HasNoHandler(Caller.Privileged.M) || HasNoHandler(Caller.Privileged.S);

    public SemihostAnswer Answer(Hart caller)
    {
        // A call from within the handler of the last one gets no more time.
        _due = IsUnrecovered && _due is not null ? _due : timeline.Schedule(TimeToRecover);
        (_call, _caller) = (caller.Pc, caller.Id);
        return SemihostAnswer.None;
    }

    public override void RunEvent()
    {
        _due = null;
        if (IsFatal)
        {
            power.Abort();
        }
        else
        {
            _call = null;
        }
    }

    public override string? Advice(bool hasFailed) => hasFailed && _call is { } pc && (power.IsAborted || IsFatal)
        ? $"the guest made a semihosting call at 0x{pc:X8}. To answer it, add the setting semihosting (--semihosting)"
        : null;

    public override void ListState(Snapshot state) => state.Field(ref _call).Field(ref _caller).Field(ref _due);

    // The hart then faults for ever on the fetch of one.
    private static bool HasNoHandler(TrapRegisters trap) =>
        (TrapCause)trap.Cause is TrapCause.InstructionAccessFault or TrapCause.InstructionPageFault
        && trap.Epc == (trap.Tvec & ~3UL);

    private bool IsStill(TrapRegisters trap) => trap.Cause == (ulong)TrapCause.Breakpoint && trap.Epc == _call;
}
