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
    private readonly Dictionary<ulong, Node> _nodes = [];
    private readonly List<Block> _postorder = [];

    public int Size { get; private set; }

    public bool Contains(Place place) => Find(place) is not null;

    /// <summary>Returns the list in which to put the places that may come next.</summary>
    public List<Place> Add(Place place, Instruction instruction)
    {
        var node = _nodes[place.Pc] = new Node(place, instruction, _nodes.GetValueOrDefault(place.Pc));
        Size++;
        return node.Successors;
    }

    /// <summary>The blocks in reverse postorder. Entries that are not in the graph are passed over.</summary>
    public List<Block> FormBlocks(List<Place> entries)
    {
        var roots = entries.ConvertAll(Find).FindAll(node => node is not null);
        foreach (var root in roots)
        {
            CountWaysIn(root!);
            root!.WaysIn++;
        }

        roots.ForEach(root => BlockAt(root!).IsEntry = true);
        _postorder.Reverse();
        for (var n = 0; n < _postorder.Count; n++)
        {
            _postorder[n].Order = n;
        }

        return _postorder;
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

    private Block BlockAt(Node node)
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
            var target = Find(place) is { } successor ? BlockAt(successor) : null;
            target?.Predecessors.Add(block);
            block.Edges.Add(new Edge(place.Pc, target));
        }

        _postorder.Add(block);
        return block;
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
