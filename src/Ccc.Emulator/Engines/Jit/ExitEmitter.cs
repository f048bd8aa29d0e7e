using System.Reflection.Emit;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>IL for the ways out of a region. Each leaves the hart's registers and budget up to date.</summary>
internal sealed class ExitEmitter(Emitter e, ulong origin)
{
    private const int UnpaidBits = 10;

    private readonly LocalBuilder _nextPc = e.NewLocal(64);
    private readonly Label _leave = e.Il.DefineLabel();
    private readonly Label _leaveByNote = e.Il.DefineLabel();
    private readonly List<Detour> _detours = [];

    /// <summary>
    /// Prepares a way out, with the instruction at pc left to the interpreter, and gives its label. All of these share
    /// one piece of code, and a constant stored beforehand tells it where we were. A stub for each would be laid out
    /// in the middle of the hot path, because the runtime's compiler cannot tell that it is cold.
    /// </summary>
    public Label ToInterpreter(ulong pc)
    {
        e.State();
        e.Constant((long)((pc | Region.Interpret) - origin) << UnpaidBits | (uint)e.Unpaid);
        e.Il.Emit(OpCodes.Stfld, Emitter.StateField(nameof(HartState.Exit)));
        return WayTo(_leaveByNote);
    }

    /// <summary>Leaves for the pc on the stack.</summary>
    public void Leave()
    {
        e.Il.Emit(OpCodes.Stloc, _nextPc);
        e.Pay();
        e.Il.Emit(OpCodes.Br, WayTo(_leave));
    }

    /// <summary>Leaves where nothing is held, and the hart's own pc and budget are right already.</summary>
    public void ReturnStoredPc()
    {
        e.LoadField(nameof(HartState.Pc));
        e.Constant((long)Region.Interpret);
        e.Emit(OpCodes.Or);
        e.Emit(OpCodes.Ret);
    }

    public void Finish()
    {
        foreach (var detour in _detours)
        {
            e.Il.MarkLabel(detour.Start);
            e.Store(detour.Held);
            e.Il.Emit(OpCodes.Br, detour.End);
        }

        e.Il.MarkLabel(_leaveByNote);
        e.LoadField(nameof(HartState.Exit));
        e.Constant((1 << UnpaidBits) - 1);
        e.Emit(OpCodes.And);
        e.Emit(OpCodes.Neg);
        e.AddToBudget();
        e.LoadField(nameof(HartState.Exit));
        e.Constant(UnpaidBits, 32);
        e.Emit(OpCodes.Shr);
        e.Add((long)origin, 64);
        e.Il.Emit(OpCodes.Stloc, _nextPc);

        e.Il.MarkLabel(_leave);
        e.Unpaid = 0;
        e.StoreBudget();
        e.Il.Emit(OpCodes.Ldloc, _nextPc);
        e.Emit(OpCodes.Ret);
    }

    /// <summary>A label that leads to the given one, after storing the registers that are held here.</summary>
    private Label WayTo(Label end)
    {
        if (e.Held == 0)
        {
            return end;
        }

        if (_detours.Find(known => known.Held == e.Held && known.End == end) is not { } detour)
        {
            detour = new Detour(e.Il.DefineLabel(), e.Held, end);
            _detours.Add(detour);
        }

        return detour.Start;
    }

    private sealed record Detour(Label Start, uint Held, Label End);
}
