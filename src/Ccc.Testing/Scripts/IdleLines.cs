using System.Text;

namespace Ccc.Testing.Scripts;

/// <summary>
/// Finds the lines of a script that do nothing. Stored scripts may hold them and still be right, so they are
/// pointed out, and are no error.
/// </summary>
internal static class IdleLines
{
    public static List<string> In(Script script, Func<string, string?> getVariable) =>
    [
        .. new Settings(script, getVariable).WithoutEffect().Concat(InSteps(script)).Concat(InFiles(script))
            .OrderBy(idle => idle.At.Line)
            .Select(idle => $"{idle.At}: {idle.Why}"),
    ];

    private static IEnumerable<(Location At, string Why)> InSteps(Script script)
    {
        // What the script that this one starts from has left is not known here.
        bool? isHidden = script.From is null ? false : null;
        var last = script.Steps.LastOrDefault(step => step.Acts);
        foreach (var step in script.Steps)
        {
            var why = step switch
            {
                Step.Keys { Bytes: [] } => "this types nothing.",
                Step.Sleep { Duration.Ticks: 0 } => "this lets no time pass.",
                Step.Visibility { Hidden: true } when isHidden == true => "output is hidden already.",
                Step.Visibility { Hidden: false } when isHidden == false => "output is not hidden here.",
                Step.Wait { Pattern: Pattern.RegexPattern wanted } when wanted.Regex.IsMatch("") =>
                    "this is met even when nothing is printed.",
                Step.FailOn { Pattern: Pattern.TextPattern } => InBareGuard(Quoting.SplitWord(step.At.Text).Others),
                Step.FailOn { Pattern: Pattern.RegexPattern guard } => InGuard(guard.Regex.ToString()),
                Step.Masking when last is Step.Command && step.At.Line > last.At.Line =>
                    "a mask acts on later commands. Put it before the one whose output it is for.",
                _ => null,
            };
            isHidden = (step as Step.Visibility)?.Hidden ?? isHidden;
            if (why is not null)
            {
                yield return (step.At, why);
            }
        }
    }

    // A wait for such text fails and shows the mistake. A guard against it never fires.
    private static string? InBareGuard(string text) => text switch
    {
        ['"', ..] => null,
        ['\'', .., '\''] or ['“' or '‘', ..] => "these quotes are part of the text. Only \" encloses it.",
        ['/', ..] => "with no slash at its end, this is plain text. If it is meant so, put it in double quotes.",
        _ when text.Contains(" #", StringComparison.Ordinal) => "the # is part of the text, and no comment.",
        _ => null,
    };

    private static string? InGuard(string expression) =>
        expression.Contains("/ /", StringComparison.Ordinal) || expression.Contains("/, /", StringComparison.Ordinal)
            ? "this is one expression, with slashes in it. Write /A|B/ for either of two."
        : expression.StartsWith(@"\A", StringComparison.Ordinal)
            ? @"\A is the start of all output. Write ^ for a line's."
        : null;

    private static IEnumerable<(Location At, string Why)> InFiles(Script script)
    {
        foreach (var file in script.Files)
        {
            var lines = Encoding.UTF8.GetString(file.Content).Split('\n');
            for (var index = 0; index < lines.Length; index++)
            {
                var why = lines[index].TrimStart() switch
                {
                    ['$', ' ', ..] when !script.Steps.Any(step => step.Acts) => "Steps go before the files.",
                    var line when line.StartsWith("fail-on ", StringComparison.Ordinal) => "Steps go before the files.",
                    ['-', '-', ' ', .. var path, ' ', '-', '-'] when path.Contains('/') && !path.Contains(' ') =>
                        "A file's line is not indented, and its path starts with a slash.",
                    _ => null,
                };
                if (why is not null)
                {
                    yield return (file.At with { Line = file.At.Line + 1 + index }, $"this is in {file.Path}. {why}");
                    break;
                }
            }
        }
    }
}
