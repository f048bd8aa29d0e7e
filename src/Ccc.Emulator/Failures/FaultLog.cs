using Ccc.Emulator.Cpu;
using Ccc.Emulator.Sources.Unwinding;

namespace Ccc.Emulator.Failures;

/// <summary>
/// Keeps the last few exceptions that may explain a failure, and notices a crash. It leaves out system calls, and
/// forgets a fault once its handler has mended it. Every machine has one, since a live run cannot be repeated.
/// </summary>
internal sealed class FaultLog(Machine machine) : Observer
{
    private const int MostKept = 8;

    /// <summary>A fault that comes straight back this often was not mended.</summary>
    private const int FutileRetries = 8;

    // So that a guest which does little but fault is not slowed, a stack is saved only so often, after a first burst.
    private const long InstructionsPerSave = 4000;
    private const long Burst = 64;

    private readonly List<Fault> _faults = [];
    private Watch[]? _watches;
    private long _savesPaidUntil;
    private Crash? _crash;

    /// <summary>Called as a crash becomes certain. The machine itself goes on, as hardware would.</summary>
    public Action? Crashed { get; set; }

    public Crash? Crash => _crash is { } crash && WatchOf(crash.First.Hart).Loop.HasCrashed ? crash : null;

    /// <summary>Oldest first. It leaves out one at which the machine stopped without taking it.</summary>
    public IEnumerable<Fault> Recent =>
        _faults.Where(fault => fault.Instructions < machine.Instructions && !fault.WasDeliberate);

    public override bool StopsException(Hart hart, Trap trap)
    {
        var entry = new TrapEntry(hart.Pc, hart.Privilege, trap);
        if (entry.IsCall)
        {
            WatchOf(hart).Loop.NoteCallOrInterrupt(entry);
        }
        else
        {
            NoteFault(hart, entry);
        }

        return false;
    }

    public override void InterruptTaken(Hart hart, Interrupt interrupt, Privilege from)
    {
        var pc = hart.Privilege == Privilege.Machine ? hart.Privileged.M.Epc : hart.Privileged.S.Epc;
        WatchOf(hart).Loop.NoteCallOrInterrupt(new TrapEntry(pc, from, default, interrupt));
    }

    public override void TrapReturned(Hart hart, ulong pc)
    {
        var watch = WatchOf(hart);
        watch.Loop.NoteReturn(pc);
        for (var index = _faults.Count - 1; index >= 0; index--)
        {
            // The process may have moved to another hart meanwhile.
            var fault = _faults[index];
            if (!fault.IsResumed && pc - fault.Entry.Pc <= sizeof(uint) && fault.Entry.From == hart.Privilege
                && fault.StackPointer == hart.GetRegister(FrameRule.Sp))
            {
                fault.IsResumed = true;
                (watch.Resumed, watch.RetiredAtResume) = (fault.Hart == hart ? fault : null, hart.Retired);
                if (pc == fault.Entry.Pc ? fault.Count < FutileRetries : IsEmulated(fault.Entry.Trap.Cause))
                {
                    _faults.RemoveAt(index);
                }

                return;
            }
        }
    }

    // Firmware probes for CSRs, and does in software what the processor lacks.
    private static bool IsEmulated(TrapCause cause) =>
        cause is TrapCause.IllegalInstruction or TrapCause.LoadAddressMisaligned or TrapCause.StoreAddressMisaligned;

    private Watch WatchOf(Hart hart) =>
        (_watches ??= [.. machine.Harts.Select(each => new Watch(new TrapLoop(each, machine.Ram)))])[hart.Id];

    private void NoteFault(Hart hart, TrapEntry entry)
    {
        var watch = WatchOf(hart);
        var isFirstCrash = Crash is null;
        var fault = watch.Loop.NoteFault(entry);
        if (fault is null)
        {
            var isRetry = watch.Resumed?.Entry == entry && hart.Retired == watch.RetiredAtResume + 1;
            fault = isRetry ? watch.Resumed! : Save(hart, entry, watch.Resumed);
            watch.Resumed = null;
            watch.Loop.Faults.Add(fault);
            Keep(fault);
        }

        (fault.Count, fault.Instructions, fault.IsResumed) = (fault.Count + 1, machine.Instructions, false);
        if (isFirstCrash && watch.Loop.HasCrashed)
        {
            _crash = watch.Loop.Explain();
            Crashed?.Invoke();
        }
    }

    private Fault Save(Hart hart, TrapEntry entry, Fault? spare)
    {
        var fault = spare is null || _faults.Contains(spare) ? new Fault(hart) : spare;
        (fault.Entry, fault.Count, fault.StackPointer) = (entry, 0, hart.GetRegister(FrameRule.Sp));
        fault.Vectors = (hart.Privileged.M.Tvec, hart.Privileged.S.Tvec);
        var now = machine.Instructions;
        _savesPaidUntil = Math.Clamp(_savesPaidUntil, now, now + (Burst * InstructionsPerSave));
        if (_savesPaidUntil - now <= (Burst - 1) * InstructionsPerSave)
        {
            _savesPaidUntil += InstructionsPerSave;
            fault.Saved.Save(hart, entry.Pc);
        }
        else
        {
            fault.Saved.SaveCode(hart, entry.Pc);
        }

        return fault;
    }

    private void Keep(Fault fault)
    {
        // After a debugger has gone back, the same faults come again.
        _faults.Remove(fault);
        while (_faults is [.., var last] && last.Instructions >= machine.Instructions)
        {
            _faults.RemoveAt(_faults.Count - 1);
        }

        if (_faults.Count == MostKept)
        {
            _faults.RemoveAt(0);
        }

        _faults.Add(fault);
    }

    private sealed record Watch(TrapLoop Loop)
    {
        /// <summary>The fault to which the hart last returned. If it is forgotten, the next reuses it.</summary>
        public Fault? Resumed { get; set; }

        public long RetiredAtResume { get; set; }
    }
}
