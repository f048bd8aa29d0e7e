using System.Numerics;
using System.Reflection.Emit;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// Loads and stores at nearby offsets from one value, as in a prologue or on the fields of a structure. One TLB
/// look-up covers the whole range, and the accesses themselves need no check.
/// </summary>
internal sealed class AccessGroup(Block block, int register, int bias)
{
    public Block Block => block;

    /// <summary>At the look-up, this register holds the value plus <see cref="Bias"/>.</summary>
    public int Register { get; set; } = register;

    public int Bias { get; set; } = bias;

    public int Start { get; set; } = int.MaxValue;

    public int End { get; set; } = int.MinValue;

    /// <summary>Whatever may be written may also be read, so one store entry serves a mixed group.</summary>
    public bool Stores { get; set; }

    /// <summary>How far the value moves with each turn of a loop, if the group is hoisted out of one.</summary>
    public int? Stride { get; set; }

    /// <summary>The stride's size, rounded up to a power of two.</summary>
    public int Margin => (int)BitOperations.RoundUpToPowerOf2((uint)Math.Abs(Stride ?? 0));

    /// <summary>
    /// A place that is less than <see cref="Margin"/> into a page whenever a stride has taken the range off its page.
    /// </summary>
    public int Anchor => Stride > 0 ? End - 1 : Start + Margin;

    /// <summary>Holds the host's address for <see cref="Anchor"/>.</summary>
    public LocalBuilder? Host { get; set; }
}
