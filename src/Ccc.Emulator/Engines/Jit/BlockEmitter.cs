using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>IL for the instructions of one block, apart from where its last one goes.</summary>
internal sealed class BlockEmitter(Emitter e, MemoryEmitter memory, Block block)
{
    /// <summary>A register that this many instructions in a row leave alone is not worth a host register.</summary>
    private const int LookAhead = 20;

    private readonly ArithmeticEmitter _arithmetic = new(e);
    private FloatEmitter? _floats;

    // The registers whose latest values will never reach the hart's state, and so must stay in their locals.
    private uint _unstored;

    /// <summary>Holds where a final jalr goes.</summary>
    public LocalBuilder? JumpTarget { get; private set; }

    public static bool CallsExecutor(in Instruction i) => i.Kind switch
    {
        Kind.Float or Kind.FloatToInt => FloatEmitter.OperationOf(i) is null,
        Kind.Lr or Kind.Sc or Kind.Csr or Kind.System or Kind.Diverting => true,
        _ => false,
    };

    /// <summary>False if the block cannot reach its end.</summary>
    public bool Emit()
    {
        for (var n = 0; n < block.Steps.Count; n++)
        {
            var step = block.Steps[n];
            if (HasMisalignedTarget(step.Instruction))
            {
                e.Il.Emit(OpCodes.Br, e.Exits.ToInterpreter(step.Pc));
                return false;
            }

            EmitStep(n, step);
            e.Uncharged++;
            e.Cached &= NeededSoon(n) | e.Dirty | _unstored;
        }

        return block.Last.Instruction.Kind != Kind.Diverting;
    }

    /// <summary>
    /// In a long block the host runs out of registers, and would copy to its stack what the hart's state holds already.
    /// </summary>
    private uint NeededSoon(int position)
    {
        var needed = position + LookAhead < block.Steps.Count ? 0 : uint.MaxValue;
        for (var n = position + 1; n <= position + LookAhead && n < block.Steps.Count; n++)
        {
            needed |= block.Steps[n].Reads | RegisterPlanner.Bit(block.Steps[n].Instruction.Rd);
        }

        return needed;
    }

    private bool HasMisalignedTarget(in Instruction i) =>
        (i.Kind == Kind.Branch || i.Op == Op.Jal) && ((ulong)i.Imm & e.Isa.PcAlignmentMask) != 0;

    /// <summary>Whether the region may be left at this instruction, other than by a look-up that misses.</summary>
    private bool MayExit(in Instruction i) => i.Kind switch
    {
        Kind.Arithmetic or Kind.Auipc or Kind.Nop or Kind.Load => false,
        Kind.Store => e.WatchedStores is not null,
        Kind.Branch or Kind.Jump => i.Op == Op.Jalr || HasMisalignedTarget(i),
        _ => true,
    };

    private void EmitStep(int n, Step step)
    {
        var i = step.Instruction;
        memory.LookUp(step.LookUps, step.Pc);
        if (CallsExecutor(i))
        {
            CallExecutor(step);
            return;
        }

        if (i.WritesMemory && e.WatchedStores is { } watched)
        {
            memory.LeaveIfStoreIsIn(watched, step);
        }

        if (i.IsFloat)
        {
            (_floats ??= new FloatEmitter(e)).Prepare(step);
        }

        var mustStore = Miscompiles.MustStore(block, n);
        var observable = mustStore || IsObservable(n);
        _unstored = observable ? _unstored & ~RegisterPlanner.Bit(i.Rd) : _unstored | RegisterPlanner.Bit(i.Rd);
        switch (i.Kind)
        {
            case Kind.Amo:
                memory.Amo(step);
                break;
            case Kind.Load or Kind.Store or Kind.FloatLoad or Kind.FloatStore:
                memory.Access(step, observable);
                break;
            case Kind.Arithmetic:
                _arithmetic.Compute(block, n, observable);
                break;
            case Kind.Float or Kind.FloatToInt:
                _floats!.Compute(step);
                break;
            case Kind.Auipc or Kind.Jump:
                if (i.Op == Op.Jalr)
                {
                    ComputeJumpTarget(step);
                }

                e.Constant((long)step.Pc + (i.Kind == Kind.Auipc ? i.Imm : i.Length), e.Xlen);
                e.Write(i.Rd, e.Xlen, observable);
                break;
            case not (Kind.Nop or Kind.Branch):
                throw i.Op.Unhandled();
        }

        if (mustStore)
        {
            e.Store(e.Dirty & RegisterPlanner.Bit(i.Rd));
        }
    }

    /// <summary>Whether the region or the block could be left before this result is overwritten.</summary>
    private bool IsObservable(int position)
    {
        var rd = block.Steps[position].Instruction.Rd;
        for (var n = position + 1; n < block.Steps.Count; n++)
        {
            var i = block.Steps[n].Instruction;
            if (block.Steps[n].LookUps.Count > 0 || MayExit(i))
            {
                return true;
            }

            if (i.Rd == rd)
            {
                return false;
            }
        }

        return true;
    }

    private void ComputeJumpTarget(Step step)
    {
        JumpTarget = e.NewLocal(e.Xlen);
        e.Read(step.Instruction.Rs1, e.Xlen);
        e.Add(step.Instruction.Imm, e.Xlen);
        e.Constant(~1L, e.Xlen);
        e.Emit(OpCodes.And);
        e.Il.Emit(OpCodes.Stloc, JumpTarget);
        if (!e.Isa.Has(Extension.Zca))
        {
            e.Il.Emit(OpCodes.Ldloc, JumpTarget);
            e.Constant((long)e.Isa.PcAlignmentMask, e.Xlen);
            e.Emit(OpCodes.And);
            e.Il.Emit(OpCodes.Brtrue, e.Exits.ToInterpreter(step.Pc));
        }
    }

    /// <summary>
    /// Hands the instruction to the <see cref="Executor"/>, and carries on unless that ended the slice.
    /// </summary>
    private void CallExecutor(Step step)
    {
        var (low, high) = Unsafe.BitCast<Instruction, (long, long)>(step.Instruction);
        var carryOn = e.Il.DefineLabel();
        e.StoreBudget();
        e.State();
        e.Constant((long)step.Pc);
        e.Constant(low);
        e.Constant(high);
        e.Il.Emit(OpCodes.Call, ((Func<nint, ulong, long, long, bool>)Dispatcher.Execute).Method);
        if (step.Instruction.Kind == Kind.Diverting)
        {
            e.Emit(OpCodes.Pop);
            e.Exits.ReturnStoredPc();
            return;
        }

        e.Il.Emit(OpCodes.Brtrue, carryOn);
        e.Exits.ReturnStoredPc();
        e.Il.MarkLabel(carryOn);
        memory.LoadTlb();
        e.Cached &= ~RegisterPlanner.Bit(step.Instruction.Rd);
        _floats = null;
    }
}
