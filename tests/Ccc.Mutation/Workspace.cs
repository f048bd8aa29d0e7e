namespace Ccc.Mutation;

/// <summary>The current folder: a built copy of the checkout, whose Git index holds the original source.</summary>
internal sealed class Workspace
{
    public const string TestFolder = "tests/Ccc.Tests/bin/Debug/net10.0";

    private const string Guest = "src/guest/";

    /// <summary>Each comes after those that it uses.</summary>
    private static readonly string[] Folders =
    [
        "src/Ccc.Disk", "src/Ccc.Terminal", "src/Ccc.Emulator", "src/Ccc.Hosting", "src/Ccc.Testing",
        "src/Ccc.Testing.Xunit", "src/Ccc.Cli", "tests/Ccc.Tests",
    ];

    public Project[] Projects { get; } = Array.ConvertAll(Folders, folder => new Project(folder));

    /// <summary>The product's C and C#, apart from the browser host, whose tests need Chromium.</summary>
    public static IEnumerable<string> Sources(string[] folders) =>
        Shell.GitLines(["ls-files", "--", .. folders, ":!src/Ccc.Web", $":!{Guest}tests", $":!{Guest}sbi/check"])
            .Where(path => path.StartsWith("src/", StringComparison.Ordinal))
            .Where(path => Path.GetExtension(path) is ".c" or ".cs");

    /// <summary>Leaves the tests ready to run against just these mutants. False if they do not build.</summary>
    public bool Build(IReadOnlyList<Mutant> mutants)
    {
        Restore();
        if (!mutants.All(mutant => mutant.Plant()))
        {
            return false;
        }

        var changed = Shell.GitLines("ls-files", "--modified", "--others", "--exclude-standard");
        var hasGuest = changed.Any(path => path.StartsWith(Guest, StringComparison.Ordinal));
        if (hasGuest && !Shell.Succeeds("make", "-C", Guest))
        {
            return false;
        }

        var reshaped = new List<Project>();
        return Projects.All(project => !IsStale(project) || project.Compile(changed, reshaped));

        // Ccc.Hosting embeds the guest.
        bool IsStale(Project project) => reshaped.Count > 0 || (hasGuest && project.Folder == "src/Ccc.Hosting")
            || changed.Any(path => path.StartsWith(project.Folder + "/", StringComparison.Ordinal));
    }

    /// <summary>Compiles the product as a mutant would be, but with none.</summary>
    public void BuildOriginal()
    {
        Restore();
        if (Array.Find(Projects[..^1], project => !project.Compile([], [])) is { } broken)
        {
            throw new MutationException($"{broken.Folder} does not compile as its obj/csc.rsp says");
        }
    }

    /// <summary>Whether what was just built is the guest as it was, byte for byte.</summary>
    public static bool IsUnchanged(Mutant mutant) =>
        mutant.Places.All(place => place.Path.StartsWith(Guest, StringComparison.Ordinal))
        && Shell.Succeeds("git", "diff", "--quiet", "--", Guest + "prebuilt", Guest + "rootfs*");

    /// <summary>The mutant alone, as a patch.</summary>
    public string PatchOf(Mutant mutant)
    {
        Restore();
        mutant.Plant();
        return Shell.Git("diff");
    }

    /// <summary>Also undoes whatever a mutant did to the goldens.</summary>
    public void Restore()
    {
        Shell.Git("checkout", "--", ".");
        Shell.Git("clean", "-fd");
        Shell.Git("clean", "-fx", "--", "golden", "tests/released", "tests/Ccc.Tests/E2E");
        Array.ForEach(Projects, project => File.WriteAllBytes(project.Output, project.Original));
    }
}
