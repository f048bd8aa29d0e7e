using System.CommandLine;
using System.CommandLine.Parsing;

namespace Ccc.Cli;

/// <summary>Refuses a wrong command line with one line, in place of the parser's page of help.</summary>
internal static class Usage
{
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
