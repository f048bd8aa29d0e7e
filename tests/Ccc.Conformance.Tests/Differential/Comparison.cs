namespace Ccc.Conformance.Tests.Differential;

/// <summary>A program that leaves two runners in different states.</summary>
internal sealed record Disagreement(RandomProgram Program, IReadOnlyList<string> Differences)
{
    public override string ToString() =>
        $"Seed {Program.Seed} shrinks to {Program.Listing()}{string.Join('\n', Differences)}";
}

/// <summary>Compares a runner with the one that it should match, and cuts a disagreement down to its cause.</summary>
internal sealed class Comparison(Runner reference, Runner other)
{
    // The first candidate that still fails is taken, so there is no use in running many more.
    private const int CandidatesAtOnce = 16;

    public Disagreement? Check(IReadOnlyList<RandomProgram> programs)
    {
        var found = FirstDisagreement(programs);
        while (found is not null && Shrink(found.Program) is { } smaller)
        {
            found = smaller;
        }

        return found;
    }

    private Disagreement? Shrink(RandomProgram program) => Piece.Simpler(program.Pieces)
        .Select(pieces => program with { Pieces = pieces })
        .Chunk(CandidatesAtOnce)
        .Select(FirstDisagreement)
        .FirstOrDefault(found => found is not null);

    private Disagreement? FirstDisagreement(IReadOnlyList<RandomProgram> programs)
    {
        var (expected, actual) = (Batch.Run(reference, programs), Batch.Run(other, programs));
        return programs
            .Select((program, i) =>
                new Disagreement(program, Differences(expected.ElementAtOrDefault(i), actual.ElementAtOrDefault(i))))
            .FirstOrDefault(found => found.Differences.Count > 0);
    }

    private string[] Differences(ulong[]? expected, ulong[]? actual)
    {
        if (expected is null || actual is null)
        {
            return [$"It does not come to its end on {(expected is null ? reference : other).Name}."];
        }

        return
        [
            .. from field in Batch.Fields.Index()
               let i = field.Index
               where expected[i] != actual[i] && (other.CountsExactly || field.Item != "minstret")
               select $"{field.Item}: 0x{expected[i]:x} on {reference.Name}, 0x{actual[i]:x} on {other.Name}",
        ];
    }
}
