namespace Ccc.Mutation;

/// <summary>A line of a source file, counted from 1. The path is from the root of the checkout.</summary>
internal readonly record struct Place(string Path, int Line);

/// <summary>A fault to plant in the source.</summary>
internal abstract record Mutant(string Name, Place[] Places)
{
    /// <summary>The project, or the folder of the guest.</summary>
    public string Part => Places[0].Path.Split('/') switch
    {
        ["src", "guest", var folder, ..] => $"guest/{folder}",
        ["src", var project, ..] => project,
        var path => path[0],
    };

    /// <summary>False if the source is not as it expects, as when another mutant has changed the same line.</summary>
    public abstract bool Plant();
}

/// <summary>One line replaced by another.</summary>
internal sealed record LineMutant(Place Place, string Before, string After)
    : Mutant($"{Place.Path}:{Place.Line}\n    - {Before.Trim()}\n    + {After.Trim()}", [Place])
{
    public override bool Plant()
    {
        var lines = File.ReadAllLines(Place.Path);
        if (lines[Place.Line - 1] != Before)
        {
            return false;
        }

        lines[Place.Line - 1] = After;
        File.WriteAllLines(Place.Path, lines);
        return true;
    }
}

/// <summary>A file that <c>git apply</c> takes.</summary>
internal sealed record PatchMutant(string File) : Mutant(
    Path.GetFileName(File), [.. Diff.Lines(System.IO.File.ReadAllText(File), Diff.Side.Old)])
{
    public override bool Plant() => Shell.Succeeds("git", "apply", File);
}
