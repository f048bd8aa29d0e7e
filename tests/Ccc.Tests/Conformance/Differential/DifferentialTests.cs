using Ccc.Emulator.Isa;

namespace Ccc.Conformance.Tests.Differential;

/// <summary>Seeded random programs must leave the same state wherever they run. Even seeds are RV32.</summary>
public class DifferentialTests
{
    private const string SeedVariable = "CCC_FIRST_SEED";
    private const string CountVariable = "CCC_RANDOM_PROGRAMS";
    private const int BatchSize = 500;

    [Fact]
    public void The_engines_agree_on_state_counters_and_the_place_of_each_interrupt() =>
        ShouldAgree(Batch.Jit, Unrestricted, usualCount: 60);

    [Fact]
    public void The_engines_agree_on_programs_that_loop_until_they_are_hot() =>
        ShouldAgree(Batch.Profiled, Hot, usualCount: 30);

    [Fact]
    public void The_engines_agree_on_the_idioms_that_are_compiled_specially() =>
        ShouldAgree(Batch.Jit, Idiomatic, usualCount: 60);

    [Fact]
    public void The_engines_agree_on_those_idioms_once_they_are_hot() =>
        ShouldAgree(Batch.Profiled, seed => Generator.Heated(Idiomatic(seed)), usualCount: 30);

    [SkippableFact]
    [Trait("Category", "Oracle")]
    public void Both_engines_agree_with_QEMU()
    {
        ShouldAgree(Batch.Qemu, Portable, usualCount: 1000);
        ShouldAgree(Batch.Jit, Portable, usualCount: 100);
    }

    [Fact]
    public void A_disagreement_shrinks_to_the_instruction_at_fault_and_names_its_seed()
    {
        var withoutZbc = Batch.Ours(nameof(EngineKind.Interpreter), "rv32gcb_zfh_zbkb_zbkx");
        var programs = Enumerable.Range(0, 20).Select(i => Portable(2 * i)).ToList();

        var found = new Comparison(Batch.Interpreter, withoutZbc).Check(programs);

        found!.Program.Code.Should().HaveCountLessThan(6);
        found.ToString().Should().Match($"Seed {found.Program.Seed} *clmul*traps taken: 0x0 on Interpreter, 0x1 on*");
    }

    [Fact]
    public void Shrinking_reaches_inside_a_piece()
    {
        var withoutZbc = Batch.Ours(nameof(EngineKind.Interpreter), "rv32gcb_zfh_zbkb_zbkx");
        var padding = Enumerable.Range(1, 20).Select(value => Encode.I("addi", 8, 8, value)).ToArray();
        var program = Portable(0) with { Pieces = [Piece.Of([.. padding, Encode.R("clmulr", 9, 8, 8), .. padding])] };

        var found = new Comparison(Batch.Interpreter, withoutZbc).Check([program]);

        found!.Program.Code.Where(raw => raw != RandomProgram.NopFor(raw)).Should().ContainSingle();
        found.ToString().Should().Contain("clmulr").And.NotContain("addi");
    }

    [Fact]
    public void A_program_that_never_ends_is_a_disagreement()
    {
        var endless = Portable(0) with { Pieces = [Piece.Of(Encode.Jal(0, 0))] };

        var found = new Comparison(Batch.Interpreter, Batch.Interpreter).Check([endless]);

        found!.Differences.Should().Equal("It does not come to its end on Interpreter.");
    }

    [Fact]
    public void The_programs_hold_every_unprivileged_instruction_but_fences_hints_cache_blocks_and_short_jumps()
    {
        var decoders = new[] { new Decoder(IsaProfile.Full(32)), new Decoder(IsaProfile.Full(64)) };

        var used = Enumerable.Range(0, 600)
            .SelectMany(seed => Unrestricted(seed).Code.Select(decoders[seed % 2].Find));

        var unused = OpcodeTable.Rows.Except(used).Where(row => row!.Kind is not (Kind.Nop or Kind.System));
        unused.Select(row => row!.Name)
            .Should().BeEquivalentTo("sret mret wfi c.j c.jal c.jr c.beqz c.bnez".Split(' '));
    }

    private static RandomProgram Portable(int seed) => Generator.Generate(seed, portable: true);

    private static RandomProgram Unrestricted(int seed) => Generator.Generate(seed, portable: false);

    private static RandomProgram Idiomatic(int seed) => Idioms.For(Unrestricted(seed));

    private static RandomProgram Hot(int seed) => Generator.Heated(Unrestricted(seed));

    private static void ShouldAgree(Runner runner, Func<int, RandomProgram> generate, int usualCount)
    {
        var seeds = Enumerable.Range(Guest.Setting(SeedVariable, 0), Guest.Setting(CountVariable, usualCount));
        var comparison = new Comparison(Batch.Interpreter, runner);
        foreach (var batch in seeds.GroupBy(seed => seed % 2).SelectMany(width => width.Chunk(BatchSize)))
        {
            if (comparison.Check([.. batch.Select(generate)]) is { } found)
            {
                // What was compiled before can shape the code for a program, so a fault may need the whole batch.
                var seed = found.Program.Seed;
                Assert.Fail(
                    $"{found}\nTo run it alone, set {SeedVariable}={seed} {CountVariable}=1. To run it after the same "
                    + $"programs as here, set {SeedVariable}={batch[0]} {CountVariable}={seed - batch[0] + 1}.");
            }
        }
    }
}
