namespace Ccc.Mutation;

/// <summary>What a trial found, as Markdown and as patches.</summary>
internal static class Report
{
    public static void Print(Trial trial)
    {
        Console.WriteLine("| Part | Killed | Survived |\n|---|--:|--:|");
        foreach (var part in trial.Killed.Concat(trial.Survivors).Select(mutant => mutant.Part).Distinct().Order())
        {
            var killed = trial.Killed.Count(mutant => mutant.Part == part);
            Console.WriteLine($"| {part} | {killed} | {trial.Survivors.Count(mutant => mutant.Part == part)} |");
        }

        Console.WriteLine($"| All | {trial.Killed.Count} | {trial.Survivors.Count} |\n");
        Console.WriteLine($"{trial.Discarded.Count} more did not build, or built the same guest.\n\n```");
        trial.Discarded.OfType<PatchMutant>().ToList().ForEach(patch => Console.WriteLine($"not tried: {patch.Name}"));
        foreach (var mutant in trial.Survivors.OrderBy(mutant => mutant.Name, StringComparer.Ordinal))
        {
            Console.WriteLine($"survived: {mutant.Name}");
        }

        Console.WriteLine("```");
    }

    /// <summary>Replaces the last run's, which may be what was just tried.</summary>
    public static void SaveSurvivors(Trial trial, Workspace workspace)
    {
        var patches = trial.Survivors.ConvertAll(mutant => (mutant.Places[0], Text: workspace.PatchOf(mutant)));
        var folder = Directory.CreateDirectory("../survivors");
        Array.ForEach(folder.GetFiles(), file => file.Delete());
        foreach (var (index, (place, text)) in patches.Index())
        {
            File.WriteAllText($"{folder.FullName}/{Path.GetFileName(place.Path)}-{place.Line}-{index}.patch", text);
        }
    }
}
