using static Ccc.Conformance.Tests.Differential.RandomProgram;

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

        return found is null ? null : BlankOut(found);
    }

    /// <summary>
    /// Turns runs of instructions into nops, down to one at a time. That reaches inside pieces, and moves no branch's
    /// target or interrupt. A loop may lose its end or an access its pointer, so the reference must still finish, with
    /// no more traps.
    /// </summary>
    private Disagreement BlankOut(Disagreement found)
    {
        var (code, traps) = (found.Program.Code, TrapsIn(found.Program));
        for (var size = Math.Max(1, code.Length / 2); size > 0; size /= 2)
        {
            for (var at = 0; at < code.Length; at += size)
            {
                uint[] blanked = [.. code.Select((raw, i) => i >= at && i < at + size ? NopFor(raw) : raw)];
                var program = found.Program with { Pieces = [Piece.Of(blanked)] };
                if (!blanked.SequenceEqual(code) && TrapsIn(program) is var left && left <= traps
                    && FirstDisagreement([program]) is { } smaller)
                {
                    (found, code, traps) = (smaller, blanked, left);
                }
            }
        }

        return found;
    }

    /// <summary>Null if the program does not end.</summary>
    private ulong? TrapsIn(RandomProgram program) =>
        Batch.Run(reference, [program]).FirstOrDefault()?[Array.IndexOf(Batch.Fields, "traps taken")];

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
