using Ccc.Emulator.Cpu.Floats;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu;

/// <summary>
/// Runs whatever an engine's fast path hands over: system instructions, atomics, floats, rare arithmetic, and any
/// access that missed the TLB. Every exception starts here or in a fetch, so both engines trap alike.
/// </summary>
internal sealed class Executor(Hart hart)
{
    private static readonly Trap Illegal = new(TrapCause.IllegalInstruction);

    private readonly int _xlen = hart.Isa.Xlen;
    private readonly ulong _addressMask = hart.Isa.AddressMask;
    private readonly Mmu _mmu = hart.Mmu;
    private readonly Reservation _reservation = hart.Reservation;
    private ulong _nextPc;

    /// <summary>Runs the instruction at pc, and moves on to the next one or into a trap.</summary>
    /// <param name="i">A copy, not a slot of the code cache: a store may free that.</param>
    public void Execute(in Instruction i)
    {
        ref var state = ref hart.State;
        if (hart.Observers.WatchMemory && HitsWatchpoint(i))
        {
            hart.Stop(StopReason.Breakpoint);
            return;
        }

        _nextPc = (state.Pc + i.Length) & _addressMask;
        var address = (ulong)(state.X[i.Rs1] + i.Imm) & _addressMask;
        if (Perform(ref state, i, address) is { } trap)
        {
            hart.Raise(trap.Cause == TrapCause.IllegalInstruction ? trap with { Value = BitsAtPc() } : trap);
            return;
        }

        state.Pc = _nextPc;
        state.Budget--;
        _mmu.Referee?.Executed(i, address);
    }

    private Trap? Perform(ref HartState state, in Instruction i, ulong address)
    {
        switch (i.Kind)
        {
            case Kind.Csr:
                return AccessCsr(ref state, i);
            case Kind.Load:
                var trap = _mmu.Load(address, i.Bits / 8, Access.Load, out var value);
                var isUnsigned = i.Op is Op.Lbu or Op.Lhu or Op.Lwu;
                state.X[trap is null ? i.Rd : Instruction.Sink] =
                    isUnsigned ? (long)value : Alu.Signed((long)value, i.Bits);
                return trap;
            case Kind.Store:
                return _mmu.Store(address, i.Bits / 8, (ulong)state.X[i.Rs2]);
            case Kind.Arithmetic:
                state.X[i.Rd] = Alu.Signed(i.AluOperation(state.X[i.Rs1], state.X[i.Rs2] + i.Imm, i.Bits), i.Bits);
                return null;
            case Kind.Float or Kind.FloatToInt or Kind.FloatLoad or Kind.FloatStore:
                return PerformFloat(ref state, i, address);
            case Kind.Lr or Kind.Sc or Kind.Amo:
                return PerformAtomic(ref state, i, address);
            case Kind.Branch or Kind.Jump:
                // The engines take every jump themselves, unless its target is misaligned.
                var target = i.Op == Op.Jalr ? address & ~1UL : (state.Pc + (ulong)i.Imm) & _addressMask;
                return new Trap(TrapCause.InstructionAddressMisaligned, target);
            case Kind.System or Kind.Diverting:
                return PerformSystem(ref state, i, address);
            default:
                throw i.Op.Unhandled();
        }
    }

    private Trap? PerformSystem(ref HartState state, in Instruction i, ulong address)
    {
        var op = i.Op;
        ref var p = ref hart.Privileged;
        switch (op)
        {
            case Op.Ecall:
                return new Trap(TrapCause.EnvironmentCallFromU + (int)p.Privilege);
            case Op.Ebreak:
                var answer = _nextPc == state.Pc + sizeof(uint) ? hart.TrySemihosting() : SemihostAnswer.None;
                _nextPc = answer == SemihostAnswer.NotYet ? state.Pc : _nextPc;
                return answer == SemihostAnswer.None ? new Trap(TrapCause.Breakpoint, state.Pc) : null;
            case Op.SfenceVma or Op.SinvalVma when p.MaySupervise(Status.Tvm):
            case Op.SfenceWInval or Op.SfenceInvalIr when p.Privilege != Privilege.User:
            case Op.FenceI:
                // There is nothing to flush: the TLBs and the decoded code follow memory by themselves.
                _mmu.Strict?.NoteFence(i);
                return null;
            case Op.Wfi when p.MaySupervise(Status.Tw):
                hart.WaitForInterrupt();
                return null;
            case Op.Mret when p.Privilege == Privilege.Machine:
            case Op.Sret when p.MaySupervise(Status.Tsr):
                _nextPc = op == Op.Mret ? p.ReturnFromMachine() : p.ReturnFromSupervisor();
                _reservation.Cancel();
                hart.ApplyPrivilegedState();
                hart.Timeline.EndSlice();
                hart.Observers.NoteReturn(hart, _nextPc);
                return null;
            case Op.CboInval when MayUseBlocks(Extension.Zicbom, Envcfg.Cbie):
            case Op.CboClean when MayUseBlocks(Extension.Zicbom, Envcfg.Cbcfe):
                return _mmu.ManageBlock(address);
            case Op.CboZero when MayUseBlocks(Extension.Zicboz, Envcfg.Cbze):
                return _mmu.ZeroBlock(address);
            case Op.Illegal or Op.Wfi or Op.Mret or Op.Sret:
            case Op.SfenceVma or Op.SinvalVma or Op.SfenceWInval or Op.SfenceInvalIr:
            case Op.CboInval or Op.CboClean or Op.CboZero:
                return Illegal;
            default:
                throw op.Unhandled();
        }
    }

    /// <summary>A hart that only accepts the instructions has no field to allow them, so they always run.</summary>
    private bool MayUseBlocks(Extension extension, ulong field) =>
        !hart.Isa.Has(extension) || hart.Privileged.IsEnabled(field);

    private Trap? AccessCsr(ref HartState state, in Instruction i)
    {
        // What counts is whether a register other than x0 is named, not what it holds.
        var writing = i.Op == Op.Csrrw || i.Rs1 != 0 || i.CsrImmediate != 0;
        if (!hart.Csrs.Allows(i.Csr, writing) || hart.Csrs.Read(i.Csr) is not { } old)
        {
            return Illegal;
        }

        if (writing)
        {
            var operand = (ulong)state.X[i.Rs1] | (uint)i.CsrImmediate;
            var basis = i.Csr == Csr.Mip ? hart.Privileged.SoftwarePending : old;
            hart.Csrs.Write(i.Csr, i.Op switch
            {
                Op.Csrrw => operand,
                Op.Csrrs => basis | operand,
                Op.Csrrc => basis & ~operand,
                _ => throw i.Op.Unhandled(),
            });
        }

        state.X[i.Rd] = Alu.Signed((long)old, _xlen);
        return null;
    }

    private Trap? PerformFloat(ref HartState state, in Instruction i, ulong address)
    {
        var roundingIsValid = i.Rounding != Instruction.DynamicRounding || state.Frm <= (int)Rounding.NearestAway;
        if (!hart.Privileged.Has(Status.Fs) || !roundingIsValid)
        {
            return Illegal;
        }

        if (i.Op == Op.Fstore)
        {
            return _mmu.Store(address, i.Bits / 8, state.F[i.Fs2]);
        }

        if (i.Op == Op.Fload)
        {
            if (_mmu.Load(address, i.Bits / 8, Access.Load, out var value) is { } trap)
            {
                return trap;
            }

            state.F[i.Fd] = FloatFormat.Of(i.Bits).Boxed(value);
        }

        var changed = i.Op == Op.Fload || Fpu.Execute(ref state, i);
        if (changed && !state.FloatsReady)
        {
            hart.Privileged.Mstatus |= Status.Fs;
            hart.ApplyPrivilegedState();
        }

        return null;
    }

    private Trap? PerformAtomic(ref HartState state, in Instruction i, ulong address)
    {
        var size = i.Bits / 8;
        var access = i.Op == Op.Lr ? Access.Load : Access.Store;
        if (address % (ulong)size != 0)
        {
            var cause = i.Op == Op.Lr ? TrapCause.LoadAddressMisaligned : TrapCause.StoreAddressMisaligned;
            return new Trap(cause, address);
        }

        // Only RAM can be reserved. A failing SC is checked as a store, but does not make its page dirty.
        var physical = 0UL;
        if (i.Op is Op.Lr or Op.Sc && _mmu.Locate(address, size, access, out physical) is { } refusal)
        {
            return refusal;
        }

        if (i.Op == Op.Sc && !_reservation.IsOf(physical))
        {
            _reservation.Cancel();
            state.X[i.Rd] = 1;
            return null;
        }

        if (_mmu.Load(address, size, access, out var value) is { } loadTrap)
        {
            return loadTrap;
        }

        var result = Alu.Signed((long)value, i.Bits);
        var stores = i.Op != Op.Lr && (i.Op != Op.Sc || _reservation.StillReads(value));
        var operand = Alu.Signed(state.X[i.Rs2], i.Bits);
        var stored = i.Kind == Kind.Amo ? Alu.Amo(i.Op, result, operand) : operand;
        if (stores && _mmu.Store(address, size, (ulong)stored) is { } storeTrap)
        {
            return storeTrap;
        }

        if (i.Op == Op.Lr)
        {
            _reservation.Make(physical, value);
        }
        else if (i.Op == Op.Sc)
        {
            _reservation.Cancel();
        }
        else if (i.Op == Op.Amoswap && stored == result && stored != 0)
        {
            _mmu.Referee?.FoundLocked();
        }

        state.X[i.Rd] = i.Op == Op.Sc ? (stores ? 0 : 1) : result;
        return null;
    }

    private bool HitsWatchpoint(in Instruction i)
    {
        var kind = (i.ReadsMemory ? WatchKind.Read : 0) | (i.WritesMemory ? WatchKind.Write : 0);
        var address = hart.AddressOf(i);
        return i.Op == Op.CboZero
            ? hart.Observers.StopAccess(hart, Mmu.BlockStart(address), Mmu.BlockSize, WatchKind.Write)
            : kind != 0 && hart.Observers.StopAccess(hart, address, i.Bits / 8, kind);
    }

    /// <summary>Fetching again cannot fail or change anything: it has just succeeded.</summary>
    private uint BitsAtPc()
    {
        _mmu.Fetch(hart.Pc, out var raw);
        return raw;
    }
}
