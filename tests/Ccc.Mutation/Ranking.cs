namespace Ccc.Mutation;

/// <summary>Guesses which tests will kill a mutant soonest. A bad guess costs time, and changes no verdict.</summary>
internal static class Ranking
{
    /// <summary>The guest has no flags. These are words in the names of the tests that are about each part.</summary>
    private static readonly Dictionary<string, string[]> Subjects = new()
    {
        ["guest/bin"] = ["E2E.Tests.Utilities", "golden/utilities", "golden/editor", "golden/files"],
        ["guest/demos"] = ["golden/demos", "snake"],
        ["guest/init"] = ["SystemCallTests", "golden/kernel", "golden/console"],
        ["guest/kernel"] = ["E2E.Tests.Kernel", "golden/kernel", "golden/console", "golden/files", "golden/jobs"],
        ["guest/libc"] = ["E2E.Tests.Kernel.SystemCall", "E2E.Tests.Utilities", "E2E.Tests.Shell"],
        ["guest/sbi"] = ["Sbi", "golden/firmware"],
        ["guest/sh"] = ["E2E.Tests.Shell", "golden/shell", "golden/jobs", "golden/line-editing", "LeakTests"],
    };

    /// <summary>Quick tests of the mutant's subject come first, and those of one method are spread out.</summary>
    /// <param name="seconds">How long they may take together. A part of the guest gets all of its own.</param>
    public static List<Test> Best(Mutant mutant, IEnumerable<Test> tests, double seconds)
    {
        const double Overhead = 0.01;
        const double Closer = 5;
        var path = mutant.Places[0].Path;
        var subjects = Subjects.GetValueOrDefault(mutant.Part);
        string[] hints = [mutant.Part, path.Split('/')[^2], Path.GetFileNameWithoutExtension(path)];
        var ranked =
            from test in tests
            where subjects?.Any(test.Name.Contains) != false
            let closeness = hints.Count(hint => test.Name.Contains(hint, StringComparison.OrdinalIgnoreCase))
            group (Test: test, Cost: (test.Seconds + Overhead) / Math.Pow(Closer, closeness))
                by test.Name.Split('(')[0] into method
            from each in method.OrderBy(each => each.Cost).Index()
            orderby each.Item.Cost * Math.Sqrt(1 + each.Index)
            select each.Item.Test;

        var best = new List<Test>();
        foreach (var test in ranked.TakeWhile(_ => seconds > 0 || subjects is not null))
        {
            best.Add(test);
            seconds -= test.Seconds + Overhead;
        }

        return best;
    }
}
