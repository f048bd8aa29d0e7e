using Ccc.Emulator.Cpu.Floats;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Engines;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu;

/// <summary>
/// One RISC-V processor. It cuts its turn into slices, takes interrupts between them, and lets the engine run each.
/// Whatever could make an interrupt due ends the slice, so one is taken at the same instruction on any engine.
/// </summary>
internal sealed class Hart : IDisposable
{
    public PrivilegedState Privileged = new();

    // Left to its finalizer, so that the pc and the time can still be read after Dispose.
    private readonly NativeBlock<HartState> _state = new();
    private readonly Engine _engine;
    private StopReason? _stop;
    private (Trap Trap, Privilege From)? _raised;
    private long _exceptions;
    private ulong _translationMode;
    private ulong _satp;
    private bool _waiting;
    private bool _disposed;

    public Hart(int id, IsaProfile isa, Timeline timeline, Ram ram, IBus bus, Observers observers, EngineKind engine)
    {
        (Id, Isa, Timeline, Observers) = (id, isa, timeline, observers);
        Reservation = new Reservation(ram);
        (State.AddressMask, State.PcAlignmentMask) = (isa.AddressMask, isa.PcAlignmentMask);
        Pmp = new Pmp(isa.Xlen);
        var walker = new PageWalker(isa, ram, Pmp, allowsMemoryTypes: () => (Privileged.Menvcfg & Envcfg.Pbmte) != 0);
        Mmu = new Mmu(isa.Xlen, _state, ram, bus, Pmp, walker, observers);
        Csrs = new CsrFile(this);
        Executor = new Executor(this);
        _engine = new Engine(this, _state, ram, engine);
        Pc = Ram.Base;
        ApplyPrivilegedState();
    }

    public int Id { get; }

    public IsaProfile Isa { get; }

    public Timeline Timeline { get; }

    public Observers Observers { get; }

    public Pmp Pmp { get; }

    public Mmu Mmu { get; }

    public CsrFile Csrs { get; }

    public Executor Executor { get; }

    public Reservation Reservation { get; }

    public ISemihost? Semihost { get; set; }

    /// <summary>Null if the hart has the machine to itself.</summary>
    public IReferee? Referee
    {
        get => Mmu.Referee;
        set => Mmu.Referee = value;
    }

    public ref HartState State => ref _state.Value;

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

    public ulong StackPointer => GetRegister(2);

    public long Retired => Timeline.InstructionsOf(Id) - _exceptions;

    /// <summary>Whether it has switched off interrupts for the mode that it runs in.</summary>
    public bool HasInterruptsOff => Privilege switch
    {
        Privilege.Machine => !Privileged.Has(Status.Mie),
        Privilege.Supervisor => !Privileged.Has(Status.Sie),
        _ => false,
    };

    public bool HasInterruptDue => (PendingInterrupts() & Privileged.Mie) != 0 && Privileged.DueInterrupt() is not null;

    /// <summary>The exception at which an observer stopped the last turn.</summary>
    public Trap? StoppedBy => _stop == StopReason.Trapped ? _raised?.Trap : null;

    public ulong Mtime
    {
        get => Timeline.Mtime;
        set => Timeline.Mtime = value;
    }

    public ulong MtimeCompare
    {
        get => Privileged.Mtimecmp;
        set
        {
            Privileged.Mtimecmp = value;
            Timeline.EndSlice();
        }
    }

    /// <summary>In WFI, with no enabled interrupt pending.</summary>
    public bool IsAsleep => _waiting && (PendingInterrupts() & Privileged.Mie) == 0;

    /// <summary>The time at which an enabled timer will next fire.</summary>
    public long? NextTimer => NextTimerOf(Privileged.Mie);

    public ulong GetRegister(int number) => (ulong)State.X[number] & Isa.AddressMask;

    public void SetRegister(int number, ulong value) =>
        State.X[number == 0 ? Instruction.Sink : number] = Alu.Signed((long)value, Isa.Xlen);

    /// <summary>Where a load, store or atomic would go now.</summary>
    public ulong AddressOf(in Instruction i) => (ulong)(State.X[i.Rs1] + i.Imm) & Isa.AddressMask;

    /// <summary>Fetches the instruction at pc, or gives null if that would fault.</summary>
    public Instruction? NextInstruction() => _engine.NextInstruction();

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

    /// <summary>Offers the 32-bit <c>ebreak</c> at pc to the semihost. As on QEMU, U mode cannot make a call.</summary>
    public SemihostAnswer TrySemihosting()
    {
        var isCall = Privilege != Privilege.User
            && Mmu.Peek(Pc - sizeof(uint)) == ISemihost.Entry && Mmu.Peek(Pc + sizeof(uint)) == ISemihost.Exit;
        return isCall && Semihost is not null ? Semihost.Answer(this) : SemihostAnswer.None;
    }

    /// <summary>Takes a turn of at most this long, until it sleeps. Says why, if an observer stopped it.</summary>
    public StopReason? Run(long time)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        Timeline.StartTurn(Id, _state, time);
        Reservation.Release();
        _stop = null;
        while (!Timeline.IsTurnOver && !IsAsleep)
        {
            (_waiting, _raised) = (false, null);
            TakeDueInterrupt();
            if (Observers.StopsSlice?.Invoke(this) == true)
            {
                Stop(StopReason.Breakpoint);
                break;
            }

            Timeline.StartSlice(NextTimerChange(ulong.MaxValue));
            if (Observers.WatchInstructions)
            {
                StepAndReport();
            }
            else
            {
                _engine.RunSlice();
            }

            Timeline.EndSlice();
            if (_raised is var (trap, from) && _stop is null)
            {
                foreach (var observer in Observers.All)
                {
                    observer.ExceptionTaken(this, trap, from);
                }
            }
        }

        Reservation.Guard();
        return _stop;
    }

    /// <summary>Before the first run: compile hot code on this thread, so that tests are sure to reach it.</summary>
    public void CompileInForeground(Engines.Jit.RegionLibrary? library = null) =>
        _engine.Policy = Engines.Jit.JitPolicy.Foreground with { Library = library };

    /// <summary>Before the first run.</summary>
    public void MeasureCoverage(Coverage.PageFinder finder) => _engine.MeasureCoverage(finder);

    public void Stop(StopReason reason)
    {
        _stop = reason;
        Timeline.EndTurn();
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
        Privileged.SetLine(Interrupt.MachineTimer, now >= Timeline.Lagged(Privileged.Mtimecmp));
        Privileged.SetLine(
            Interrupt.SupervisorTimer, Privileged.StimecmpEnabled && now >= Timeline.Lagged(Privileged.Stimecmp));
        return Privileged.Mip;
    }

    /// <summary>When the timer behind one of these bits of mip next rises or falls.</summary>
    public long? NextTimerOf(ulong interrupts) =>
        NextTimerChange(interrupts) is var time && time < long.MaxValue ? time : null;

    public void WaitForInterrupt()
    {
        _waiting = true;
        Timeline.EndSlice();
    }

    /// <summary>
    /// Takes an exception for the instruction at pc. That costs its time, so a loop of traps still ends.
    /// </summary>
    public void Raise(Trap trap)
    {
        if (Mmu.Strict is { HasStopped: true })
        {
            Stop(StopReason.Trapped);
            return;
        }

        _raised = (trap, Privilege);
        foreach (var observer in Observers.All)
        {
            if (observer.StopsException(this, trap))
            {
                Stop(StopReason.Trapped);
                return;
            }
        }

        EnterTrap((int)trap.Cause, isInterrupt: false, trap.Value);
        State.Budget--;
        _exceptions++;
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
                Timeline.EndSlice();
            }
        }

        EndSliceIfInterruptIsDue();
    }

    public void ForgetTranslations()
    {
        Mmu.Tlbs.Flush();
        Timeline.EndSlice();
    }

    public void ListState(Snapshot state)
    {
        var listed = State;
        state.Field(ref listed).Field(ref Privileged).Field(ref _waiting).Field(ref _exceptions);
        state.Field(ref _stop).Field(ref _raised);
        Pmp.ListState(state);
        Reservation.ListState(state);
        if (state.IsRestoring)
        {
            // The pointers stay this hart's own.
            (listed.DataTlb, listed.FetchTlb) = (State.DataTlb, State.FetchTlb);
            State = listed with { RamOffset = State.RamOffset, Hart = State.Hart };
            Mmu.Tlbs.Flush();
            ApplyPrivilegedState();
        }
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
            Timeline.EndSlice();
        }
    }

    private long NextTimerChange(ulong interrupts)
    {
        var machine = (interrupts & PrivilegedState.Bit(Interrupt.MachineTimer)) != 0;
        var supervisor = (interrupts & PrivilegedState.Bit(Interrupt.SupervisorTimer)) != 0;
        return Math.Min(
            machine ? Timeline.NextChange(Privileged.Mtimecmp) : long.MaxValue,
            supervisor && Privileged.StimecmpEnabled ? Timeline.NextChange(Privileged.Stimecmp) : long.MaxValue);
    }

    private void TakeDueInterrupt()
    {
        PendingInterrupts();
        if (Privileged.DueInterrupt() is { } interrupt)
        {
            var from = Privilege;
            EnterTrap((int)interrupt, isInterrupt: true, tval: 0);
            foreach (var observer in Observers.All)
            {
                observer.InterruptTaken(this, interrupt, from);
            }
        }
    }

    private void EnterTrap(int code, bool isInterrupt, ulong tval)
    {
        State.Pc = Privileged.EnterTrap(code, isInterrupt, State.Pc, tval, Isa.Xlen);
        Reservation.Cancel();
        ApplyPrivilegedState();
        Timeline.EndSlice();
    }

    private void StepAndReport()
    {
        var (pc, privilege) = (Pc, Privilege);
        if (_engine.Step() is { } raw && _stop != StopReason.Breakpoint && Mmu.Strict?.HasStopped != true)
        {
            var instruction = _engine.Decoder.Decode(raw);
            var opcode = instruction.Op == Op.Illegal ? null : _engine.Decoder.Find(raw);
            var step = new Execution(pc, privilege, raw, instruction, opcode, _raised?.Trap);
            foreach (var observer in Observers.All)
            {
                observer.Executed(this, step);
            }
        }
    }
}
