using System.Reflection.Emit;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>IL for the ways out of a region. Each leaves the hart's registers and budget up to date.</summary>
internal sealed class ExitEmitter(Emitter e, ulong origin)
{
    private const int UnchargedBits = 10;

    private readonly LocalBuilder _nextPc = e.NewLocal(64);
    private readonly Label _leave = e.Il.DefineLabel();
    private readonly Label _sideExit = e.Il.DefineLabel();
    private readonly List<SpillStub> _spillStubs = [];

    /// <summary>
    /// Prepares a way out, with the instruction at pc left to the interpreter, and gives its label. All of these share
    /// one piece of code, and a constant stored beforehand tells it where we were. A stub for each would be laid out
    /// in the middle of the hot path, because the runtime's compiler cannot tell that it is cold.
    /// </summary>
    public Label ToInterpreter(ulong pc)
    {
        e.State();
        var distance = (long)((pc | Region.Interpret) - origin);
        e.Constant((distance << UnchargedBits) | (uint)e.Uncharged);
        e.Il.Emit(OpCodes.Stfld, Emitter.StateField(nameof(HartState.Exit)));
        return SpillingTo(_sideExit);
    }

    /// <summary>Leaves for the pc on the stack.</summary>
    public void Leave()
    {
        e.Il.Emit(OpCodes.Stloc, _nextPc);
        e.Charge();
        e.Il.Emit(OpCodes.Br, SpillingTo(_leave));
    }

    /// <summary>Leaves where no register is dirty, and the hart's own pc and budget are right already.</summary>
    public void ReturnStoredPc()
    {
        e.LoadField(nameof(HartState.Pc));
        e.Constant((long)Region.Interpret);
        e.Emit(OpCodes.Or);
        e.Emit(OpCodes.Ret);
    }

    public void Finish()
    {
        foreach (var stub in _spillStubs)
        {
            e.Il.MarkLabel(stub.Start);
            e.Store(stub.Dirty);
            e.Il.Emit(OpCodes.Br, stub.End);
        }

        e.Il.MarkLabel(_sideExit);
        e.LoadField(nameof(HartState.Exit));
        e.Constant((1 << UnchargedBits) - 1);
        e.Emit(OpCodes.And);
        e.Emit(OpCodes.Neg);
        e.AddToBudget();
        e.LoadField(nameof(HartState.Exit));
        e.Constant(UnchargedBits, 32);
        e.Emit(OpCodes.Shr);
        e.Add((long)origin, 64);
        e.Il.Emit(OpCodes.Stloc, _nextPc);

        e.Il.MarkLabel(_leave);
        e.Uncharged = 0;
        e.StoreBudget();
        e.Il.Emit(OpCodes.Ldloc, _nextPc);
        e.Emit(OpCodes.Ret);
    }

    /// <summary>A label that leads to the given one, after spilling the registers that are dirty here.</summary>
    private Label SpillingTo(Label end)
    {
        if (e.Dirty == 0)
        {
            return end;
        }

        if (_spillStubs.Find(known => known.Dirty == e.Dirty && known.End == end) is not { } stub)
        {
            stub = new SpillStub(e.Il.DefineLabel(), e.Dirty, end);
            _spillStubs.Add(stub);
        }

        return stub.Start;
    }

    private sealed record SpillStub(Label Start, uint Dirty, Label End);
}
