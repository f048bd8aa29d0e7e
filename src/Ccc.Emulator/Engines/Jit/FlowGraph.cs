using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>An address, in the copy of its function that belongs to one call, or in the shared copy.</summary>
internal sealed record Place(ulong Pc, Call? Call);

/// <summary>A call whose callee is copied into the region for it alone.</summary>
internal sealed class Call(ulong callee, Place returnTo, long heat)
{
    public ulong Callee => callee;

    public Place Return => returnTo;

    public long Heat => heat;
}

/// <summary>The instructions chosen for a region, and their grouping into blocks.</summary>
internal sealed class FlowGraph
{
    private const int MaxPreheaderSize = 12;

    private readonly Dictionary<ulong, Node> _nodes = [];
    private readonly List<Block> _postorder = [];

    public int Size { get; private set; }

    public bool Contains(Place place) => Find(place) is not null;

    /// <summary>Returns the list in which to put the places that may come next.</summary>
    public List<Place> Add(Place place, Step step)
    {
        var node = _nodes[place.Pc] = new Node(place, step, _nodes.GetValueOrDefault(place.Pc));
        Size += step.Count;
        return node.Successors;
    }

    /// <summary>The blocks in reverse postorder. Entries that are not in the graph are passed over.</summary>
    public List<Block> FormBlocks(List<Place> entries)
    {
        var roots = entries.ConvertAll(Find).FindAll(node => node is not null);
        roots.ForEach(CountInDegrees!);
        roots.ForEach(MarkEntry!);
        foreach (var root in roots)
        {
            var block = root!.Join is null ? BlockAt(root) : PreheaderOf(root);
            block.IsEntry = true;
        }

        _postorder.Reverse();
        for (var n = 0; n < _postorder.Count; n++)
        {
            _postorder[n].Order = n;
        }

        _postorder.ForEach(block => block.Dominator = DominatorOf(block));
        return _postorder;
    }

    private static Block? DominatorOf(Block block)
    {
        var dominator = block.IsEntry || block.HeadsLoop ? null : block.Predecessors[0];
        while (dominator is not null && !block.Predecessors.TrueForAll(from => from.IsDominatedBy(dominator)))
        {
            dominator = dominator.Dominator;
        }

        return dominator;
    }

    private Node? Find(Place place)
    {
        var node = _nodes.GetValueOrDefault(place.Pc);
        while (node is not null && node.Place.Call != place.Call)
        {
            node = node.OtherCopy;
        }

        return node;
    }

    /// <summary>The instruction that always comes next, if the region has it.</summary>
    private Node? After(Node node) =>
        node.Step.Instruction.Op != Op.Jalr && node.Successors is [var only] ? Find(only) : null;

    private void CountInDegrees(Node node)
    {
        if (!node.IsCounted)
        {
            node.IsCounted = true;
            foreach (var place in node.Successors)
            {
                if (Find(place) is { } successor)
                {
                    successor.InDegree++;
                    CountInDegrees(successor);
                }
            }
        }
    }

    /// <summary>
    /// Compilers often start a loop with a jump into its middle. An entry at the top would be a second way in, which
    /// hides the loop from every planner. So it gets its own copy of the few instructions before the two ways join.
    /// </summary>
    private void MarkEntry(Node root)
    {
        var node = root;
        for (var n = 0; n < MaxPreheaderSize && node is { InDegree: 1 }; n++)
        {
            node = After(node);
        }

        root.Join ??= node != root && node is { InDegree: > 1 } ? node : null;

        // Two, so that it starts a block even if nothing in the region leads to it.
        root.InDegree += root.Join is null ? 2 : 0;
    }

    private Block PreheaderOf(Node root)
    {
        if (root.Preheader is null)
        {
            root.Preheader = new Block();
            for (var node = root; node != root.Join; node = After(node)!)
            {
                root.Preheader.Steps.Add(new Step(node.Step.Pc, node.Step.Instruction) { Skip = node.Step.Skip });
                Size += node.Step.Count;
            }

            Link(root.Preheader, [root.Join.Place]);
        }

        return root.Preheader;
    }

    private Block BlockAt(Node node)
    {
        if (node.Block is not null)
        {
            return node.Block;
        }

        var block = node.Block = new Block();
        block.Steps.Add(node.Step);
        while (After(node) is { InDegree: 1 } next)
        {
            node = next;
            block.Steps.Add(node.Step);
        }

        Link(block, node.Successors);
        return block;
    }

    private void Link(Block block, List<Place> successors)
    {
        foreach (var place in successors)
        {
            var target = Find(place) is { } successor ? BlockAt(successor) : null;
            target?.Predecessors.Add(block);
            block.Edges.Add(new Edge(place.Pc, target));
        }

        _postorder.Add(block);
    }

    private sealed class Node(Place place, Step step, Node? otherCopy)
    {
        public Place Place => place;

        public Step Step => step;

        public Node? OtherCopy => otherCopy;

        public List<Place> Successors { get; } = [];

        public int InDegree { get; set; }

        public bool IsCounted { get; set; }

        public Block? Block { get; set; }

        /// <summary>For an entry with its own copy of some instructions: where the copy ends, and its block.</summary>
        public Node? Join { get; set; }

        public Block? Preheader { get; set; }
    }
}
