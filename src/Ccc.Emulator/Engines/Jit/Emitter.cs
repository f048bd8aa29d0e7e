using System.Numerics;
using System.Reflection;
using System.Reflection.Emit;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// The IL of one region, and what its instructions share: guest registers, the budget and the ways out.
/// Registers are read from IL locals, and writes go through to the <see cref="HartState"/> as well, so leaving
/// needs no spill code. On RV32 only the low half is stored, and whoever reads it next sign-extends it.
/// </summary>
internal sealed class Emitter
{
    private const int UnpaidBits = 10;

    private readonly LocalBuilder?[] _registers = new LocalBuilder?[Instruction.Sink];
    private readonly LocalBuilder _spare;
    private readonly LocalBuilder _nextPc;
    private readonly Label _leave;
    private readonly Label _leaveByExit;
    private readonly int _size;
    private readonly ulong _origin;

    public Emitter(ILGenerator il, RegionPlan plan)
    {
        (Il, Isa, _size, _origin) = (il, plan.Isa, plan.Size, plan.Origin);
        _spare = il.DeclareLocal(typeof(long));
        _nextPc = il.DeclareLocal(typeof(long));
        _leave = il.DefineLabel();
        _leaveByExit = il.DefineLabel();
    }

    public ILGenerator Il { get; }

    public IsaProfile Isa { get; }

    public int Xlen => Isa.Xlen;

    /// <summary>The registers whose locals are up to date here.</summary>
    public uint Cached { get; set; }

    /// <summary>Instructions run on the way here that have not yet been taken off the budget.</summary>
    public int Unpaid { get; set; }

    public static FieldInfo StateField(string name) => typeof(HartState).GetField(name)!;

    public void Emit(OpCode code) => Il.Emit(code);

    public LocalBuilder NewLocal(int bits) => Il.DeclareLocal(bits == 32 ? typeof(int) : typeof(long));

    public void Constant(long value, int bits = 64)
    {
        if (bits == 32)
        {
            Il.Emit(OpCodes.Ldc_I4, (int)value);
        }
        else
        {
            Il.Emit(OpCodes.Ldc_I8, value);
        }
    }

    /// <summary>Adds a constant to the top of the stack. A pointer takes a 32-bit one.</summary>
    public void Add(long value, int bits)
    {
        if (value != 0)
        {
            Constant(value, bits);
            Emit(OpCodes.Add);
        }
    }

    /// <summary>Truncates or sign-extends the top of the stack.</summary>
    public void Convert(int from, int to)
    {
        if (from != to)
        {
            Emit(to == 32 ? OpCodes.Conv_I4 : OpCodes.Conv_I8);
        }
    }

    /// <summary>The first argument only spares the delegate a shuffle of the others.</summary>
    public void State() => Emit(OpCodes.Ldarg_1);

    public void LoadField(string name)
    {
        State();
        Il.Emit(OpCodes.Ldfld, StateField(name));
    }

    public void FloatRegisterAddress(int number)
    {
        State();
        Il.Emit(OpCodes.Ldflda, StateField(nameof(HartState.F)));
        Add(number * sizeof(ulong), 32);
    }

    public void Read(int register, int bits)
    {
        if (register == 0)
        {
            Constant(0, bits);
            return;
        }

        Cache(RegisterPlanner.Bit(register));
        Il.Emit(OpCodes.Ldloc, LocalOf(register));
        Convert(Xlen, bits);
    }

    public void ReadStoredWord(int register)
    {
        RegisterAddress(register);
        Emit(OpCodes.Ldind_I4);
    }

    /// <param name="store">False when the block overwrites the register before anyone else could look.</param>
    public void Write(int register, int bits, bool store)
    {
        if (register == Instruction.Sink)
        {
            Emit(OpCodes.Pop);
            return;
        }

        Convert(bits, Xlen);
        Il.Emit(OpCodes.Stloc, LocalOf(register));
        Cached |= RegisterPlanner.Bit(register);
        if (store)
        {
            RegisterAddress(register);
            Il.Emit(OpCodes.Ldloc, LocalOf(register));
            Emit(Xlen == 32 ? OpCodes.Stind_I4 : OpCodes.Stind_I8);
        }
    }

    /// <summary>Loads those of a set of registers that are not in their locals yet.</summary>
    public void Cache(uint registers)
    {
        for (var missing = registers & ~Cached; missing != 0; missing &= missing - 1)
        {
            var register = BitOperations.TrailingZeroCount(missing);
            RegisterAddress(register);
            Emit(Xlen == 32 ? OpCodes.Ldind_I4 : OpCodes.Ldind_I8);
            Il.Emit(OpCodes.Stloc, LocalOf(register));
        }

        Cached |= registers;
    }

    /// <summary>
    /// The budget is held less the region's size, which no path without a backward jump can exceed. So it is enough
    /// to see, on entry and at such jumps, that what is left over is not negative.
    /// </summary>
    public void LoadBudget()
    {
        LoadField(nameof(HartState.Budget));
        Add(-_size, 64);
        Il.Emit(OpCodes.Stloc, _spare);
    }

    /// <summary>Takes instructions off the budget until this many are left unpaid.</summary>
    public void Pay(int leaving = 0)
    {
        if (Unpaid != leaving)
        {
            Il.Emit(OpCodes.Ldloc, _spare);
            Add(leaving - Unpaid, 64);
            Il.Emit(OpCodes.Stloc, _spare);
            Unpaid = leaving;
        }
    }

    /// <summary>Takes off one instruction if a mask is all ones, and none if it is zero.</summary>
    public void PayIf(LocalBuilder mask)
    {
        Il.Emit(OpCodes.Ldloc, _spare);
        Il.Emit(OpCodes.Ldloc, mask);
        Emit(OpCodes.Add);
        Il.Emit(OpCodes.Stloc, _spare);
    }

    public void BranchIfInBudget(Label target)
    {
        Il.Emit(OpCodes.Ldloc, _spare);
        Constant(0);
        Il.Emit(OpCodes.Bge, target);
    }

    /// <summary>Tells the dispatcher which jump left the region.</summary>
    public void StorePc(ulong pc)
    {
        State();
        Constant((long)pc);
        Il.Emit(OpCodes.Stfld, StateField(nameof(HartState.Pc)));
    }

    public void StoreBudget()
    {
        State();
        Il.Emit(OpCodes.Ldloc, _spare);
        Add(_size - Unpaid, 64);
        Il.Emit(OpCodes.Stfld, StateField(nameof(HartState.Budget)));
    }

    /// <summary>
    /// Prepares a way out, with the instruction at pc left to the interpreter, and gives its label. All of these share
    /// one piece of code, and a constant stored beforehand tells it where we were. A stub for each would be laid out
    /// in the middle of the hot path, because the runtime's compiler cannot tell that it is cold.
    /// </summary>
    public Label ExitToInterpreter(ulong pc)
    {
        State();
        Constant((long)((pc | Region.Interpret) - _origin) << UnpaidBits | (uint)Unpaid);
        Il.Emit(OpCodes.Stfld, StateField(nameof(HartState.Exit)));
        return _leaveByExit;
    }

    /// <summary>Leaves the region for the pc on the stack.</summary>
    public void Leave()
    {
        Il.Emit(OpCodes.Stloc, _nextPc);
        Pay();
        Il.Emit(OpCodes.Br, _leave);
    }

    /// <summary>Leaves the region where the hart's own pc and budget are right already.</summary>
    public void ReturnStoredPc()
    {
        LoadField(nameof(HartState.Pc));
        Constant((long)Region.Interpret);
        Emit(OpCodes.Or);
        Emit(OpCodes.Ret);
    }

    public void Finish()
    {
        Il.MarkLabel(_leaveByExit);
        Il.Emit(OpCodes.Ldloc, _spare);
        LoadField(nameof(HartState.Exit));
        Constant((1 << UnpaidBits) - 1);
        Emit(OpCodes.And);
        Emit(OpCodes.Sub);
        Il.Emit(OpCodes.Stloc, _spare);
        LoadField(nameof(HartState.Exit));
        Constant(UnpaidBits, 32);
        Emit(OpCodes.Shr);
        Add((long)_origin, 64);
        Il.Emit(OpCodes.Stloc, _nextPc);

        Il.MarkLabel(_leave);
        Unpaid = 0;
        StoreBudget();
        Il.Emit(OpCodes.Ldloc, _nextPc);
        Emit(OpCodes.Ret);
    }

    private LocalBuilder LocalOf(int register) => _registers[register] ??= NewLocal(Xlen);

    private void RegisterAddress(int register)
    {
        State();
        Add(register * sizeof(long), 32);
    }
}
