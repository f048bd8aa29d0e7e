using System.Reflection.Emit;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// IL for integer arithmetic: one opcode where IL has it, and otherwise a call that gets inlined.
/// </summary>
internal static class ArithmeticEmitter
{
    /// <summary>
    /// A word divide, shift or rotate by a register can need fixed registers on x64. To clear one, .NET 10 may move a
    /// 64-bit local with a 32-bit instruction and lose its upper half. So these never see the locals.
    /// </summary>
    public static bool ReadsStoredWords(in Instruction i, int xlen) =>
        i.Op.IsArithmetic() && i.Bits < xlen && i.Rs2 != 0 && i.Op is not (Op.Add or Op.Sub or Op.Mul);

    /// <summary>Leaves the result on the stack, as wide as the operation.</summary>
    public static void Compute(Emitter e, in Instruction i)
    {
        OpCode? direct = i.Op switch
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
        if (direct is not { } code)
        {
            Operand(e, i, i.Rs1, 64);
            SecondOperand(e, i, 64);
            e.Constant(i.Bits, 32);
            e.Il.Emit(OpCodes.Call, Alu.Of(i.Op).Method);
            e.Convert(64, i.Bits);
            return;
        }

        var shifts = i.Op is Op.Sll or Op.Srl or Op.Sra;
        Operand(e, i, i.Rs1, i.Bits);
        SecondOperand(e, i, shifts ? 32 : i.Bits);
        if (shifts)
        {
            e.Constant(i.Bits - 1, 32);
            e.Emit(OpCodes.And);
        }

        e.Emit(code);
        e.Convert(i.Op is Op.Slt or Op.Sltu ? 32 : i.Bits, i.Bits);
    }

    private static void Operand(Emitter e, in Instruction i, int register, int bits)
    {
        if (ReadsStoredWords(i, e.Xlen))
        {
            e.ReadStoredWord(register);
            e.Convert(32, bits);
        }
        else
        {
            e.Read(register, bits);
        }
    }

    private static void SecondOperand(Emitter e, in Instruction i, int bits)
    {
        if (i.Rs2 == 0)
        {
            e.Constant(i.Imm, bits);
        }
        else
        {
            Operand(e, i, i.Rs2, bits);
        }
    }
}
