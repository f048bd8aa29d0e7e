using System.Text;

namespace Ccc.Cli.Tests;

/// <summary>Runs <c>ccc</c> inside the test process, with no terminal and an empty environment.</summary>
internal sealed record Cli
{
    public Stream Input { get; init; } = Stream.Null;

    public Dictionary<string, string> Variables { get; init; } = [];

    /// <summary>Makes the command believe that a person is there.</summary>
    public bool IsTerminal { get; init; }

    public TimeProvider Clock { get; init; } = new ManualClock();

    public static ToolResult Run(params string[] arguments) => new Cli().Invoke(arguments);

    public static Cli WithInput(string text) => new() { Input = new MemoryStream(Encoding.UTF8.GetBytes(text)) };

    public ToolResult Invoke(params string[] arguments)
    {
        using var output = new MemoryStream();
        using var error = new MemoryStream();
        var host = new Host(Input, output, error)
        {
            GetVariable = Variables.GetValueOrDefault,
            Clock = Clock,
            InputIsTerminal = IsTerminal,
            OutputIsTerminal = IsTerminal,
            ErrorIsTerminal = IsTerminal,
        };
        var code = Program.Run(arguments, host);
        return new ToolResult(code, output.ToArray(), Encoding.UTF8.GetString(error.ToArray()));
    }
}
