using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>IL for the instructions of one block, apart from where its last one goes.</summary>
internal sealed class BlockEmitter(Emitter e, MemoryEmitter memory, Block block)
{
    /// <summary>A register that this many instructions in a row leave alone is not worth a host register.</summary>
    private const int Horizon = 20;

    private readonly ArithmeticEmitter _arithmetic = new(e);
    private FloatEmitter? _floats;

    /// <summary>Holds where a final jalr goes.</summary>
    public LocalBuilder? JumpTarget { get; private set; }

    public static bool CallsExecutor(in Instruction i) => i.Op.IsFloat()
        ? i.Op is not (Op.Fload or Op.Fstore) && FloatEmitter.OperationOf(i) is null
        : i.Op >= Op.Lr && !i.Op.IsAmo();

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
            e.Unpaid++;
            e.Cached &= NeededSoon(n) | e.Held;
        }

        return !block.Last.Instruction.Op.LeavesFlow();
    }

    /// <summary>
    /// In a long block the host runs out of registers, and would copy to its stack what the hart's state holds already.
    /// </summary>
    private uint NeededSoon(int position)
    {
        var needed = position + Horizon < block.Steps.Count ? 0 : uint.MaxValue;
        for (var n = position + 1; n <= position + Horizon && n < block.Steps.Count; n++)
        {
            needed |= block.Steps[n].Reads | RegisterPlanner.Bit(block.Steps[n].Instruction.Rd);
        }

        return needed;
    }

    private bool HasMisalignedTarget(in Instruction i) =>
        (i.Op.IsBranch() || i.Op == Op.Jal) && ((ulong)i.Imm & e.Isa.PcAlignmentMask) != 0;

    private void EmitStep(int n, Step step)
    {
        var i = step.Instruction;
        memory.LookUp(step.LookUps, step.Pc);
        if (CallsExecutor(i))
        {
            CallExecutor(step);
            return;
        }

        if (i.Op.IsFloat())
        {
            (_floats ??= new FloatEmitter(e)).Prepare(step);
        }

        var isKeptApart = Miscompiles.MustStore(block, n);
        var seen = isKeptApart || IsSeen(n);
        if (i.Op.IsAmo())
        {
            memory.Amo(step);
        }
        else if (step.Group is not null)
        {
            memory.Access(step, seen);
        }
        else if (i.Op.IsArithmetic())
        {
            _arithmetic.Compute(block, n, seen);
        }
        else if (i.Op.IsFloat())
        {
            _floats!.Compute(step);
        }
        else if (i.Op == Op.Auipc || i.Op.IsJump())
        {
            if (i.Op == Op.Jalr)
            {
                ComputeJumpTarget(step);
            }

            e.Constant((long)step.Pc + (i.Op == Op.Auipc ? i.Imm : i.Length), e.Xlen);
            e.Write(i.Rd, e.Xlen, seen);
        }

        if (isKeptApart)
        {
            e.Store(e.Held & RegisterPlanner.Bit(i.Rd));
        }
    }

    /// <summary>
    /// Whether the region could be left before this result is overwritten. One
    /// that lasts beyond the horizon may be dropped from its local, and so counts as seen.
    /// </summary>
    private bool IsSeen(int position)
    {
        var rd = block.Steps[position].Instruction.Rd;
        for (var n = position + 1; n <= position + Horizon && n < block.Steps.Count; n++)
        {
            var i = block.Steps[n].Instruction;
            if (block.Steps[n].LookUps.Count > 0 || i.Op >= Op.Fload || i.Op == Op.Jalr || HasMisalignedTarget(i))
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
        if (!e.Isa.Has(Extension.C))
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
        if (step.Instruction.Op.LeavesFlow())
        {
            e.Emit(OpCodes.Pop);
        }
        else
        {
            e.Il.Emit(OpCodes.Brtrue, carryOn);
        }

        e.Exits.ReturnStoredPc();
        if (!step.Instruction.Op.LeavesFlow())
        {
            e.Il.MarkLabel(carryOn);
            memory.LoadTlb();
            e.Cached &= ~RegisterPlanner.Bit(step.Instruction.Rd);
            _floats = null;
        }
    }
}
