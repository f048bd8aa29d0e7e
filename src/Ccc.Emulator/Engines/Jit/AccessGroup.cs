using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// Loads and stores of one block at nearby offsets from one value of a register, as in a prologue or on the fields
/// of a structure. The first of them looks up the whole range in the TLB, and the others need no check.
/// </summary>
internal sealed class AccessGroup
{
    /// <summary>A range that straddles two pages always misses, so it must stay small.</summary>
    private const int MaxLength = 128;

    private AccessGroup(int first) => First = first;

    /// <summary>The position in the block of the access that makes the check.</summary>
    public int First { get; }

    public int Start { get; private set; } = int.MaxValue;

    public int End { get; private set; } = int.MinValue;

    /// <summary>Whatever may be written may also be read, so one store entry serves a mixed group.</summary>
    public bool Stores { get; private set; }

    /// <summary>The group of each instruction in a block, or null where it is no load or store.</summary>
    public static AccessGroup?[] In(Block block)
    {
        var groups = new AccessGroup?[block.Steps.Count];
        var open = new AccessGroup?[Instruction.Sink + 1];
        for (var n = 0; n < groups.Length; n++)
        {
            var i = block.Steps[n].Instruction;
            if (i.Op.IsLoad() || i.Op.IsStore() || i.Op is Op.Fload or Op.Fstore)
            {
                if (open[i.Rs1]?.TryAdd(i) != true)
                {
                    open[i.Rs1] = new AccessGroup(n);
                    open[i.Rs1]!.TryAdd(i);
                }

                groups[n] = open[i.Rs1];
            }
            else if (BlockEmitter.CallsExecutor(i))
            {
                Array.Clear(open);
            }

            open[i.Rd] = null;
        }

        return groups;
    }

    private bool TryAdd(in Instruction i)
    {
        var (start, end) = (Math.Min(Start, i.Imm), Math.Max(End, i.Imm + i.Bits / 8));
        if (end - start > MaxLength)
        {
            return false;
        }

        (Start, End) = (start, end);
        Stores |= i.Op.IsStore() || i.Op == Op.Fstore;
        return true;
    }
}
