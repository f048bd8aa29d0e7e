using System.Globalization;
using System.Text.RegularExpressions;

namespace Ccc.Hosting;

/// <summary>The regular expressions of scripts. They run in linear time, so they need no host's timeout.</summary>
internal static partial class Expressions
{
    /// <exception cref="FormatException">It is wrong, too costly to build, or could not fail to match.</exception>
    public static Regex Compile(string expression)
    {
        var fault =
            expression.Length > Limits.ExpressionLength
                ? $"is longer than the limit of {Limits.ExpressionLength} characters"
            : Variety(expression) > Limits.ExpressionVariety
                ? $"has more than the limit of {Limits.ExpressionVariety} different characters and classes"
            : Depth(expression) > Limits.ExpressionDepth ? $"nests deeper than the limit of {Limits.ExpressionDepth}"
            : PosixClass().Match(expression) is { Success: true } posix
                ? $@"has {posix.Value}, which .NET does not know. Write a range such as 0-9, or \d, \w or \s"
            : null;
        return fault is null ? Build(expression) : throw new FormatException($"this regular expression {fault}.");
    }

    /// <summary>As <see cref="Compile"/>, for an expression that was made from one within the limit.</summary>
    public static Regex Build(string expression)
    {
        try
        {
            return new Regex(expression, RegexOptions.Multiline | RegexOptions.NonBacktracking);
        }
        catch (RegexParseException error)
        {
            // The message opens with the whole expression.
            var cause = error.Message[(error.Message.LastIndexOf("' at offset", StringComparison.Ordinal) + 5)..];
            throw new FormatException($"cannot use this regular expression. At {Excerpt.Of(cause, 200)}");
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            var cause = error.Message.Contains("nodes", StringComparison.Ordinal)
                ? "it repeats too much. Write + or * in place of a large count."
                : "it looks around or refers back, which takes more than linear time.";
            throw new FormatException($"cannot use this regular expression: {cause}");
        }
    }

    /// <summary>Its different characters and classes. The cost of building it grows with the square of this.</summary>
    public static int Variety(string expression) =>
        expression.Distinct().Count() + expression.AsSpan().Count('[')
        + Escape().Matches(expression).Select(escape => escape.Value).Distinct().Count(escape => escape.Length > 2)
        + expression.AsSpan().Count("\\p") + expression.AsSpan().Count("\\P");

    /// <summary>Whether an expression asks for a character, in any of its spellings. <c>[^\r]</c> does not.</summary>
    public static bool Names(string expression, char wanted)
    {
        var asked = Token().Replace(expression, token => token.Value is ['[', '^', ..] ? "" : token.Value);
        return asked.Contains(wanted) || Escape().Matches(asked).Any(escape => CodeOf(escape.Value) == wanted);
    }

    private static int Depth(string expression)
    {
        var (depth, deepest) = (0, 0);
        foreach (var letter in Token().Replace(expression, ""))
        {
            depth += letter switch { '(' => 1, ')' => -1, _ => 0 };
            deepest = Math.Max(deepest, depth);
        }

        return deepest;
    }

    private static int CodeOf(string escape) => escape switch
    {
        @"\e" => '\e',
        @"\r" => '\r',
        @"\n" => '\n',
        [_, 'x' or 'u', _, ..] => int.Parse(escape.AsSpan(2), NumberStyles.HexNumber, CultureInfo.InvariantCulture),
        [_, 'c', var letter] => char.ToUpperInvariant(letter) - '@',
        [_, >= '0' and <= '7', _, ..] => Convert.ToInt32(escape[1..], 8),
        _ => -1,
    };

    [GeneratedRegex(@"\\(x[0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4}|c.|[0-7]{2,3}|.)")]
    private static partial Regex Escape();

    /// <summary>An escape or a class, in which a bracket is only a character.</summary>
    [GeneratedRegex(@"\\.|\[(\\.|[^\]\\])*\]")]
    private static partial Regex Token();

    [GeneratedRegex(@"\[:(alnum|alpha|blank|cntrl|digit|graph|lower|print|punct|space|upper|xdigit):\]")]
    private static partial Regex PosixClass();
}
