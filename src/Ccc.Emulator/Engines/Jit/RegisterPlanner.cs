using System.Numerics;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// Decides which guest registers stay in IL locals from one block to the next, and which of those a loop keeps dirty:
/// it spills them only when control leaves it.
/// </summary>
internal static class RegisterPlanner
{
    /// <summary>About what the host has to spare. Any more would only be copied to its stack.</summary>
    private const int MaxCachedInLoop = 7;

    public static uint Bit(int register) => register is 0 or Instruction.Sink ? 0 : 1u << register;

    public static void Plan(List<Block> blocks)
    {
        var live = LiveRegisters(blocks);
        var available = new uint[blocks.Count];
        foreach (var block in blocks)
        {
            var cached = block.Predecessors.Count == 0 ? 0 : uint.MaxValue;
            var isInLoop = new bool[blocks.Count];
            foreach (var from in block.Predecessors)
            {
                cached &= from.Order < block.Order ? available[from.Order] : uint.MaxValue;
                MarkLoop(block, from, isInLoop);
            }

            // An inner loop comes later, and so has the last word on its own blocks.
            if (isInLoop[block.Order])
            {
                var loop = blocks.FindAll(member => isInLoop[member.Order]);
                var mayStayDirty = MayStayDirty(loop);
                cached = Busiest(loop, live[block.Order], mayStayDirty);
                loop.ForEach(member => member.Dirty = cached & mayStayDirty);
            }

            block.Cached = (cached & live[block.Order]) | block.Dirty;
            available[block.Order] = block.Cached;
            foreach (var step in block.Steps)
            {
                available[block.Order] |= Bit(step.Instruction.Rd) | step.Reads;
            }
        }
    }

    /// <summary>For each block, the registers that the region may read before it writes them.</summary>
    private static uint[] LiveRegisters(List<Block> blocks)
    {
        var live = new uint[blocks.Count];
        for (var changed = true; changed;)
        {
            changed = false;
            for (var order = blocks.Count - 1; order >= 0; order--)
            {
                var set = 0u;
                foreach (var edge in blocks[order].Edges)
                {
                    set |= edge.Target is null ? 0 : live[edge.Target.Order];
                }

                for (var n = blocks[order].Steps.Count - 1; n >= 0; n--)
                {
                    var step = blocks[order].Steps[n];
                    set = (set & ~Bit(step.Instruction.Rd)) | step.Reads;
                }

                changed |= set != live[order];
                live[order] = set;
            }
        }

        return live;
    }

    /// <summary>Marks the blocks on the way from the head of a loop to one that jumps back to it.</summary>
    private static void MarkLoop(Block head, Block block, bool[] loop)
    {
        if (block.Order < head.Order || loop[block.Order])
        {
            return;
        }

        loop[block.Order] = true;
        if (block != head)
        {
            block.Predecessors.ForEach(from => MarkLoop(head, from, loop));
        }
    }

    /// <summary>The registers that a loop writes, or none if it calls the executor, which needs them stored.</summary>
    private static uint MayStayDirty(List<Block> loop)
    {
        var written = 0u;
        foreach (var block in loop)
        {
            foreach (var step in block.Steps)
            {
                if (BlockEmitter.CallsExecutor(step.Instruction))
                {
                    return 0;
                }

                written |= Bit(step.Instruction.Rd);
            }
        }

        return written;
    }

    /// <summary>
    /// Scores each register by the loads and stores that its local would save. One that is live round the loop
    /// counts for more: going through memory would delay the next turn.
    /// </summary>
    private static uint Busiest(List<Block> loop, uint live, uint mayStayDirty)
    {
        var scores = new int[Instruction.Sink + 1];
        foreach (var block in loop)
        {
            // What was written since the last look-up is in a local anyway, and is stored only once.
            var unstored = 0u;
            foreach (var step in block.Steps)
            {
                var rd = Bit(step.Instruction.Rd);
                unstored = step.LookUps.Count > 0 ? 0 : unstored;
                Score(step.Reads & live & ~unstored, 1);
                Score(rd & mayStayDirty & ~unstored, 3);
                Score(rd & live & ~unstored, 3);
                unstored |= rd;
            }
        }

        var chosen = 0u;
        while (BitOperations.PopCount(chosen) < MaxCachedInLoop)
        {
            var best = 0;
            for (var register = 1; register < scores.Length; register++)
            {
                best = scores[register] > scores[best] ? register : best;
            }

            if (scores[best] == 0)
            {
                break;
            }

            chosen |= Bit(best);
            scores[best] = 0;
        }

        return chosen;

        void Score(uint registers, int points)
        {
            for (; registers != 0; registers &= registers - 1)
            {
                scores[BitOperations.TrailingZeroCount(registers)] += points;
            }
        }
    }
}
