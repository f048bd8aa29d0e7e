using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>IL for the instructions of one block, apart from where its last one goes.</summary>
internal sealed class BlockEmitter(Emitter e, MemoryEmitter memory, Block block)
{
    private FloatEmitter? _floats;

    /// <summary>Holds where a final jalr goes.</summary>
    public LocalBuilder? JumpTarget { get; private set; }

    public static bool CallsExecutor(in Instruction i) => i.Op.IsFloat()
        ? i.Op is not (Op.Fload or Op.Fstore) && FloatEmitter.OperationOf(i) is null
        : i.Op >= Op.Lr;

    /// <summary>False if the block cannot reach its end.</summary>
    public bool Emit()
    {
        for (var n = 0; n < block.Steps.Count; n++)
        {
            var step = block.Steps[n];
            if (HasMisalignedTarget(step.Instruction))
            {
                e.Il.Emit(OpCodes.Br, e.ExitToInterpreter(step.Pc));
                return false;
            }

            EmitStep(n, step);
            e.Unpaid++;
        }

        return !block.Last.Instruction.Op.LeavesFlow();
    }

    private bool HasMisalignedTarget(in Instruction i) =>
        (i.Op.IsBranch() || i.Op == Op.Jal) && ((ulong)i.Imm & e.Isa.PcAlignmentMask) != 0;

    private void EmitStep(int n, Step step)
    {
        var i = step.Instruction;
        memory.LookUp(step);
        if (CallsExecutor(i))
        {
            CallExecutor(step);
            return;
        }

        if (i.Op.IsFloat())
        {
            (_floats ??= new FloatEmitter(e)).Prepare(step);
        }

        if (step.Group is not null)
        {
            memory.Access(step, IsSeen(n));
        }
        else if (i.Op.IsArithmetic())
        {
            ArithmeticEmitter.Compute(e, i);
            e.Write(i.Rd, i.Bits, IsSeen(n));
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
            e.Write(i.Rd, e.Xlen, IsSeen(n));
        }
    }

    /// <summary>
    /// Whether the region could be left, or the stored register be read, before this result is overwritten.
    /// </summary>
    private bool IsSeen(int position)
    {
        var rd = block.Steps[position].Instruction.Rd;
        for (var n = position + 1; n < block.Steps.Count; n++)
        {
            var i = block.Steps[n].Instruction;
            if (block.Steps[n].LookUps.Count > 0 || i.Op >= Op.Fload || i.Op == Op.Jalr || HasMisalignedTarget(i)
                || ArithmeticEmitter.ReadsStoredWords(i, e.Xlen))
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
            e.Il.Emit(OpCodes.Brtrue, e.ExitToInterpreter(step.Pc));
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

        e.ReturnStoredPc();
        if (!step.Instruction.Op.LeavesFlow())
        {
            e.Il.MarkLabel(carryOn);
            memory.LoadTlb();
            e.Cached &= ~RegisterPlanner.Bit(step.Instruction.Rd);
            _floats = null;
        }
    }
}
