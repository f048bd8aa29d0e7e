using System.Numerics;
using System.Reflection;
using System.Reflection.Emit;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// The IL of one region, and what its instructions share: guest registers and the budget. Registers are read from IL
/// locals. Writes go through to the <see cref="HartState"/> as well, except for the few that a loop keeps dirty, so
/// every way out of it spills the same ones. On RV32 only the low half is stored, and its next reader sign-extends it.
/// </summary>
internal sealed class Emitter
{
    private readonly LocalBuilder?[] _registers = new LocalBuilder?[Instruction.Sink];
    private readonly LocalBuilder _budget;
    private readonly int _size;

    public Emitter(ILGenerator il, RegionPlan plan)
    {
        (Il, Isa, _size, WatchedStores) = (il, plan.Isa, plan.Size, plan.WatchedStores);
        _budget = NewLocal(64);
        Exits = new ExitEmitter(this, plan.Origin);
    }

    public ExitEmitter Exits { get; }

    public ILGenerator Il { get; }

    public IsaProfile Isa { get; }

    public WatchedRange? WatchedStores { get; }

    public int Xlen => Isa.Xlen;

    /// <summary>The registers whose locals are up to date here.</summary>
    public uint Cached { get; set; }

    /// <summary>Those of them that are not written through.</summary>
    public uint Dirty { get; set; }

    /// <summary>Instructions run on the way here that have not yet been taken off the budget.</summary>
    public int Uncharged { get; set; }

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
        Store(Dirty & RegisterPlanner.Bit(register));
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
        Store(store ? RegisterPlanner.Bit(register) & ~Dirty : 0);
    }

    /// <summary>Copies a set of registers from their locals to the hart's state.</summary>
    public void Store(uint registers)
    {
        for (; registers != 0; registers &= registers - 1)
        {
            var register = BitOperations.TrailingZeroCount(registers);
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
    /// The local has the budget less the region's size, which no path without a backward jump can exceed. So it is
    /// enough to see, on entry and at such jumps, that what is left over is not negative.
    /// </summary>
    public void LoadBudget()
    {
        LoadField(nameof(HartState.Budget));
        Add(-_size, 64);
        Il.Emit(OpCodes.Stloc, _budget);
    }

    /// <summary>Takes instructions off the budget until this many are left uncharged.</summary>
    public void Charge(int leaving = 0)
    {
        if (Uncharged != leaving)
        {
            Il.Emit(OpCodes.Ldloc, _budget);
            Add(leaving - Uncharged, 64);
            Il.Emit(OpCodes.Stloc, _budget);
            Uncharged = leaving;
        }
    }

    /// <summary>Adds the top of the stack to the budget.</summary>
    public void AddToBudget()
    {
        Il.Emit(OpCodes.Ldloc, _budget);
        Emit(OpCodes.Add);
        Il.Emit(OpCodes.Stloc, _budget);
    }

    public void BranchIfInBudget(Label target)
    {
        Il.Emit(OpCodes.Ldloc, _budget);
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
        Il.Emit(OpCodes.Ldloc, _budget);
        Add(_size - Uncharged, 64);
        Il.Emit(OpCodes.Stfld, StateField(nameof(HartState.Budget)));
    }

    private LocalBuilder LocalOf(int register) => _registers[register] ??= NewLocal(Xlen);

    private void RegisterAddress(int register)
    {
        State();
        Add(register * sizeof(long), 32);
    }
}
