using static Ccc.Conformance.Tests.Encode;

namespace Ccc.Conformance.Tests.Differential;

/// <summary>Guest code that .NET 10's own compiler gets wrong on x64, unless our IL steers round it.</summary>
public class RuntimeFaultTests
{
    private const int Value = 8;
    private const int Count = 9;
    private const int Result = 10;
    private const int Spare = 11;
    private const int Counter = 31;

    public static TheoryData<int> Widths => [32, 64];

    // It takes the flags of a rotation for those of its result: dotnet/runtime issue 129288.
    [Theory]
    [MemberData(nameof(Widths))]
    public void A_rotation_can_be_compared_with_zero(int xlen)
    {
        uint[] shifts =
        [
            I("srli", Result, Value, 7), I("slli", Spare, Value, xlen - 7), R("or", Result, Result, Spare),
            I("addi", Spare, 0, 0),
        ];
        uint[][] rotations = [shifts, [I("rori", Result, Value, 7)]];
        uint[] tests = [R("sltu", Result, 0, Result), I("sltiu", Result, Result, 1), R("divu", Result, Value, Result)];

        var results = from value in (ulong[])[0, 1 << 7]
                      from rotation in rotations
                      from test in tests
                      select ResultOf(xlen, value, [.. rotation, test]);

        var byZero = ulong.MaxValue >> (64 - xlen);
        results.Should().Equal(0, 1, byZero, 0, 1, byZero, 1, 0, 1 << 7, 1, 0, 1 << 7);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void A_branch_can_compare_a_rotation_with_zero(int xlen)
    {
        // Both ways on overwrite the rotation, so only the branch needs it. A loop cannot hoist it, as Value changes.
        uint[] code =
        [
            I("srli", Result, Value, 7), I("slli", Spare, Value, xlen - 7), R("or", Result, Result, Spare),
            B("beq", Result, 0, 12), I("addi", Result, 0, 1), Jal(0, 8), I("addi", Result, 0, 2),
            I("addi", Spare, 0, 0), I("addi", Value, Value, 1),
        ];

        (ResultOf(xlen, 1 << 7, code), ResultOf(xlen, 0, code)).Should().Be((1UL, 2UL));
    }

    // It takes this for a rotation, which differs when the count is zero: dotnet/runtime issue 133864.
    [Theory]
    [MemberData(nameof(Widths))]
    public void Opposite_shifts_by_zero_cancel_under_xor(int xlen) => ResultOf(
        xlen,
        value: 0x1234,
        [
            R("sll", Result, Value, Count), I("addi", Spare, 0, xlen), R("sub", Spare, Spare, Count),
            R("srl", Spare, Value, Spare), R("xor", Result, Result, Spare), I("addi", Spare, 0, 0),
        ]).Should().Be(0);

    // To free the registers that a divide needs, it may move a 64-bit local with a 32-bit instruction.
    [Fact]
    public void A_word_divide_leaves_the_upper_half_of_its_operands()
    {
        // The fault needs just this pressure on the host's registers. It loses the upper half of x11.
        const long Minus = -5;
        uint[] code =
        [
            R("remw", 9, 16, 18), R("remw", 10, 15, 11), R("add", 8, 14, 11), R("divuw", 17, 8, 17),
            R("add", 11, 10, 12), R("remw", 17, 8, 11), R("xor", 17, 17, 9), R("xor", 10, 10, 15), R("add", 8, 11, 18),
        ];

        var after = Run(xlen: 64, code, (11, 1), (12, unchecked((ulong)Minus)), (18, 0));

        ((long)after[8]).Should().Be(Minus, "any remainder by 1 is 0, so x8 is x12 plus x18");
    }

    private static ulong ResultOf(int xlen, ulong value, uint[] code) =>
        Run(xlen, code, (Value, value), (Count, 0))[Result] & (ulong.MaxValue >> (64 - xlen));

    private static ulong[] Run(int xlen, uint[] code, params (int Register, ulong Value)[] inputs)
    {
        var program = Generator.Generate(xlen / 64, portable: true) with { Start = 0, Pieces = [Piece.Of(code)] };
        Array.ForEach(inputs, input => program.X[input.Register] = input.Value);
        var inLoop = program with { Pieces = [Shapes.Loop(Counter, count: 1, program.Pieces)] };

        var (alone, looped) = (Batch.Run(Batch.Jit, [program])[0], Batch.Run(Batch.Jit, [inLoop])[0]);

        looped[..Counter].Should().Equal(alone[..Counter], "a loop only stores fewer of the results");
        return alone;
    }
}
