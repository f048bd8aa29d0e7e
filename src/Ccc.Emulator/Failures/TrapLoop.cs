using Ccc.Emulator.Cpu;
using Ccc.Emulator.Sources.Unwinding;

namespace Ccc.Emulator.Failures;

/// <summary>A hart that faults for ever: the trap that began it, and the fault that repeats.</summary>
internal sealed record Crash(Fault First, Fault Repeating, bool HasHandler)
{
    /// <summary>The machine's count of instructions when the crash became certain.</summary>
    public long Instructions { get; } = Repeating.Instructions;
}

/// <summary>
/// Tells when a hart has crashed: it faults again and again with the same registers, and never returns from a trap.
/// That is so when it has no handler, or when the handler itself faults. Some guests leave their handlers by a jump, so
/// to fault without returning is not enough.
/// </summary>
internal sealed class TrapLoop(Hart hart)
{
    private const int RoundsOfACrash = 1000;

    /// <summary>The most faults, and the most instructions between two of them, in a round that is noticed.</summary>
    private const int LongestRound = 16;
    private const long LongestGap = 100_000;

    private ulong _state;
    private int _faultsInRound;
    private int _rounds;
    private long _retiredAtFault;

    /// <summary>The call or interrupt in whose handler the first fault came.</summary>
    private TrapEntry? _opener;

    /// <summary>An interrupt or a call to firmware that came in the midst of the faults.</summary>
    private TrapEntry? _detour;
    private bool _hasOutlastedInterrupt;
    private bool _hasCrashed;

    /// <summary>The different faults since the last return from a trap, oldest first.</summary>
    public List<Fault> Faults { get; } = [];

    public bool HasCrashed => _hasCrashed && !HasMovedOn;

    private bool HasMovedOn => hart.Retired - _retiredAtFault is < 0 or > LongestGap;

    // A monitor may take the hart away from a task that has crashed.
    private bool MayBeRescued => !_hasOutlastedInterrupt && hart.NextTimer is not null
        && (hart.Privilege != Privilege.Machine || hart.Privileged.Has(Status.Mie));

    public void NoteCallOrInterrupt(TrapEntry entry)
    {
        if (Faults.Count == 0)
        {
            _opener = entry;
        }
        else
        {
            _detour = entry;
        }
    }

    /// <summary>Returns the fault of which this one is a repeat, if there is one.</summary>
    public Fault? NoteFault(TrapEntry entry)
    {
        if (Faults.Count > 0 && (HasMovedOn || Faults.Count > LongestRound))
        {
            Reset();
        }

        _retiredAtFault = hart.Retired;
        foreach (var fault in Faults)
        {
            if (fault.Entry.Pc == entry.Pc && fault.Entry.Trap.Cause == entry.Trap.Cause)
            {
                _hasCrashed = _hasCrashed || (CountRounds() >= RoundsOfACrash && !MayBeRescued);
                return fault;
            }
        }

        return null;
    }

    public void NoteReturn(ulong pc)
    {
        // Firmware passes a trap on to the kernel by returning to its handler.
        var isPassedOn = hart.Privilege == Privilege.Supervisor && IsAt(hart.Privileged.S.Tvec, pc);
        if (_detour is { } detour && detour.From == hart.Privilege && pc - detour.Pc <= sizeof(uint))
        {
            _hasOutlastedInterrupt |= detour.Interrupt is not null;
            _detour = null;
        }
        else if (!isPassedOn)
        {
            Reset();
        }
    }

    /// <summary>Call as the hart is about to take the fault that made the crash certain.</summary>
    public Crash Explain()
    {
        var index = Faults.FindIndex(fault => fault.Count > LongestRound);
        var repeating = Faults[index];
        var (pc, cause) = (repeating.Entry.Pc, repeating.Entry.Trap.Cause);
        var isAtVector = IsAt(hart.Privileged.M.Tvec, pc) || IsAt(hart.Privileged.S.Tvec, pc);
        var hasHandler = !isAtVector
            || cause is not (TrapCause.InstructionAccessFault or TrapCause.InstructionPageFault);
        if (index > 0 || _opener is not { } opener)
        {
            return new Crash(Faults[Math.Max(0, index - 1)], repeating, hasHandler);
        }

        // Nothing was saved for a call or an interrupt, but a handler that never starts changes no register.
        var first = new Fault(hart) { Entry = opener, Count = 1 };
        first.Saved.SavePlace(opener.Pc);
        if (isAtVector)
        {
            first.Saved.Save(hart, opener.Pc);
        }

        return new Crash(first, repeating, hasHandler);
    }

    private static bool IsAt(ulong vector, ulong pc) => pc == (vector & ~3UL);

    private void Reset()
    {
        _opener = null;
        if (Faults.Count > 0)
        {
            Faults.Clear();
            (_detour, _rounds, _hasOutlastedInterrupt, _hasCrashed) = (null, 0, false, false);
        }
    }

    private int CountRounds()
    {
        // Not sp: a handler that faults as it saves the registers moves further down each time.
        const ulong FnvPrime = 0x100_0000_01B3;
        var state = hart.Pc;
        for (var number = 1; number < FrameRule.RegisterCount; number++)
        {
            state = (state * FnvPrime) ^ (number == FrameRule.Sp ? 0 : hart.GetRegister(number));
        }

        if (state == _state)
        {
            (_rounds, _faultsInRound) = (Math.Min(_rounds + 1, RoundsOfACrash), 0);
        }
        else if (++_faultsInRound > LongestRound)
        {
            (_state, _rounds, _faultsInRound) = (state, 0, 0);
        }

        return _rounds;
    }
}
