using System.Reflection.Emit;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// IL for the integer arithmetic of one block: one opcode where IL has it, and otherwise a call that gets inlined.
/// A result that only one later instruction needs is computed as part of that one. Given the whole expression, the
/// runtime finds rotations, needs fewer registers, and sign-extends a word once.
/// </summary>
internal sealed class ArithmeticEmitter(Emitter e)
{
    private readonly Expression?[] _deferred = new Expression?[Instruction.Sink + 1];

    /// <summary>Whether IL has one opcode for it.</summary>
    public static bool IsPlain(Op op) => CodeOf(op) is not null;

    /// <param name="observable">Whether anything but the block's own instructions could look at the result.</param>
    public void Compute(Block block, int position, bool observable)
    {
        var i = block.Steps[position].Instruction;
        var expression = new Expression(i, _deferred[i.Rs1], _deferred[i.Rs2]);
        _deferred[i.Rs1] = _deferred[i.Rs2] = null;
        if (block.Steps[position].Skip is { } branch)
        {
            ComputeUnlessSkipped(expression, branch);
            e.Write(i.Rd, e.Xlen, observable);
        }
        else if (!observable && CanDefer(expression, block.Steps, position))
        {
            _deferred[i.Rd] = expression;
        }
        else
        {
            Emit(expression, e.Xlen);
            e.Write(i.Rd, e.Xlen, observable);
        }
    }

    private static OpCode? CodeOf(Op op) => op switch
    {
        Op.Add => OpCodes.Add,
        Op.Sub => OpCodes.Sub,
        Op.Mul => OpCodes.Mul,
        Op.And => OpCodes.And,
        Op.Or => OpCodes.Or,
        Op.Xor => OpCodes.Xor,
        Op.Slt => OpCodes.Clt,
        Op.Sltu => OpCodes.Clt_Un,
        Op.Sll => OpCodes.Shl,
        Op.Srl => OpCodes.Shr_Un,
        Op.Sra => OpCodes.Shr,
        _ => null,
    };

    /// <summary>RISC-V extends a narrow value by shifting it left and back. The host does it in one step.</summary>
    private static OpCode? ExtensionCode(Expression expression)
    {
        var back = expression.Instruction;
        var isPair = expression.First?.Instruction is { Op: Op.Sll, Rs2: 0 } left
            && back.Rs2 == 0 && back.Imm == left.Imm && back.Bits == left.Bits && back.Imm > 0;
        return (back.Op, isPair ? back.Bits - back.Imm : 0) switch
        {
            (Op.Srl, 8) => OpCodes.Conv_U1,
            (Op.Sra, 8) => OpCodes.Conv_I1,
            (Op.Srl, 16) => OpCodes.Conv_U2,
            (Op.Sra, 16) => OpCodes.Conv_I2,
            (Op.Srl, 32) => OpCodes.Conv_U8,
            _ => null,
        };
    }

    /// <summary>Whether one plain instruction reads the result, once, while its inputs are still unchanged.</summary>
    private static bool CanDefer(Expression expression, List<Step> steps, int position)
    {
        var rd = expression.Instruction.Rd;
        var (hasReader, changed) = (false, 0u);
        for (var n = position + 1; n < steps.Count; n++)
        {
            var i = steps[n].Instruction;
            if ((steps[n].Reads & RegisterPlanner.Bit(rd)) != 0)
            {
                var readsOnce = IsPlain(i.Op) && i.Rs1 != i.Rs2 && steps[n].Skip is null;
                if (hasReader || !readsOnce || (changed & expression.Inputs) != 0)
                {
                    return false;
                }

                hasReader = true;
            }

            if (i.Rd == rd)
            {
                break;
            }

            changed |= RegisterPlanner.Bit(i.Rd);
        }

        return hasReader;
    }

    /// <summary>Leaves the value on the stack, or its low half if only 32 bits are wanted.</summary>
    private void Emit(Expression expression, int wanted)
    {
        var i = expression.Instruction;
        if (CodeOf(i.Op) is not { } code)
        {
            Operands(expression, 64, 64);
            e.Constant(i.Bits, 32);
            e.Il.Emit(OpCodes.Call, i.AluOperation.Method);
            e.Convert(64, i.Bits);
            e.Convert(i.Bits, wanted);
            return;
        }

        if (ExtensionCode(expression) is { } extend)
        {
            var shiftLeft = expression.First!;
            Operand(shiftLeft.Instruction, shiftLeft.Instruction.Rs1, shiftLeft.First, 32);
            e.Emit(extend);
            e.Convert(i.Bits - i.Imm == 32 ? 64 : 32, wanted);
            return;
        }

        var shifts = i.Op is Op.Sll or Op.Srl or Op.Sra;
        var compares = i.Op is Op.Slt or Op.Sltu;
        var needsEveryBit = shifts || compares;
        var bits = expression.IsWord ? 32 : (needsEveryBit ? i.Bits : wanted);
        Operands(expression, bits, shifts ? 32 : bits);
        if (shifts)
        {
            e.Constant(bits - 1, 32);
            e.Emit(OpCodes.And);
        }

        e.Emit(code);
        e.Convert(compares ? 32 : bits, wanted);
    }

    /// <summary>
    /// Leaves the result, or the destination's old value if the branch is taken. It chooses with a mask, because the
    /// runtime makes no conditional moves in a loop.
    /// </summary>
    private void ComputeUnlessSkipped(Expression expression, in Instruction branch)
    {
        var mask = e.NewLocal(64);
        e.Read(branch.Rs1, e.Xlen);
        e.Read(branch.Rs2, e.Xlen);
        e.Emit(branch.Op switch
        {
            Op.Beq or Op.Bne => OpCodes.Ceq,
            Op.Blt or Op.Bge => OpCodes.Clt,
            Op.Bltu or Op.Bgeu => OpCodes.Clt_Un,
            _ => throw branch.Op.Unhandled(),
        });
        if (branch.Op is Op.Beq or Op.Blt or Op.Bltu)
        {
            e.Constant(0, 32);
            e.Emit(OpCodes.Ceq);
        }

        e.Emit(OpCodes.Conv_U8);
        e.Emit(OpCodes.Neg);
        e.Il.Emit(OpCodes.Stloc, mask);

        // All ones if the instruction runs, which is also what it then costs.
        e.Il.Emit(OpCodes.Ldloc, mask);
        e.AddToBudget();

        var rd = expression.Instruction.Rd == Instruction.Sink ? 0 : expression.Instruction.Rd;
        Emit(expression, e.Xlen);
        e.Read(rd, e.Xlen);
        e.Emit(OpCodes.Xor);
        e.Il.Emit(OpCodes.Ldloc, mask);
        e.Convert(64, e.Xlen);
        e.Emit(OpCodes.And);
        e.Read(rd, e.Xlen);
        e.Emit(OpCodes.Xor);
    }

    private void Operands(Expression expression, int firstBits, int secondBits)
    {
        var i = expression.Instruction;
        Operand(i, i.Rs1, expression.First, firstBits);
        if (i.Rs2 == 0)
        {
            e.Constant(i.Imm, secondBits);
        }
        else
        {
            Operand(i, i.Rs2, expression.Second, secondBits);
        }
    }

    private void Operand(in Instruction i, int register, Expression? deferred, int bits)
    {
        if (deferred is not null)
        {
            Emit(deferred, bits);
        }
        else if (Miscompiles.ReadsStoredWords(i, e.Xlen))
        {
            e.ReadStoredWord(register);
            e.Convert(32, bits);
        }
        else
        {
            e.Read(register, bits);
        }
    }

    /// <summary>An instruction, with those of its operands that have not been computed yet.</summary>
    private sealed record Expression(Instruction Instruction, Expression? First, Expression? Second)
    {
        /// <summary>The registers that it will read.</summary>
        public uint Inputs { get; } = (First?.Inputs ?? RegisterPlanner.Bit(Instruction.Rs1))
            | (Second?.Inputs ?? RegisterPlanner.Bit(Instruction.Rs2));

        /// <summary>Whether it can be done in 32 bits, and the result sign-extended.</summary>
        public bool IsWord { get; } = Instruction.Bits == 32
            || (Instruction.Op is Op.And or Op.Or or Op.Xor && First?.IsWord == true && Second?.IsWord == true);
    }
}
