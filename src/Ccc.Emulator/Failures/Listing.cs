using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Sources;

namespace Ccc.Emulator.Failures;

/// <summary>
/// The trace that the <c>disassemble</c> setting gives: each instruction with its symbol, operands and effects, under
/// the source line that it comes from. It writes them as they run, or keeps the last few until they are asked for.
/// </summary>
internal sealed class Listing : Observer
{
    public const int All = int.MaxValue;
    public const int MostKept = 1_000_000;

    private const int MostRemembered = 1 << 16;

    private readonly Machine _machine;
    private readonly int _count;
    private readonly TextWriter? _output;
    private readonly Queue<Step> _last = [];
    private readonly Dictionary<(ulong Pc, uint Raw, ulong Satp), Linked?> _located = [];

    // For each hart. An instruction may overwrite the register that gave its address.
    private readonly HartState.Registers<long>[] _before;
    private readonly Step[] _previous;
    private (int Hart, Place? Place) _heading;

    /// <param name="machine">The machine, which it starts to observe.</param>
    /// <param name="count">How many to keep, or <see cref="All"/>.</param>
    /// <param name="output">Takes the lines if the count is <see cref="All"/>.</param>
    public Listing(Machine machine, int count, TextWriter? output)
    {
        (_machine, _count, _output) = (machine, count, count == All ? output : null);
        _before = [.. machine.Harts.Select(hart => hart.State.X)];
        _previous = new Step[_before.Length];
        machine.Observe(this);
    }

    public override bool WatchesInstructions => true;

    /// <summary>The instructions that were kept, and the traps among them, if any were.</summary>
    public IEnumerable<Clue> Last()
    {
        _heading = default;
        return _last.Count == 0 ? [] : [new Clue("last", "instructions, oldest first", [.. _last.SelectMany(Lines)])];
    }

    public override void Executed(Hart hart, in Execution step)
    {
        var i = step.Instruction;
        ref var before = ref _before[hart.Id];
        var address = (ulong)(before[i.Rs1] + i.Imm) & hart.Isa.AddressMask;
        var stored = i.Kind == Kind.FloatStore ? hart.GetFloatRegister(i.Fs2) : (ulong)before[i.Rs2];
        stored = i.WritesMemory ? Alu.Unsigned((long)stored, i.Bits) : 0;
        var result = i.WritesFloatRegister ? hart.GetFloatRegister(i.Fd) : hart.GetRegister(i.Rd);
        before = hart.State.X;
        Add(_previous[hart.Id] = new Step(hart.Id, step, Locate(hart, step), address, stored, result));
    }

    public override void ExceptionTaken(Hart hart, Trap trap, Privilege from) =>
        AddTrap(hart, new TrapEntry(0, from, trap));

    public override void InterruptTaken(Hart hart, Interrupt interrupt, Privilege from) =>
        AddTrap(hart, new TrapEntry(0, from, default, interrupt));

    // A new program may have the old one's page table, and the same instruction at the same address.
    public override void TrapReturned(Hart hart, ulong pc)
    {
        if (hart.Privilege == Privilege.User && _machine.Options.Symbols is [_, ..])
        {
            _located.Clear();
        }
    }

    private static string Effects(Step step)
    {
        var i = step.Execution.Instruction;
        var (hasRun, access) = (step.Execution.Trap is null, $"[0x{step.Address:X}]");
        var written = i.WritesFloatRegister ? RegisterNames.Float[i.Fd]
            : i.Rd == Instruction.Sink ? null
            : RegisterNames.Integer[i.Rd];
        string?[] effects =
        [
            hasRun && written is not null ? $"{written} = 0x{step.Result:X}" : null,
            hasRun && i.Kind is Kind.Store or Kind.FloatStore ? $"{access} = 0x{step.Stored:X}"
            : i.ReadsMemory || i.WritesMemory ? access
            : null,
        ];
        return string.Join("  ", effects.OfType<string>());
    }

    private static string? Symbol(Linked? at) => at?.File.LabelAt(at.Address) is not { } label ? null
        : at.Address == label.Address ? label.Name
        : $"{label.Name}+0x{at.Address - label.Address:x}";

    private void AddTrap(Hart hart, TrapEntry entry) => Add(new Step { Hart = hart.Id, Trap = entry });

    private void Add(Step step)
    {
        if (_output is not null)
        {
            Lines(step).ForEach(line => _output.Write($"{line}\n"));
            return;
        }

        if (_last.Count == _count)
        {
            _last.Dequeue();
        }

        _last.Enqueue(step);
    }

    private Linked? Locate(Hart hart, in Execution step)
    {
        // Once the mode has changed, the hart may no longer see the instruction.
        var previous = _previous[hart.Id];
        if (hart.Privilege != step.Privilege && previous.Execution.Privilege == step.Privilege)
        {
            return previous.At is { } at ? at with { Address = at.Address + step.Pc - previous.Execution.Pc } : null;
        }

        var key = (step.Pc, step.Raw, hart.Privileged.Satp);
        if (!_located.TryGetValue(key, out var linked))
        {
            if (_located.Count == MostRemembered)
            {
                _located.Clear();
            }

            _located[key] = linked = _machine.Sources.Locate(hart, step.Pc);
        }

        return linked;
    }

    private List<string> Lines(Step step)
    {
        var hart = _before.Length > 1 ? $"hart {step.Hart}  " : "";
        if (step.Trap is { } trap)
        {
            _heading = default;
            return [$"{hart}--- {trap} ---"];
        }

        var ((pc, privilege, raw, i, _, _), isa) = (step.Execution, _machine.Hart.Isa);
        var target = i is { Kind: Kind.Branch } or { Op: Op.Jal } && step.At is { } at
            ? Symbol(at with { Address = at.Address + (ulong)i.Imm })
            : null;
        var text = Disassembler.FormatWithNames(raw, pc, isa) + (target is null ? "" : $" <{target}>");
        var line = $"{hart}  {privilege.ToString()[0]} 0x{pc:X8}  {Symbol(step.At),-20}  {text,-28}  {Effects(step)}";
        var place = step.At?.Places is [{ File: not null } first, ..] ? first : null;
        var isNew = place is not null && _heading != (step.Hart, place);
        _heading = (step.Hart, place);
        return isNew ? [$"{hart}{place}", line.TrimEnd()] : [line.TrimEnd()];
    }

    /// <summary>An instruction and its effects, or else a trap that was taken.</summary>
    private readonly record struct Step(
        int Hart, Execution Execution, Linked? At, ulong Address, ulong Stored, ulong Result, TrapEntry? Trap = null);
}
