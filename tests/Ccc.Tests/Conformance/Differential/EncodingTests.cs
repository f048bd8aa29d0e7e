using Ccc.Emulator.Isa;

namespace Ccc.Conformance.Tests.Differential;

/// <summary>Asks QEMU what encodings mean, to catch a row of the opcode table that takes too many or too few.</summary>
[Trait("Category", "Oracle")]
public class EncodingTests
{
    private const int InstructionsPerProgram = 32;

    // The bits of funct3, rs2 and funct7. Changing these leaves a computation or an illegal instruction.
    private static readonly int[] FunctionBits = [12, 13, 14, .. Enumerable.Range(20, 12)];

    [SkippableTheory]
    [InlineData(32)]
    [InlineData(64)]
    public void Encodings_one_bit_away_from_a_computation_mean_the_same_on_QEMU(int xlen)
    {
        var dice = new Dice(xlen);
        var decoder = new Decoder(IsaProfile.Full(xlen));

        // The rows of both widths, as each width must refuse the other's own.
        var neighbours =
            from menu in (Menu[])[Menu.For(32, portable: true), Menu.For(64, portable: true)]
            from row in menu.Integer.Concat(menu.Float)
            from bit in FunctionBits
            let raw = (row.Match | (uint)(dice.Next(32) << 15 | dice.Next(32) << 7)) ^ 1u << bit
            where decoder.Find(raw) is not { } found || Menu.IsPortable(found)
            select raw;

        ShouldAgree(xlen, [.. neighbours]);
    }

    [SkippableTheory]
    [InlineData(32)]
    [InlineData(64)]
    public void Every_compressed_encoding_but_jumps_and_accesses_means_the_same_on_QEMU(int xlen)
    {
        var encodings = Enumerable.Range(0, 1 << 16).Where(raw => (Quadrant: raw & 3, Funct3: raw >> 13) switch
        {
            (0, 0 or 4) or (1, 0 or 2 or 3 or 4) or (2, 0) => true,
            (1, 1) => xlen == 64,
            (2, 4) => (raw >> 2 & 31) != 0,
            _ => false,
        });

        var decoder = new Decoder(IsaProfile.Full(xlen));
        var portable = encodings.Select(raw => (uint)raw)
            .Where(raw => decoder.Find(raw) is not { } found || Menu.IsPortable(found));

        ShouldAgree(xlen, [.. portable]);
    }

    // Shuffled, so that a result is seldom overwritten before anything has read it.
    private static void ShouldAgree(int xlen, uint[] encodings)
    {
        new Dice(xlen).Shuffle(encodings);
        var programs = encodings.Chunk(InstructionsPerProgram).Select((chunk, i) =>
            Generator.Generate((2 * i) + (xlen / 64), portable: true) with
            {
                Pieces = [.. chunk.Select(raw => Piece.Of(raw))],
            });

        if (new Comparison(Batch.Interpreter, Batch.Qemu).Check([.. programs]) is { } found)
        {
            Assert.Fail(found.ToString());
        }
    }
}
