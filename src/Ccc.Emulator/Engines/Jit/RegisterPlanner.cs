using System.Numerics;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>Decides which guest registers stay in IL locals from one block to the next.</summary>
internal static class RegisterPlanner
{
    /// <summary>About what the host has to spare. Any more would only be copied to its stack.</summary>
    private const int MaxCachedInLoop = 8;

    public static uint Bit(int register) => register is 0 or Instruction.Sink ? 0 : 1u << register;

    public static void Plan(List<Block> blocks)
    {
        var live = LiveRegisters(blocks);
        var available = new uint[blocks.Count];
        foreach (var block in blocks)
        {
            var cached = block.Predecessors.Count == 0 ? 0 : uint.MaxValue;
            var loop = new bool[blocks.Count];
            foreach (var from in block.Predecessors)
            {
                cached &= from.Order < block.Order ? available[from.Order] : uint.MaxValue;
                MarkLoop(block, from, loop);
            }

            block.Cached = loop[block.Order] ? Busiest(blocks, loop, live[block.Order]) : cached & live[block.Order];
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

    /// <summary>
    /// A register that the loop changes counts for more: going through memory would delay the next turn.
    /// </summary>
    private static uint Busiest(List<Block> blocks, bool[] loop, uint live)
    {
        var scores = new int[Instruction.Sink + 1];
        foreach (var block in blocks)
        {
            for (var n = 0; loop[block.Order] && n < block.Steps.Count; n++)
            {
                scores[block.Steps[n].Instruction.Rd] += 4;
                for (var reads = block.Steps[n].Reads; reads != 0; reads &= reads - 1)
                {
                    scores[BitOperations.TrailingZeroCount(reads)]++;
                }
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

            chosen |= Bit(best) & live;
            scores[best] = 0;
        }

        return chosen;
    }
}
