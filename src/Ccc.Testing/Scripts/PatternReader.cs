using System.Text.RegularExpressions;
using Ccc.Testing.Goldens;

namespace Ccc.Testing.Scripts;

/// <summary>
/// Reads what <c>wait</c>, <c>fail-on</c>, <c>prompt</c> and <c>mask</c> look for, in one script. A pattern that
/// cannot do its job is refused here, or if stored scripts may hold it, pointed out by <see cref="IdleLines"/>.
/// </summary>
internal sealed partial class PatternReader
{
    /// <summary>Even the shortest expression costs as much as one of this variety.</summary>
    private const int LeastVariety = 20;

    private readonly Dictionary<string, Regex> _expressions = [];
    private int _cost;

    public Pattern Wait(string text) =>
        Expression(text, "wait") is { } regex ? new Pattern.RegexPattern(regex) : Pattern.Text(Quoting.Unquote(text));

    public Pattern Guard(string text) =>
        NonEmpty(text, "fail-on") is { } regex ? new Pattern.RegexPattern(regex)
        : WithFlags().IsMatch(text) ? throw new FormatException(
            "an expression takes no flags after it. Write /(?i)REGEX/, or put double quotes round plain text.")
        : Pattern.Text(Quoting.Unquote(text));

    public Prompt Prompt(string text) =>
        NonEmpty(text, "prompt") is { } regex ? new Prompt(regex)
        : Quoting.Unquote(text) is { Length: > 0 } bytes ? new Prompt(bytes)
        : throw new FormatException("something is missing. Write prompt \"TEXT\".");

    public Mask Mask(string text)
    {
        var blank = text.AsSpan().LastIndexOfAny(' ', '\t');
        var name = text[(blank + 1)..];
        if (blank < 0 || Expression(text[..blank].TrimEnd(' ', '\t'), "mask") is not { } regex)
        {
            throw new FormatException("a mask is an expression and a name, as in mask /0x[0-9a-f]+/ ADDRESS.");
        }

        var mask = new Mask(new Pattern.RegexPattern(regex), name);
        var mistake = !MaskName().IsMatch(name) ? "a mask's name is a letter, then up to 31 letters, digits, _ or -"
            : Escapes.LengthAtStart(mask.Token) > 0 ? $"goldens use {mask.Token} already. Choose another name"
            : Expressions.Names(regex.ToString(), '\n') ? @"a mask acts within one line, so it cannot match \n"
            : null;
        return mistake is null ? mask : throw new FormatException($"{mistake}.");
    }

    private static FormatException MatchesNothing(string text) =>
        new($"{Excerpt.Of(text)} matches even when nothing is printed. Make it ask for some text.");

    [GeneratedRegex(@"^/.+/(i|I|gi|ig|im|mi|is|si)$")]
    private static partial Regex WithFlags();

    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9_-]{0,31}\z")]
    private static partial Regex MaskName();

    private Regex? NonEmpty(string text, string step) => Expression(text, step) switch
    {
        { } regex when regex.IsMatch("") => throw MatchesNothing(text),
        var regex => regex,
    };

    /// <summary>Null if the text does not stand between slashes.</summary>
    private Regex? Expression(string text, string step)
    {
        if (text is not ['/', .. var source, '/'])
        {
            return null;
        }

        if (source.Length == 0)
        {
            throw new FormatException($"something is missing. Write {step} /REGEX/.");
        }

        if (!_expressions.TryGetValue(source, out var regex))
        {
            regex = Expressions.Compile(source);
            _cost += (int)Math.Pow(Math.Max(Expressions.Variety(source), LeastVariety), 2);
            if (_cost > Limits.ExpressionsCost)
            {
                throw new FormatException("the script's regular expressions pass the limit on their cost. Use fewer.");
            }

            _expressions.Add(source, regex);
        }

        return regex;
    }
}
