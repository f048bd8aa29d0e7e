using System.Globalization;
using System.Text.RegularExpressions;

namespace Ccc.Mutation;

/// <summary>
/// The small changes that make mutants. One set of patterns serves C and C#, since both formatters put spaces round
/// binary operators and one statement on a line. What they get wrong does not compile, and is not counted.
/// </summary>
internal static partial class Operators
{
    private static readonly Dictionary<string, string> Swaps = new (string Old, string New)[]
    {
        ("<", "<="), ("<=", "<"), (">", ">="), (">=", ">"), ("==", "!="), ("!=", "=="),
        ("&&", "||"), ("||", "&&"), ("and", "or"), ("is not", "is"), ("!", ""),
        ("+", "-"), ("-", "+"), ("*", "/"), ("/", "*"), ("%", "/"), ("++", "--"), ("--", "++"),
        ("&", "|"), ("|", "&"), ("^", "|"), ("<<", ">>"), (">>", "<<"), (">>>", ">>"), ("~", ""),
        ("+=", "-="), ("-=", "+="), ("|=", "="), ("&=", "="), ("??=", "="),
        ("true", "false"), ("false", "true"), ("Min", "Max"), ("Max", "Min"), ("MIN", "MAX"), ("MAX", "MIN"),
        ("Any", "All"), ("All", "Any"), ("continue", "break"),
    }.ToDictionary();

    /// <summary>A swapped operator, a number one larger, a statement left out, or an if never taken.</summary>
    public static IEnumerable<LineMutant> In(string path, string source)
    {
        var lines = source.Split('\n');
        var masked = NotCode().Replace(source, match => NotNewline().Replace(match.Value, "\0")).Split('\n');
        var never = path.EndsWith(".cs", StringComparison.Ordinal) ? "Environment.ProcessorCount < 0" : "0";
        for (var index = 0; index < lines.Length; index++)
        {
            var (line, code) = (lines[index], masked[index]);
            if (Declaration().IsMatch(code))
            {
                continue;
            }

            foreach (var token in Token().Matches(code).Where(token => Swaps.ContainsKey(token.Value)))
            {
                yield return With(token, Swaps[token.Value]);
            }

            foreach (Match number in Number().Matches(code))
            {
                yield return With(number, $"{long.Parse(number.Value, CultureInfo.InvariantCulture) + 1}");
            }

            if (Condition().Match(code) is { Success: true } condition && IsBalanced(condition.Value))
            {
                yield return With(condition, $"({line.Substring(condition.Index, condition.Length)}) && {never}");
            }

            if (Statement().Match(code) is { Success: true } statement && IsBalanced(statement.Value)
                && index > 0 && !Continued().IsMatch(masked[index - 1]))
            {
                yield return With(statement, "{ }");
            }

            LineMutant With(Match old, string text) =>
                new(new Place(path, index + 1), line, line[..old.Index] + text + line[(old.Index + old.Length)..]);
        }
    }

    private static bool IsBalanced(string code) => code.Count('(') == code.Count(')');

    /// <summary>Comments, strings, characters and directives.</summary>
    [GeneratedRegex(
        """"
        //.* | /\*(?s:.*?)\*/ | ^[ ]*\#(.*\\\n)*.*
        | """(?s:.*?)""" | @"(""|[^"])*" | "(\\.|[^"\\\n])*" | '(\\.\w*|[^'\\\n])'
        """",
        RegexOptions.Multiline | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex NotCode();

    [GeneratedRegex(".")]
    private static partial Regex NotNewline();

    /// <summary>Named constants and attributes are mostly sizes and tunings, where one more changes nothing.</summary>
    [GeneratedRegex(@"^\s*(\w+ )?const \w+ [A-Z]\w* =|^\s*enum \{|^\s*\[[A-Z]\w*\(.*\)\]$")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(?<= )([-+*/%&|^<>=!?]+|and|is not)(?= |$)|\+\+|--|(?<![\w)\]])[!~](?=[\w(*])"
        + @"|\b(true|false|continue)\b|\b(Min|Max|MIN|MAX|Any|All)(?=\()")]
    private static partial Regex Token();

    /// <summary>In decimal.</summary>
    [GeneratedRegex(@"(?<![\w.])(0|[1-9]\d{0,8})(?!\w|\.\d)")]
    private static partial Regex Number();

    [GeneratedRegex(@"(?<=\bif \().*(?=\)( \{)?$)")]
    private static partial Regex Condition();

    /// <summary>A call or an assignment that has a line to itself.</summary>
    [GeneratedRegex(@"(?<=^\s+)[*\w][\w.?\[\]>-]*(\(.*\)| [-+|&]?= .*|\+\+|--);")]
    private static partial Regex Statement();

    [GeneratedRegex(@"(=>|[=,(?]|&&|\|\|)$")]
    private static partial Regex Continued();
}
