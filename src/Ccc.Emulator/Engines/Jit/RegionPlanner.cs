using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>The blocks of a region and their source. It holds nothing of the machine.</summary>
internal sealed record RegionPlan(IsaProfile Isa, ulong Origin, List<Block> Blocks, int Size, List<SourcePage> Source)
{
    /// <inheritdoc cref="JitPolicy.WatchedStores"/>
    public Cpu.WatchedRange? WatchedStores { get; init; }

    /// <inheritdoc cref="Region.NeedsIdentity"/>
    public bool NeedsIdentity { get; init; }
}

internal enum Planning
{
    /// <summary>There is no profile: take a short stretch of whatever follows.</summary>
    Eager,

    /// <summary>Follow the profile. Compiling is dear, so jump to what other regions hold.</summary>
    Hot,

    /// <summary>Follow the profile, and take in again what other regions hold.</summary>
    Growing,
}

/// <summary>
/// Chooses the code for one region: outward from a hot address, hottest path first, through loops, calls and the
/// usual targets of jalr, leaving out what has never run. A small callee is copied for each call, so that its return
/// has one likely target. Every guess is checked at run time, so a bad one costs only speed.
/// </summary>
internal sealed class RegionPlanner(IsaProfile isa, CodeCache code, Hotspots hotspots, Planning planning)
{
    public const int MaxEagerSize = 48;

    private const int MaxSize = 500;
    private const int MaxCopiedCallee = 48;
    private const int MaxIndirectTargets = 64;

    private readonly CodeReader _reader = new(isa, code);
    private readonly FlowGraph _graph = new();

    // The places still to explore, coolest first.
    private readonly List<Candidate> _frontier = [];

    // Where control may come in from outside: the heads of loops and functions, and the places that calls return to.
    private readonly List<Place> _entries = [];
    private readonly List<Loop> _loops = [];

    private bool IsEager => planning == Planning.Eager;

    /// <summary>Null when not even the first instruction can be compiled.</summary>
    public RegionPlan? Plan(ulong origin)
    {
        var start = new Place(origin, null);
        Explore(start, hotspots.VisitsTo(origin));
        while (_frontier is [.., var hottest])
        {
            _frontier.RemoveAt(_frontier.Count - 1);
            Explore(hottest.Place, hottest.Heat);
        }

        // A way into the middle of a loop hides the loop from the runtime's compiler: make one only if asked twice.
        var loop = _loops.Find(span => span.Head.Pc < origin && origin <= span.End && _graph.Contains(span.Head));
        if (loop is null || IsEager || hotspots[origin].WasCompiled)
        {
            _entries.Insert(0, start);
        }

        var blocks = _graph.FormBlocks(_entries);
        return blocks.Count == 0 ? null : new RegionPlan(isa, origin, blocks, _graph.Size, _reader.SourceOf(blocks));
    }

    private static bool IsLink(int register) => register is 1 or 5;

    private static bool IsReturn(in Instruction i) => i.Op == Op.Jalr && IsLink(i.Rs1) && !IsLink(i.Rd);

    /// <summary>Takes in straight-line code from here, and queues the ways on from its end.</summary>
    private void Explore(Place place, long heat)
    {
        var maxSize = IsEager ? MaxEagerSize : MaxSize;
        while (_graph.Size < maxSize && !_graph.Contains(place) && _reader.Read(place.Pc) is { } i)
        {
            var step = AsSkip(place, i, heat) ?? new Step(place.Pc, i);
            var successors = _graph.Add(place, step);
            var next = place with { Pc = _reader.Offset(place.Pc, step.Length) };
            if (step.Instruction.Kind == Kind.Branch)
            {
                var taken = place with { Pc = _reader.Offset(place.Pc, i.Imm) };
                successors.AddRange([taken, next]);
                if (i.Imm < 0 && place.Call is null)
                {
                    _loops.Add(new Loop(taken, place.Pc));
                }

                Consider(taken, HeatOf(taken), isEntry: i.Imm <= 0);
                Consider(next, Math.Max(heat - HeatOf(taken), heat / 4));
                return;
            }

            if (i.Kind == Kind.Jump)
            {
                FollowJump(place, i, next, heat, successors);
                return;
            }

            if (i.Kind == Kind.Diverting)
            {
                return;
            }

            successors.Add(next);
            place = next;
            heat += step.Skip is null ? HeatOf(place) : 0;
        }
    }

    /// <summary>
    /// RISC-V has no conditional move, so compilers branch over one instruction. Such a branch tends to follow the
    /// data, and the host would often guess it wrong.
    /// </summary>
    private Step? AsSkip(Place place, in Instruction branch, long heat)
    {
        var pc = _reader.Offset(place.Pc, branch.Length);
        if (branch.Kind != Kind.Branch || _reader.Read(pc) is not { } skipped || !ArithmeticEmitter.IsPlain(skipped.Op)
            || branch.Imm != branch.Length + skipped.Length)
        {
            return null;
        }

        var taken = HeatOf(place with { Pc = _reader.Offset(place.Pc, branch.Imm) });
        var goesBothWays = _reader.HasRun(pc) && taken > heat / 16;
        return IsEager || goesBothWays ? new Step(place.Pc, skipped) { Skip = branch } : null;
    }

    private void FollowJump(Place place, in Instruction i, Place next, long heat, List<Place> successors)
    {
        if (IsReturn(i) && place.Call is { } call)
        {
            successors.Add(call.Return);
            Consider(call.Return, call.Heat);
            return;
        }

        var targets = i.Op == Op.Jal ? [_reader.Offset(place.Pc, i.Imm)] : hotspots.TargetsOf(place.Pc);
        var calls = IsLink(i.Rd);
        for (var n = 0; n < Math.Min(targets.Count, MaxIndirectTargets); n++)
        {
            var copy = calls && !IsEager && IsSmallLeaf(targets[n]) ? new Call(targets[n], next, heat) : null;
            var target = new Place(targets[n], calls ? copy : place.Call);
            successors.Add(target);
            Consider(target, Math.Max(i.Op == Op.Jal ? heat : 0, HeatOf(target)), isEntry: calls || IsReturn(i));
            if (calls && copy is null)
            {
                Consider(next, heat, isEntry: true);
            }
        }
    }

    private void Consider(Place place, long heat, bool isEntry = false)
    {
        var hasRun = _reader.HasRun(place.Pc) || hotspots.VisitsTo(place.Pc) > Hotspots.Batch;
        var isWanted = planning == Planning.Growing || place.Call is not null || hotspots.CopiesOf(place.Pc) == 0;
        if (IsEager || (hasRun && isWanted))
        {
            var cooler = _frontier.FindLastIndex(other => other.Heat < heat);
            _frontier.Insert(cooler + 1, new Candidate(place, heat));
        }

        if (isEntry && place.Call is null)
        {
            _entries.Add(place);
        }
    }

    /// <summary>How often jumps have led here. A copy of a callee gets its caller's share.</summary>
    private long HeatOf(Place place)
    {
        var share = place.Call is { } call ? call.Heat / (hotspots.VisitsTo(call.Callee) + 1.0) : 1;
        return (long)(hotspots.VisitsTo(place.Pc) * Math.Min(share, 1));
    }

    /// <summary>Whether the part of a function that has run is short, and calls nothing.</summary>
    private bool IsSmallLeaf(ulong function)
    {
        List<ulong> found = [function];
        for (var n = 0; n < found.Count; n++)
        {
            if (n == MaxCopiedCallee || _reader.Read(found[n]) is not { } i
                || (i.Kind == Kind.Jump && IsLink(i.Rd)) || (i.Op == Op.Jalr && !IsReturn(i)))
            {
                return false;
            }

            Visit(i.Kind == Kind.Branch || i.Op == Op.Jal, _reader.Offset(found[n], i.Imm));
            Visit(i.Kind is not (Kind.Jump or Kind.Diverting), _reader.Offset(found[n], i.Length));
        }

        return true;

        void Visit(bool possible, ulong pc)
        {
            if (possible && !found.Contains(pc) && _reader.HasRun(pc))
            {
                found.Add(pc);
            }
        }
    }

    private sealed record Loop(Place Head, ulong End);

    private sealed record Candidate(Place Place, long Heat);
}
