using Ccc.Emulator.Isa;
using static Ccc.Emulator.Engines.Jit.RegisterPlanner;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>An instruction of a region, with its address.</summary>
internal sealed record Step(ulong Pc, Instruction Instruction)
{
    /// <summary>A branch that comes first and jumps over just this instruction. The two run without a jump.</summary>
    public Instruction? Skip { get; init; }

    public int Count => Skip is null ? 1 : 2;

    public int Length => Instruction.Length + (Skip?.Length ?? 0);

    /// <summary>
    /// The registers that it needs. A skipped instruction leaves the old value of its destination, and a hoisted
    /// access has its address already.
    /// </summary>
    public uint Reads => Bit(Instruction.Rs2)
        | (Group?.Stride is null ? Bit(Instruction.Rs1) : 0)
        | (Skip is { } skip ? Bit(skip.Rs1) | Bit(skip.Rs2) | Bit(Instruction.Rd) : 0);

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

    /// <summary>The cached registers whose locals may be newer than the hart's state.</summary>
    public uint Dirty { get; set; }

    /// <summary>Whether the region can be started here.</summary>
    public bool IsEntry { get; set; }

    /// <summary>For the head of a loop: the groups whose look-ups serve many turns.</summary>
    public List<AccessGroup> Hoisted { get; } = [];

    public bool HeadsLoop => Predecessors.Exists(other => other.Order >= Order);

    public ulong Pc => Steps[0].Pc;

    public Step Last => Steps[^1];

    /// <summary>The nearest block that control always comes through, since it last came in or round a loop.</summary>
    public Block? Dominator { get; set; }

    /// <summary>Whether this is the other block, or has it in its chain of dominators.</summary>
    public bool IsDominatedBy(Block? other) => this == other || Dominator?.IsDominatedBy(other) == true;
}
