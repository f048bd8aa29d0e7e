using System.Reflection.Emit;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// Loads and stores at nearby offsets from one value, as in a prologue or on the fields of a structure. One TLB
/// look-up covers the whole range, and the accesses themselves need no check.
/// </summary>
internal sealed class AccessGroup(Block block, int register, int bias)
{
    public Block Block => block;

    /// <summary>At the look-up, this register holds the value plus <see cref="Bias"/>.</summary>
    public int Register => register;

    public int Bias => bias;

    public int Start { get; set; } = int.MaxValue;

    public int End { get; set; } = int.MinValue;

    /// <summary>Whatever may be written may also be read, so one store entry serves a mixed group.</summary>
    public bool Stores { get; set; }

    /// <summary>Holds the host's address for <see cref="Start"/>.</summary>
    public LocalBuilder? Host { get; set; }
}

/// <summary>Puts each load and store of a region into an <see cref="AccessGroup"/>, and places the look-ups.</summary>
internal sealed class AccessPlanner
{
    /// <summary>A range that straddles two pages always misses, so it must stay small.</summary>
    private const int MaxLength = 128;

    /// <summary>Each look-up that is made early holds a host register until its last access.</summary>
    private const int MaxLookUpsTogether = 3;

    // Each register is some unknown value plus a known offset. A value is known by the groups based on it.
    private readonly List<AccessGroup>?[] _values = new List<AccessGroup>?[Instruction.Sink + 1];
    private readonly int[] _offsets = new int[Instruction.Sink + 1];

    private readonly int _xlen;

    private AccessPlanner(int xlen, AccessPlanner? before)
    {
        _xlen = xlen;
        before?._values.CopyTo(_values, 0);
        before?._offsets.CopyTo(_offsets, 0);
    }

    public static void Plan(List<Block> blocks, int xlen)
    {
        var after = new AccessPlanner[blocks.Count];
        foreach (var block in blocks)
        {
            // What is known carries over to a block that has only one way in.
            var before = block is { IsEntry: false, Predecessors: [var only] } ? after[only.Order] : null;
            after[block.Order] = new AccessPlanner(xlen, before);
            after[block.Order].Plan(block);
        }
    }

    private static bool TryAdd(AccessGroup group, Block block, Step step)
    {
        var i = step.Instruction;
        var stores = i.Op.IsStore() || i.Op == Op.Fstore;
        var start = Math.Min(group.Start, step.Offset);
        var end = Math.Max(group.End, step.Offset + i.Bits / 8);

        // A store that may never run must not make earlier loads ask for a writable page.
        if (end - start > MaxLength || (stores && !group.Stores && group.Block != block))
        {
            return false;
        }

        (group.Start, group.End, step.Group) = (start, end, group);
        group.Stores |= stores;
        return true;
    }

    private static bool IsOnTheWayTo(Block earlier, Block block) =>
        earlier == block || (block is { IsEntry: false, Predecessors: [var only] } && IsOnTheWayTo(earlier, only));

    /// <summary>
    /// Moves a look-up back to the previous one, or as near as its register allows. Every register has to be stored
    /// before each, so fewer places to leave mean fewer stores.
    /// </summary>
    private static Step EarliestPlace(Block block, int position)
    {
        var register = block.Steps[position].Instruction.Rs1;
        for (var n = position; ; n--)
        {
            var step = block.Steps[n];
            if (step.LookUps.Count > 0)
            {
                return step.LookUps.Count < MaxLookUpsTogether ? step : block.Steps[position];
            }

            var before = n == 0 ? null : block.Steps[n - 1];
            if (before is null || before.Instruction.Rd == register || BlockEmitter.CallsExecutor(before.Instruction))
            {
                return step;
            }
        }
    }

    private void Plan(Block block)
    {
        for (var n = 0; n < block.Steps.Count; n++)
        {
            var step = block.Steps[n];
            var i = step.Instruction;
            if (i.Op.IsLoad() || i.Op.IsStore() || i.Op is Op.Fload or Op.Fstore)
            {
                var groups = _values[i.Rs1] ??= [];
                step.Offset = _offsets[i.Rs1] + i.Imm;
                if (!groups.Exists(group => IsOnTheWayTo(group.Block, block) && TryAdd(group, block, step)))
                {
                    groups.Add(new AccessGroup(block, i.Rs1, _offsets[i.Rs1]));
                    TryAdd(groups[^1], block, step);
                    EarliestPlace(block, n).LookUps.Add(groups[^1]);
                }
            }
            else if (BlockEmitter.CallsExecutor(i))
            {
                Array.Clear(_values);
            }

            var adds = i is { Op: Op.Add, Rs1: not 0, Rs2: 0 } && i.Bits == _xlen;
            (_values[i.Rd], _offsets[i.Rd]) = adds ? (_values[i.Rs1] ??= [], _offsets[i.Rs1] + i.Imm) : (null, 0);
        }
    }
}
