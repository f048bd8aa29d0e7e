using System.Reflection;
using System.Reflection.Emit;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Floats;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// IL that does what <see cref="HostFloat.TryExecute"/> does, and leaves the region where that would give up. Within
/// a block, each condition is checked once, and values are reused from IL locals.
/// </summary>
internal sealed class FloatEmitter(Emitter e)
{
    private readonly (LocalBuilder? Local, int Bits)[] _values = new (LocalBuilder?, int)[32];
    private bool _ready;
    private bool _mayRound;

    public static MethodInfo? OperationOf(in Instruction i) => i.Bits switch
    {
        32 => HostOperations<float>.Of(i)?.Method,
        64 => HostOperations<double>.Of(i)?.Method,
        _ => null,
    };

    /// <summary>Comes before any float instruction, loads and stores included.</summary>
    public void Prepare(Step step)
    {
        if (!_ready)
        {
            e.LoadField(nameof(HartState.FloatsReady));
            e.Il.Emit(OpCodes.Brfalse, e.Exits.ToInterpreter(step.Pc));
            _ready = true;
        }

        if (step.Instruction.Op == Op.Fload)
        {
            _values[step.Instruction.Fd] = default;
        }
    }

    public void Compute(Step step)
    {
        var i = step.Instruction;
        var sideExit = e.Exits.ToInterpreter(step.Pc);
        if (HostFloat.Rounds(i) && !_mayRound)
        {
            CheckModeAndFlag(sideExit);
        }

        var count = HostFloat.FloatOperandCount(i.Op);
        var a = count == 0 ? FromInteger(i) : Read(i.Fs1, i.Bits, sideExit);
        var b = count < 2 ? a : Read(i.Fs2, i.Bits, sideExit);
        var c = count < 3 ? a : Read(i.Fs3, i.Bits, sideExit);
        e.Il.Emit(OpCodes.Ldloc, a);
        e.Il.Emit(OpCodes.Ldloc, b);
        e.Il.Emit(OpCodes.Ldloc, c);
        e.Il.Emit(OpCodes.Call, OperationOf(i)!);
        var result = Keep(i.Bits);

        // Only a finite number less itself is equal to itself.
        e.Il.Emit(OpCodes.Ldloc, result);
        e.Emit(OpCodes.Dup);
        e.Emit(OpCodes.Sub);
        e.Emit(OpCodes.Dup);
        e.Il.Emit(OpCodes.Bne_Un, sideExit);
        Write(i, result);
    }

    private void CheckModeAndFlag(Label sideExit)
    {
        e.LoadField(nameof(HartState.Frm));
        e.Il.Emit(OpCodes.Brtrue, sideExit);
        e.LoadField(nameof(HartState.Fflags));
        e.Constant((int)FloatExceptions.Inexact, 32);
        e.Emit(OpCodes.And);
        e.Il.Emit(OpCodes.Brfalse, sideExit);
        _mayRound = true;
    }

    private LocalBuilder FromInteger(in Instruction i)
    {
        e.Read(i.Rs1, 32);
        e.Emit(i.Bits == 32 ? OpCodes.Conv_R4 : OpCodes.Conv_R8);
        return Keep(i.Bits);
    }

    private LocalBuilder Read(int register, int bits, Label sideExit)
    {
        if (_values[register].Bits != bits)
        {
            if (bits == 32)
            {
                BoxAddress(register);
                e.Emit(OpCodes.Ldind_I4);
                e.Constant(-1, 32);
                e.Il.Emit(OpCodes.Bne_Un, sideExit);
            }

            e.FloatRegisterAddress(register);
            e.Emit(bits == 32 ? OpCodes.Ldind_R4 : OpCodes.Ldind_R8);
            _values[register] = (Keep(bits), bits);
        }

        return _values[register].Local!;
    }

    private void Write(in Instruction i, LocalBuilder result)
    {
        if (!i.WritesFloatRegister)
        {
            e.Il.Emit(OpCodes.Ldloc, result);
            e.Emit(OpCodes.Conv_I4);
            e.Write(i.Rd, 32, store: true);
            return;
        }

        e.FloatRegisterAddress(i.Fd);
        e.Il.Emit(OpCodes.Ldloc, result);
        e.Emit(i.Bits == 32 ? OpCodes.Stind_R4 : OpCodes.Stind_R8);
        if (i.Bits == 32)
        {
            BoxAddress(i.Fd);
            e.Constant(-1, 32);
            e.Emit(OpCodes.Stind_I4);
        }

        _values[i.Fd] = (result, i.Bits);
    }

    private void BoxAddress(int register)
    {
        e.FloatRegisterAddress(register);
        e.Add(sizeof(float), 32);
    }

    /// <summary>Moves the top of the stack into a new local.</summary>
    private LocalBuilder Keep(int bits)
    {
        var local = e.Il.DeclareLocal(bits == 32 ? typeof(float) : typeof(double));
        e.Il.Emit(OpCodes.Stloc, local);
        return local;
    }
}
