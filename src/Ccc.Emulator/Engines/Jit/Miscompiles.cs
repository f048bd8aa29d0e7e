using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>Steers round three faults in .NET 10's compiler for x64. RuntimeFaultTests provokes each.</summary>
internal static class Miscompiles
{
    /// <summary>
    /// A word divide, shift or rotate by a register can need fixed registers. To clear one, the runtime may move a
    /// 64-bit local with a 32-bit instruction and lose its upper half. So these never see the locals.
    /// </summary>
    public static bool ReadsStoredWords(in Instruction i, int xlen) =>
        i.Bits < xlen && i.Rs2 != 0 && i.Op is not (Op.Add or Op.Sub or Op.Mul);

    /// <summary>
    /// Whether a result must be stored, so that the runtime cannot merge it with its reader. It would mistake some
    /// pairs of variable shifts for rotations, and it gets a rotation wrong that is compared with zero.
    /// </summary>
    public static bool MustStore(Block block, int position)
    {
        var rd = block.Steps[position].Instruction.Rd;
        for (var n = position + 1; n < block.Steps.Count; n++)
        {
            var reader = block.Steps[n];
            if ((reader.Reads & RegisterPlanner.Bit(rd)) != 0
                && (MustNotMerge(reader.Instruction) || (Compares(reader) && MayRotate(block))))
            {
                return true;
            }

            if (reader.Instruction.Rd == rd)
            {
                break;
            }
        }

        return MustNotMerge(block.Steps[position].Instruction);
    }

    private static bool MustNotMerge(in Instruction i) =>
        i.Op is Op.Sll or Op.Srl or Op.Sra ? i.Rs2 != 0 : i.Op == Op.AluCall;

    private static bool Compares(Step step) =>
        step.Skip is not null || step.Instruction.Kind == Kind.Branch || step.Instruction.Op is Op.Slt or Op.Sltu;

    private static bool MayRotate(Block block) =>
        block.Steps.Exists(step => step.Instruction is { Op: Op.Or or Op.Xor, Rs2: not 0 });
}
