using Ccc.Emulator.Cpu.Floats;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Engines;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu;

internal enum HartStop
{
    BudgetSpent,
    Yielded,
    Asleep,
    Trapped,
    Breakpoint,
    Watchpoint,
}

/// <summary>
/// One RISC-V processor. It cuts time into slices, takes interrupts between them, and lets the engine run each.
/// Whatever could make an interrupt due ends the slice, so one is taken at the same instruction on any engine.
/// </summary>
internal sealed class Hart : IDisposable
{
    public PrivilegedState Privileged = new();

    // Left to its finalizer, so that the pc and the time can still be read after Dispose.
    private readonly NativeBlock<HartState> _state = new();
    private readonly Engine _engine;
    private readonly Tracer _tracer;
    private HartStop? _stop;
    private Trap? _haltedBy;
    private ulong _translationMode;
    private ulong _satp;
    private bool _waiting;
    private bool _disposed;
    private string? _trapLine;

    public Hart(IsaProfile isa, Ram ram, IBus bus, EngineKind engine)
    {
        Isa = isa;
        (State.AddressMask, State.PcAlignmentMask) = (isa.AddressMask, isa.PcAlignmentMask);
        Clock = new Clock(_state);
        Pmp = new Pmp(isa.Xlen);
        Mmu = new Mmu(isa.Xlen, _state, ram, bus, Pmp, Breakpoints);
        Csrs = new CsrFile(this);
        Executor = new Executor(this);
        _tracer = new Tracer(this);
        _engine = new Engine(this, _state, ram, engine);
        Breakpoints.Added += ForgetTranslations;
        Pc = Ram.Base;
        ApplyPrivilegedState();
    }

    public IsaProfile Isa { get; }

    public Clock Clock { get; }

    public Pmp Pmp { get; }

    public Mmu Mmu { get; }

    public CsrFile Csrs { get; }

    public Executor Executor { get; }

    public Breakpoints Breakpoints { get; } = new();

    public ref HartState State => ref _state.Value;

    public TextWriter? Trace { get; set; }

    /// <summary>Names the device behind an external interrupt, for the trace.</summary>
    public Func<Interrupt, int>? InterruptSource { get; set; }

    /// <summary>Stop at an exception instead of taking it.</summary>
    public bool HaltOnTrap { get; set; }

    public Action<TrapCause>? TrapTaken { get; set; }

    public Action<Interrupt>? InterruptTaken { get; set; }

    /// <summary>
    /// Told of every legal encoding that runs, trapping or not. The hart then goes one step at a time.
    /// </summary>
    public Action<Opcode>? Executed { get; set; }

    public ulong Pc
    {
        get => State.Pc;
        set => State.Pc = value & Isa.AddressMask & ~1UL;
    }

    public Privilege Privilege
    {
        get => Privileged.Privilege;
        set
        {
            Privileged.Privilege = value;
            ApplyPrivilegedState();
        }
    }

    public long Time => Clock.Time;

    public long Instructions => Clock.Instructions;

    public ulong Mtime
    {
        get => Clock.Mtime;
        set
        {
            Clock.Mtime = value;
            Clock.EndSlice();
        }
    }

    public ulong MtimeCompare
    {
        get => Privileged.Mtimecmp;
        set
        {
            Privileged.Mtimecmp = value;
            Clock.EndSlice();
        }
    }

    /// <summary>In WFI, with no enabled interrupt pending.</summary>
    public bool IsAsleep => _waiting && (PendingInterrupts() & Privileged.Mie) == 0;

    /// <summary>The time at which an enabled timer will next fire.</summary>
    public long? WakeTime => NextTimerChange(Privileged.Mie) is < long.MaxValue and var time ? time : null;

    public ulong GetRegister(int number) => (ulong)State.X[number] & Isa.AddressMask;

    public void SetRegister(int number, ulong value) =>
        State.X[number == 0 ? Instruction.Sink : number] = Alu.Signed((long)value, Isa.Xlen);

    public ulong GetFloatRegister(int number) => State.F[number];

    public void SetFloatRegister(int number, ulong value) => State.F[number] = value;

    /// <summary>Reads a CSR as a debugger does, whatever the mode.</summary>
    public bool TryReadCsr(Csr csr, out ulong value)
    {
        var read = Csrs.Read(csr);
        value = read ?? 0;
        return read is not null;
    }

    public bool TryWriteCsr(Csr csr, ulong value)
    {
        var writable = Csrs.Read(csr) is not null && !CsrFile.IsReadOnly(csr);
        if (writable)
        {
            Csrs.Write(csr, value);
        }

        return writable;
    }

    public bool TryTranslate(ulong address, out ulong physical) => Mmu.TryTranslate(address, out physical);

    /// <summary>Calls back after each store of the hart's own to a range of RAM.</summary>
    public void WatchStores(ulong physical, int length, Action stored) => Mmu.WatchStores(physical, length, stored);

    public string DumpRegisters() => _tracer.Registers(_haltedBy);

    /// <summary>
    /// Runs for at most this much time. No time passes while the hart is asleep; see <see cref="Sleep"/>.
    /// </summary>
    public HartStop Run(long time)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        var end = Time + Math.Min(time, long.MaxValue / 2);
        (_stop, _haltedBy) = (null, null);
        while (_stop is null)
        {
            if (IsAsleep || Time >= end)
            {
                return IsAsleep ? HartStop.Asleep : HartStop.BudgetSpent;
            }

            _waiting = false;
            TakeDueInterrupt();
            Clock.StartSlice(Math.Min(end, NextTimerChange(ulong.MaxValue)) - Time);
            if (Trace is null && Executed is null)
            {
                _engine.RunSlice();
            }
            else
            {
                StepAndReport();
            }

            Clock.EndSlice();
        }

        return _stop.Value;
    }

    /// <summary>Before the first run: compile hot code on this thread, so that tests are sure to reach it.</summary>
    public void CompileInForeground() => _engine.Policy = Engines.Jit.JitPolicy.Foreground;

    public void Sleep(long time) => Clock.Sleep(time);

    /// <summary>Makes <see cref="Run"/> return once the present instruction is done.</summary>
    public void Yield() => Stop(HartStop.Yielded);

    public void Stop(HartStop reason)
    {
        _stop = reason;
        Clock.EndSlice();
    }

    public void SetInterruptLine(Interrupt interrupt, bool level)
    {
        Privileged.SetLine(interrupt, level);
        EndSliceIfInterruptIsDue();
    }

    /// <summary>The value of mip.</summary>
    public ulong PendingInterrupts()
    {
        var now = Mtime;
        Privileged.SetLine(Interrupt.MachineTimer, now >= Privileged.Mtimecmp);
        Privileged.SetLine(Interrupt.SupervisorTimer, Privileged.StimecmpEnabled && now >= Privileged.Stimecmp);
        return Privileged.Mip;
    }

    public void WaitForInterrupt()
    {
        _waiting = true;
        Clock.EndSlice();
    }

    /// <summary>
    /// Takes an exception for the instruction at pc. That costs its time, so a loop of traps still ends.
    /// </summary>
    public void Raise(Trap trap)
    {
        if (HaltOnTrap)
        {
            _haltedBy = trap;
            Stop(HartStop.Trapped);
            return;
        }

        var from = Privilege;
        EnterTrap((int)trap.Cause, isInterrupt: false, trap.Value);
        State.Budget--;
        Clock.CountException();
        _trapLine = Trace is null ? null : _tracer.Exception(trap, from);
        TrapTaken?.Invoke(trap.Cause);
    }

    /// <summary>Brings what the engines rely on into line after the mode or a CSR has changed.</summary>
    public void ApplyPrivilegedState()
    {
        ref var state = ref State;
        state.FloatsReady = (Privileged.Mstatus & Status.Fs) == Status.Fs && state.Frm <= (int)Rounding.NearestAway;

        // Kernels write sstatus at every lock, and nearly always only to mask interrupts.
        if (Privileged.TranslationMode != _translationMode || Privileged.Satp != _satp)
        {
            (_translationMode, _satp) = (Privileged.TranslationMode, Privileged.Satp);
            var fetchTlb = state.FetchTlb;
            Mmu.Select(Privileged.SpaceFor(Access.Fetch, Isa.Xlen), Privileged.SpaceFor(Access.Load, Isa.Xlen));
            if (state.FetchTlb != fetchTlb)
            {
                Clock.EndSlice();
            }
        }

        EndSliceIfInterruptIsDue();
    }

    public void ForgetTranslations()
    {
        Mmu.Tlbs.Flush();
        Clock.EndSlice();
    }

    /// <summary>Takes on the architectural state of a hart of the same kind. RAM is copied separately.</summary>
    public void CopyFrom(Hart other)
    {
        State = other.State with { DataTlb = State.DataTlb, FetchTlb = State.FetchTlb, Hart = State.Hart };
        Privileged = other.Privileged;
        _waiting = other._waiting;
        Clock.CopyFrom(other.Clock);
        Pmp.CopyFrom(other.Pmp);
        Executor.CopyFrom(other.Executor);
        ForgetTranslations();
        ApplyPrivilegedState();
    }

    public void Dispose()
    {
        if (!_disposed)
        {
            _disposed = true;
            _engine.Dispose();
            Mmu.Dispose();
        }
    }

    private void EndSliceIfInterruptIsDue()
    {
        if ((Privileged.Mip & Privileged.Mie) != 0 && Privileged.DueInterrupt() is not null)
        {
            Clock.EndSlice();
        }
    }

    private long NextTimerChange(ulong interrupts)
    {
        var machine = (interrupts & PrivilegedState.Bit(Interrupt.MachineTimer)) != 0;
        var supervisor = (interrupts & PrivilegedState.Bit(Interrupt.SupervisorTimer)) != 0;
        return Math.Min(
            machine ? Clock.NextChange(Privileged.Mtimecmp) : long.MaxValue,
            supervisor && Privileged.StimecmpEnabled ? Clock.NextChange(Privileged.Stimecmp) : long.MaxValue);
    }

    private void TakeDueInterrupt()
    {
        PendingInterrupts();
        if (Privileged.DueInterrupt() is { } interrupt)
        {
            var from = Privilege;
            EnterTrap((int)interrupt, isInterrupt: true, tval: 0);
            Trace?.Write(_tracer.Interrupt(interrupt, from) + "\n");
            InterruptTaken?.Invoke(interrupt);
        }
    }

    private void EnterTrap(int code, bool isInterrupt, ulong tval)
    {
        State.Pc = Privileged.EnterTrap(code, isInterrupt, State.Pc, tval, Isa.Xlen);
        Executor.CancelReservation();
        ApplyPrivilegedState();
        Clock.EndSlice();
    }

    private void StepAndReport()
    {
        var (pc, privilege, time) = (Pc, Privilege, Time);
        _trapLine = null;
        if (_engine.Step() is { } raw && (Time != time || _haltedBy is not null))
        {
            var instruction = _engine.Decoder.Decode(raw);
            var row = instruction.Op == Op.Illegal ? null : _engine.Decoder.Find(raw);
            var retired = _trapLine is null && _haltedBy is null;
            Trace?.Write(_tracer.Instruction(pc, raw, privilege, row?.Name ?? "illegal", instruction, retired) + "\n");
            if (row is not null)
            {
                Executed?.Invoke(row);
            }
        }

        if (_trapLine is not null)
        {
            Trace?.Write(_trapLine + "\n");
        }
    }
}
