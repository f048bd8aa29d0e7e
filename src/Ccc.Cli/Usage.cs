using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using Ccc.Disk;

namespace Ccc.Cli;

/// <summary>Refuses a wrong command line with one line, in place of the parser's page of help.</summary>
internal static class Usage
{
    /// <summary>
    /// .NET puts U+FFFD for an argument's bytes that are not UTF-8, which makes it the name of another file. Linux,
    /// where files have such names, keeps the bytes that were given.
    /// </summary>
    public static void RequireUtf8(string[] arguments)
    {
        const string Given = "/proc/self/cmdline";
        if (!Array.Exists(arguments, argument => argument.Contains('\uFFFD')) || !File.Exists(Given))
        {
            return;
        }

        var words = Names.Decode(File.ReadAllBytes(Given)).Split('\0').SkipLast(1).TakeLast(arguments.Length);
        if (words.FirstOrDefault(word => !Names.IsUtf8(word)) is { } misread)
        {
            throw new CommandException($"{Names.Printable(misread)}: this argument is not UTF-8");
        }
    }

    /// <summary>The parser would take the paths <c>/h</c> and <c>/?</c> for <c>--help</c>.</summary>
    public static void LeaveSlashesToPaths(RootCommand root)
    {
        var aliases = root.Options.OfType<HelpOption>().Single().Aliases;
        aliases.Remove("/h");
        aliases.Remove("/?");
    }

    public static void Check(ParseResult parsed)
    {
        var problem = MisplacedCommand(parsed)
            ?? UnknownOption(parsed)
            ?? (parsed.Errors.Count > 0 ? parsed.Errors[0].Message : null);
        if (problem is not null)
        {
            throw CommandException.Usage($"{problem.TrimEnd('.')}. See \"{NameOf(parsed.CommandResult)} --help\".");
        }
    }

    /// <summary>The parser would accept a run's options before a command, and the command would ignore them.</summary>
    private static string? MisplacedCommand(ParseResult parsed) =>
        parsed.CommandResult.Parent is not null && parsed.Tokens[0].Type != TokenType.Command
            ? "the command must come first"
            : null;

    /// <summary>The parser takes a mistyped option for a file name. Only what follows <c>--</c> may be one.</summary>
    private static string? UnknownOption(ParseResult parsed)
    {
        var previous = TokenType.Command;
        foreach (var token in parsed.Tokens)
        {
            if (token.Type == TokenType.DoubleDash)
            {
                break;
            }

            if (token is { Type: TokenType.Argument, Value: ['-', _, ..] } && !IsOptionValue(parsed, token, previous))
            {
                return $"unknown option \"{token.Value}\"";
            }

            previous = token.Type;
        }

        return null;
    }

    private static bool IsOptionValue(ParseResult parsed, Token token, TokenType previous) =>
        previous == TokenType.Option
        && parsed.CommandResult.Children.OfType<OptionResult>().Any(option => option.Tokens.Contains(token));

    private static string NameOf(CommandResult command) =>
        command.Parent is CommandResult parent ? $"{NameOf(parent)} {command.Command.Name}" : "ccc";
}
