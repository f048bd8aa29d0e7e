using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>The blocks of a region, entry first, and their source. It holds nothing of the machine.</summary>
internal sealed record RegionPlan(IsaProfile Isa, List<Block> Blocks, int Size, SourceRun[] Source);

/// <summary>
/// Chooses the code for one region: outward from the entry, hottest path first, through loops, calls and the usual
/// targets of jalr. A callee is copied for each call, so that its return has one likely target. Every guess is
/// checked at run time, so a bad one costs only speed.
/// </summary>
internal sealed class RegionPlanner(IsaProfile isa, CodeCache code, Hotspots hotspots, bool eager)
{
    public const int MaxEagerSize = 48;

    private const int MaxSize = 400;
    private const int MaxCallDepth = 4;
    private const int MaxIndirectTargets = 48;

    /// <summary>Compiling is dear, so code that is already in this many regions is jumped to, not taken in.</summary>
    private const int MaxCopies = 4;

    private readonly Decoder _decoder = new(isa);
    private readonly Dictionary<ulong, Node> _nodes = [];
    private readonly Dictionary<ulong, ushort> _halfwords = [];
    private readonly PriorityQueue<Place, long> _frontier = new();
    private int _size;

    /// <summary>Null when not even the first instruction can be compiled.</summary>
    public RegionPlan? Plan(ulong entry)
    {
        _frontier.Enqueue(new Place(entry, null), -hotspots.VisitsTo(entry));
        while (_frontier.TryDequeue(out var place, out var priority))
        {
            Explore(place, -priority);
        }

        if (Find(new Place(entry, null)) is not { } first)
        {
            return null;
        }

        return new RegionPlan(isa, FormBlocks(first), _size, Source());
    }

    private static bool IsLink(int register) => register is 1 or 5;

    /// <summary>Takes in straight-line code from here, and queues the ways on from its end.</summary>
    private void Explore(Place place, long heat)
    {
        while (_size < (eager ? MaxEagerSize : MaxSize) && Find(place) is null && Read(place.Pc) is { } instruction)
        {
            var node = new Node(place, instruction, _nodes.GetValueOrDefault(place.Pc));
            _nodes[place.Pc] = node;
            _size++;
            var next = place with { Pc = Offset(place.Pc, instruction.Length) };
            if (instruction.Op.IsBranch())
            {
                var taken = place with { Pc = Offset(place.Pc, instruction.Imm) };
                var takenHeat = Math.Min(heat, hotspots.VisitsTo(taken.Pc));
                Follow(node, taken, takenHeat);
                Follow(node, next, Math.Max(heat - takenHeat, heat / 4));
                return;
            }

            if (instruction.Op.IsJump())
            {
                FollowJump(node, next, heat);
                return;
            }

            if (instruction.Op.LeavesFlow())
            {
                return;
            }

            node.Successors.Add(next);
            place = next;
        }
    }

    private void FollowJump(Node node, Place next, long heat)
    {
        var (i, call) = (node.Instruction, node.Place.Call);
        if (i.Op == Op.Jalr && IsLink(i.Rs1) && !IsLink(i.Rd) && call is not null)
        {
            Follow(node, call.Return, Math.Max(heat, call.Heat));
            return;
        }

        var targets = i.Op == Op.Jal ? [Offset(node.Place.Pc, i.Imm)] : hotspots.TargetsOf(node.Place.Pc);
        foreach (var target in targets.GetRange(0, Math.Min(targets.Count, MaxIndirectTargets)))
        {
            // Recursion becomes a loop: it goes to the copy that belongs to no call.
            var inner = !IsLink(i.Rd) ? call
                : Find(new Place(target, null)) is not null || call?.IsTooDeepFor(target) == true ? null
                : new Call(target, next, heat);
            Follow(node, new Place(target, inner), Math.Min(heat, hotspots.VisitsTo(target)));
        }
    }

    private void Follow(Node node, Place place, long heat)
    {
        node.Successors.Add(place);
        if (eager ? place.Call is null : HasRun(place.Pc) && hotspots.CopiesOf(place.Pc) < MaxCopies)
        {
            _frontier.Enqueue(place, -heat);
        }
    }

    /// <summary>The interpreter keeps no record of an instruction in the last halfword, so assume that it ran.</summary>
    private bool HasRun(ulong pc) => code.PageAt(pc, lookingAhead: true) is { } page
        && (page.HasRun(Page.Offset(pc)) || Page.Offset(pc) == Page.Size - 2 || hotspots.VisitsTo(pc) > Hotspots.Batch);

    private ulong Offset(ulong pc, int distance) => (pc + (ulong)distance) & isa.AddressMask;

    private Node? Find(Place place)
    {
        var node = _nodes.GetValueOrDefault(place.Pc);
        while (node is not null && node.Place.Call != place.Call)
        {
            node = node.OtherCopy;
        }

        return node;
    }

    private Instruction? Read(ulong pc)
    {
        var raw = 0u;
        for (var offset = 0; offset < Instruction.LengthOf(raw); offset += 2)
        {
            var address = Offset(pc, offset);
            if (code.PageAt(address, lookingAhead: true) is not { } page)
            {
                return null;
            }

            _halfwords[address] = BitConverter.ToUInt16(code.BytesOf(page)[Page.Offset(address)..]);
            raw |= (uint)_halfwords[address] << (8 * offset);
        }

        return _decoder.Decode(raw);
    }

    private List<Block> FormBlocks(Node first)
    {
        CountWaysIn(first);
        first.WaysIn++;
        var postorder = new List<Block>();
        BlockAt(first, postorder);
        postorder.Reverse();
        for (var n = 0; n < postorder.Count; n++)
        {
            postorder[n].Order = n;
        }

        return postorder;
    }

    private void CountWaysIn(Node node)
    {
        if (node.WaysIn++ == 0)
        {
            foreach (var place in node.Successors)
            {
                if (Find(place) is { } successor)
                {
                    CountWaysIn(successor);
                }
            }
        }
    }

    private Block BlockAt(Node node, List<Block> postorder)
    {
        if (node.Block is not null)
        {
            return node.Block;
        }

        var block = node.Block = new Block();
        block.Steps.Add(new Step(node.Place.Pc, node.Instruction));
        while (node.Instruction.Op != Op.Jalr && node.Successors is [var only] && Find(only) is { WaysIn: 1 } next)
        {
            node = next;
            block.Steps.Add(new Step(node.Place.Pc, node.Instruction));
        }

        foreach (var place in node.Successors)
        {
            var target = Find(place) is { } successor ? BlockAt(successor, postorder) : null;
            target?.Predecessors.Add(block);
            block.Edges.Add(new Edge(place.Pc, target));
        }

        postorder.Add(block);
        return block;
    }

    private SourceRun[] Source()
    {
        var runs = new List<SourceRun>();
        foreach (var start in _halfwords.Keys)
        {
            if (Page.Offset(start) == 0 || !_halfwords.ContainsKey(start - 2))
            {
                var length = 2;
                while (Page.Offset(start + (ulong)length) != 0 && _halfwords.ContainsKey(start + (ulong)length))
                {
                    length += 2;
                }

                var page = code.BytesOf(code.PageAt(start, lookingAhead: true)!);
                runs.Add(new SourceRun(start, page.Slice(Page.Offset(start), length).ToArray()));
            }
        }

        return [.. runs];
    }

    /// <summary>An address, as reached through a chain of calls.</summary>
    private sealed record Place(ulong Pc, Call? Call);

    private sealed class Call(ulong callee, Place returnTo, long heat)
    {
        public Place Return => returnTo;

        public long Heat => heat;

        public bool IsTooDeepFor(ulong target, int depth = 1) =>
            target == callee || depth == MaxCallDepth || returnTo.Call?.IsTooDeepFor(target, depth + 1) == true;
    }

    private sealed class Node(Place place, Instruction instruction, Node? otherCopy)
    {
        public Place Place => place;

        public Instruction Instruction => instruction;

        public Node? OtherCopy => otherCopy;

        public List<Place> Successors { get; } = [];

        public int WaysIn { get; set; }

        public Block? Block { get; set; }
    }
}
