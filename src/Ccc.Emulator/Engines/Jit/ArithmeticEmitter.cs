using System.Reflection;
using System.Reflection.Emit;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Floats;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// IL for instructions that compute: one opcode where IL has it, and otherwise a call that gets inlined.
/// </summary>
internal static class ArithmeticEmitter
{
    /// <summary>Leaves the result on the stack, as wide as the operation.</summary>
    public static void Integer(Emitter e, in Instruction i)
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
            e.Read(i.Rs1, 64);
            SecondOperand(e, i, 64);
            e.Constant(i.Bits, 32);
            e.Il.Emit(OpCodes.Call, Alu.Of(i.Op).Method);
            e.Convert(64, i.Bits);
            return;
        }

        var shifts = i.Op is Op.Sll or Op.Srl or Op.Sra;
        e.Read(i.Rs1, i.Bits);
        SecondOperand(e, i, shifts ? 32 : i.Bits);
        if (shifts)
        {
            e.Constant(i.Bits - 1, 32);
            e.Emit(OpCodes.And);
        }

        e.Emit(code);
        e.Convert(i.Op is Op.Slt or Op.Sltu ? 32 : i.Bits, i.Bits);
    }

    public static MethodInfo? HostFloatMethod(in Instruction i) =>
        i.Bits == 32 ? HostFloat<float>.Of(i.Op)?.Method : HostFloat<double>.Of(i.Op)?.Method;

    /// <summary>Runs the instruction on the host's FPU, or leaves it to the interpreter.</summary>
    public static void Float(Emitter e, Step step, MethodInfo method)
    {
        var i = step.Instruction;
        var (d, a) = HostFloat<double>.Operands(i);
        e.State();
        foreach (var operand in (ReadOnlySpan<int>)[d, a, i.Fs2, i.Fs3, i.Rounding])
        {
            e.Constant(operand, 32);
        }

        e.Il.Emit(OpCodes.Call, method);
        e.Il.Emit(OpCodes.Brfalse, e.ExitToInterpreter(step.Pc));
        e.Cached &= ~RegisterPlanner.Bit(i.Rd);
    }

    private static void SecondOperand(Emitter e, in Instruction i, int bits)
    {
        if (i.Rs2 == 0)
        {
            e.Constant(i.Imm, bits);
        }
        else
        {
            e.Read(i.Rs2, bits);
        }
    }
}
