using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices;

/// <summary>
/// Watches a program that is linked where firmware would start it, but runs with none. Its first call to the firmware
/// traps to nowhere, and it would fault for ever without a word, so this ends it.
/// </summary>
internal sealed class MissingFirmware(Hart hart, Power power) : Device
{
    private long? _due = Machine.InstructionsPerSecond / 20;

    public override long? NextEvent => _due;

    public override bool IsBusy => false;

    public override bool CanWake => false;

    private bool HasCrashed => hart.Privileged.M is { Tvec: 0, Cause: (ulong)TrapCause.InstructionAccessFault };

    public override void RunEvent()
    {
        _due = null;
        if (HasCrashed)
        {
            power.Abort();
        }
    }

    public override string? Advice(bool hasFailed) => hasFailed && HasCrashed
        ? "the guest trapped with no handler, and is linked to run after SBI firmware. Add the setting bios default"
        : null;

    public override void ListState(Snapshot state) => state.Field(ref _due);
}
