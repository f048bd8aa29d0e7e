using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using Ccc.Mutation;

if (args is ["--worker", var keys, var names])
{
    Worker.Run(JsonSerializer.Deserialize<string[]>(File.ReadAllText(keys))!, new Regex(names));
    return 0;
}

var paths = new Argument<string[]>("paths") { Description = "What to mutate", DefaultValueFactory = _ => ["src"] };
var sample = new Option<int?>("--sample") { Description = "Try only so many, drawn at random" };
var seed = new Option<int>("--seed") { Description = "Which sample to draw" };
var since = new Option<string>("--since") { Description = "Mutate only lines changed since a Git revision" };
var patches = new Option<DirectoryInfo>("--patches") { Description = "Try each *.patch in a folder instead" };
var tests = new Option<string>("--tests") { Description = "Run only tests whose names match a regular expression" };
var command = new Command("mutate.sh", "Plants faults in src, and lists those that the tests miss.")
{
    paths, sample, seed, since, patches.AcceptExistingOnly(), tests,
};
command.SetAction(given =>
{
    try
    {
        var files = given.GetValue(patches)?.GetFiles("*.patch").Select(file => file.FullName);
        var start = given.GetValue(since) is { } revision ? Shell.Git("merge-base", revision, "HEAD").Trim() : null;
        Directory.SetCurrentDirectory("artifacts/mutation/tree");
        List<Mutant> mutants = files is null
            ? [.. LineMutants(given.GetValue(paths)!, start)]
            : [.. files.Order(StringComparer.Ordinal).Select(file => new PatchMutant(file))];
        var count = given.GetValue(sample);
        Try(count is null ? mutants : Draw(mutants, count.Value, given.GetValue(seed)), count, given.GetValue(tests));
        return 0;
    }
    catch (MutationException error)
    {
        Console.Error.WriteLine($"mutate.sh: {error.Message}");
        return 1;
    }
});
return command.Parse(args).Invoke();

static IEnumerable<Mutant> LineMutants(string[] paths, string? since)
{
    var changed = since is null ? null
        : Diff.Lines(Shell.Git("diff", "--cached", "--unified=0", since, "--", "src"), Diff.Side.New).ToHashSet();
    var sources = Workspace.Sources(paths).ToList();
    return sources.Count == 0 ? throw new MutationException($"no C or C# of src is in {string.Join(", ", paths)}")
        : sources.SelectMany(path => Operators.In(path, File.ReadAllText(path)))
            .Where(mutant => changed?.Contains(mutant.Place) != false);
}

// One of each part, however small, and then any. There are spares for those that do not build.
static List<Mutant> Draw(List<Mutant> mutants, int count, int seed)
{
    var shuffled = mutants.ToArray();
    new Random(seed).Shuffle(shuffled);
    Console.WriteLine($"Seed {seed} draws from {mutants.Count} mutants.\n");
    return [.. shuffled.DistinctBy(mutant => mutant.Part).Union(shuffled).Take(3 * count)];
}

static void Try(List<Mutant> mutants, int? count, string? tests)
{
    var workspace = new Workspace();
    var trial = new Trial(workspace, mutants);
    if (mutants.Count > 0)
    {
        trial.Run(count ?? mutants.Count, tests ?? "");
    }

    Report.Print(trial);
    Report.SaveSurvivors(trial, workspace);
    workspace.Restore();
}
