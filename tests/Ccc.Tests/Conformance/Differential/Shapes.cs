using static Ccc.Conformance.Tests.Encode;

namespace Ccc.Conformance.Tests.Differential;

/// <summary>The control flow that random programs put around a body, which must leave their registers alone.</summary>
internal static class Shapes
{
    public static Piece Branch(string name, int left, int right, IReadOnlyList<Piece> body) =>
        new(code => [B(name, left, right, SizeOf(code) + 4), .. code], body);

    // A long body needs a jump to go back, as a branch would not reach.
    public static Piece Loop(int counter, int count, IReadOnlyList<Piece> body) => new(
        code =>
        [
            I("addi", counter, 0, count),
            .. code,
            I("addi", counter, counter, -1),
            .. SizeOf(code) < 1000
                ? (uint[])[B("bne", counter, 0, -SizeOf(code) - 4)]
                : [B("beq", counter, 0, 8), Jal(0, -SizeOf(code) - 8)],
        ],
        body);

    /// <summary>A loop whose first turn leaves out the top.</summary>
    public static Piece LoopEnteredMidway(int counter, int count, uint[] top, IReadOnlyList<Piece> body) => new(
        code =>
        [
            I("addi", counter, 0, count),
            Jal(0, SizeOf(top) + 4),
            .. top,
            .. code,
            I("addi", counter, counter, -1),
            B("bne", counter, 0, -SizeOf(top) - SizeOf(code) - 4),
        ],
        body);

    /// <summary>Calls the body twice: directly, and through a register that holds an odd address.</summary>
    /// <param name="compressed">Makes the second call a c.jalr, for which the link must be ra.</param>
    public static Piece Calls(int link, int scratch, bool compressed, IReadOnlyList<Piece> body) => new(
        code =>
        [
            Jal(0, SizeOf(code) + 8),
            .. code,
            I("jalr", 0, link, 0),
            Jal(link, -SizeOf(code) - 4),
            U("auipc", scratch, 0),
            .. compressed
                ? (uint[])[I("addi", scratch, scratch, -SizeOf(code) - 7), U("c.jalr", scratch, 0)]
                : [I("jalr", link, scratch, -SizeOf(code) - 7)],
        ],
        body);

    /// <summary>Jumps into the body or over it, by the low bit of the selector.</summary>
    public static Piece ComputedJump(int target, int scratch, int selector, IReadOnlyList<Piece> body) => new(
        code =>
        [
            I("andi", target, selector, 1),
            I("slli", target, target, 2),
            U("auipc", scratch, 0),
            R("add", target, target, scratch),
            I("jalr", 0, target, 12),
            Jal(0, SizeOf(code) + 4),
            .. code,
        ],
        body);
}
