using System.Runtime.InteropServices;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Sources.Unwinding;

namespace Ccc.Emulator.Failures;

/// <summary>A hart that faults for ever: the trap that began it, and the fault that repeats.</summary>
internal sealed record Crash(Fault First, Fault Repeating, bool HasHandler)
{
    /// <summary>The machine's count of instructions when the crash became certain.</summary>
    public long Instructions { get; } = Repeating.Instructions;
}

/// <summary>
/// Tells when a hart has crashed: it faults again and again with the same registers and memory, and never returns from
/// a trap. That is so when it has no handler, or when the handler itself faults. Some guests leave their handlers by a
/// jump, so to fault without returning is not enough.
/// </summary>
internal sealed class TrapLoop(Hart hart, Ram ram)
{
    private const int RoundsOfACrash = 1000;
    private const ulong FnvPrime = 0x100_0000_01B3;

    /// <summary>The most faults, and the most instructions between two of them, in a round that is noticed.</summary>
    private const int LongestRound = 16;
    private const long LongestGap = 100_000;

    private ulong _state;
    private int _faultsInRound;
    private long _rounds;
    private long _roundsNeeded = RoundsOfACrash;
    private (long Round, ulong StackPointer, ulong Memory)? _sample;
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
                _hasCrashed = _hasCrashed || (CountRounds() >= _roundsNeeded && !MayBeRescued && !IsCounting());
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
            (_sample, _roundsNeeded) = (null, RoundsOfACrash);
        }
    }

    /// <summary>Whether memory may differ from one round to the next. Reading it all is slow, so it is rare.</summary>
    private bool IsCounting()
    {
        if (_faultsInRound > 0)
        {
            return true;
        }

        var last = _sample;
        _sample = (_rounds, hart.StackPointer, HashOfMemory());
        if (last is not var (round, stackPointer, memory) || round != _rounds - 1)
        {
            return true;
        }

        _roundsNeeded *= 2;
        return stackPointer == hart.StackPointer && memory != _sample.Value.Memory;
    }

    private ulong HashOfMemory()
    {
        var hash = 0UL;
        foreach (var page in Enumerable.Range(0, ram.PageCount).Where(ram.IsTouched))
        {
            foreach (var word in MemoryMarshal.Cast<byte, ulong>(ram.View(Ram.PageAddress(page), Page.Size)))
            {
                hash = (hash * FnvPrime) ^ word;
            }
        }

        return hash;
    }

    private long CountRounds()
    {
        // Not sp: a handler that faults as it saves the registers moves further down each time.
        var state = hart.Pc;
        for (var number = 1; number < FrameRule.RegisterCount; number++)
        {
            state = (state * FnvPrime) ^ (number == FrameRule.Sp ? 0 : hart.GetRegister(number));
        }

        if (state == _state)
        {
            (_rounds, _faultsInRound) = (_rounds + 1, 0);
        }
        else if (++_faultsInRound > LongestRound)
        {
            (_state, _rounds, _faultsInRound) = (state, 0, 0);
        }

        return _rounds;
    }
}
