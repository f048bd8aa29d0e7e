using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>Puts each load and store of a region into an <see cref="AccessGroup"/>, and places the look-ups.</summary>
internal sealed class AccessPlanner
{
    /// <summary>A range that straddles two pages always misses, so it must stay small.</summary>
    private const int MaxLength = 128;

    /// <summary>Each look-up that is made early keeps a host register until its last access.</summary>
    private const int MaxLookUpsTogether = 3;

    /// <summary>A hoisted one keeps its host register for the whole loop.</summary>
    private const int MaxHoisted = 4;

    /// <summary>A longer stride leaves its page too often for hoisting to pay.</summary>
    private const int MaxStride = 128;

    // Each register is some unknown value plus a known offset. A value is known by the groups based on it.
    private readonly List<AccessGroup>?[] _values = new List<AccessGroup>?[Instruction.Sink + 1];
    private readonly int[] _offsets = new int[Instruction.Sink + 1];
    private readonly List<AccessGroup>?[] _valuesOnEntry;
    private readonly int _xlen;

    /// <param name="before">What is known on each way into the block. Whatever they agree on carries over.</param>
    private AccessPlanner(int xlen, List<AccessPlanner> before)
    {
        _xlen = xlen;
        for (var register = 0; register < _values.Length; register++)
        {
            var known = Agree(before, register) ? before[0] : null;
            (_values[register], _offsets[register]) = (known?._values[register] ?? [], known?._offsets[register] ?? 0);
        }

        _valuesOnEntry = [.. _values];
    }

    public static void Plan(List<Block> blocks, int xlen)
    {
        var after = new AccessPlanner[blocks.Count];
        foreach (var block in blocks)
        {
            var before = block.Dominator is null ? [] : block.Predecessors.ConvertAll(from => after[from.Order]);
            after[block.Order] = new AccessPlanner(xlen, before);
            after[block.Order].Plan(block);
        }

        foreach (var block in blocks)
        {
            var latches = block.Predecessors.FindAll(from => from.IsDominatedBy(block));
            if (latches.Count > 0)
            {
                after[block.Order].Hoist(block, latches.ConvertAll(latch => after[latch.Order]));
            }
        }
    }

    private static bool Agree(List<AccessPlanner> ways, int register) => ways.Count > 0 && ways.TrueForAll(way =>
        way._values[register] == ways[0]._values[register] && way._offsets[register] == ways[0]._offsets[register]);

    private static bool TryAdd(AccessGroup group, Block block, Step step)
    {
        var i = step.Instruction;
        var stores = i.WritesMemory;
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
            if (i.Kind is Kind.Load or Kind.Store or Kind.FloatLoad or Kind.FloatStore or Kind.Amo)
            {
                var groups = _values[i.Rs1] ??= [];
                step.Offset = _offsets[i.Rs1] + i.Imm;
                if (!groups.Exists(group => block.IsDominatedBy(group.Block) && TryAdd(group, block, step)))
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

            var from = i.Rs1 == 0 ? i.Rs2 : i.Rs1;
            var hasOneSource = (i.Rs1 == 0) != (i.Rs2 == 0);
            var adds = i.Op == Op.Add && i.Bits == _xlen && hasOneSource && step.Skip is null;
            (_values[i.Rd], _offsets[i.Rd]) = adds ? (_values[from] ??= [], _offsets[from] + i.Imm) : (null, 0);
        }
    }

    /// <summary>Takes out of a loop the look-ups of its head whose values move by a small, fixed stride.</summary>
    /// <param name="turns">What is known at the end of each path that leads straight back to the head.</param>
    private void Hoist(Block head, List<AccessPlanner> turns)
    {
        for (var register = 0; register < _values.Length; register++)
        {
            var (value, stride) = (_valuesOnEntry[register]!, turns[0]._offsets[register]);
            if (turns[0]._values[register] != value || !Agree(turns, register) || Math.Abs(stride) > MaxStride)
            {
                continue;
            }

            foreach (var group in value)
            {
                if (group.Block == head && head.Hoisted.Count < MaxHoisted)
                {
                    (group.Register, group.Bias, group.Stride) = (register, 0, stride);
                    head.Steps.ForEach(step => step.LookUps.Remove(group));
                    head.Hoisted.Add(group);
                }
            }
        }
    }
}
