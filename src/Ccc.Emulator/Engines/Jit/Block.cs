using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>An instruction of a region, with its address.</summary>
internal sealed record Step(ulong Pc, Instruction Instruction)
{
    /// <summary>The TLB look-ups to make before it.</summary>
    public List<AccessGroup> LookUps { get; } = [];

    /// <summary>For a load or store: its group, and where it goes on the group's scale.</summary>
    public AccessGroup? Group { get; set; }

    public int Offset { get; set; }
}

/// <summary>A way out of a block. Without a target, it leaves the region.</summary>
internal sealed record Edge(ulong Pc, Block? Target);

/// <summary>A run of instructions that is entered only at the top. Sets of registers have a bit for each.</summary>
internal sealed class Block
{
    public List<Step> Steps { get; } = [];

    /// <summary>For a branch, taken and then not taken. For jalr, the targets worth testing for.</summary>
    public List<Edge> Edges { get; } = [];

    public List<Block> Predecessors { get; } = [];

    /// <summary>The position in reverse postorder, so every cycle has an edge that does not go forward.</summary>
    public int Order { get; set; } = -1;

    /// <summary>The registers that are in IL locals whenever the block is entered.</summary>
    public uint Cached { get; set; }

    /// <summary>Whether the region can be started here.</summary>
    public bool IsEntry { get; set; }

    public ulong Pc => Steps[0].Pc;

    public Step Last => Steps[^1];
}
