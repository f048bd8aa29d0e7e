namespace Ccc.Cli.Tests;

/// <summary>A folder of scripts, with a space and an accent in its name. Its guest echoes keys.</summary>
internal sealed class Suite : IDisposable
{
    private const string Name = "suite à moi";

    private readonly TempFolder _temp = new();

    public Suite() => Write("echo.elf", TinyGuest.Elf(TinyGuest.Echo));

    public string Root => _temp.PathOf(Name);

    /// <summary>The golden of a script that types this text.</summary>
    public static string Golden(string text) => $"{text}\n=== end: waiting ===\n";

    public string PathOf(string name) => _temp.PathOf($"{Name}/{name}");

    public string Write(string name, byte[] bytes) => _temp.Write($"{Name}/{name}", bytes);

    public string Write(string name, string text) => _temp.Write($"{Name}/{name}", text);

    public string? Read(string name) =>
        File.Exists(PathOf(name)) ? System.Text.Encoding.UTF8.GetString(File.ReadAllBytes(PathOf(name))) : null;

    /// <summary>Adds a script that types some text, and a golden that expects some text.</summary>
    public string Add(string name, string typed, string? expected)
    {
        if (expected is not null)
        {
            Write($"{name}.verified.txt", Golden(expected));
        }

        return Write($"{name}.keys", $"program echo.elf\ntype {typed}\n");
    }

    public ToolResult Test(params string[] options) => Cli.Run(["test", Root, .. options]);

    /// <summary>The PASS, FAIL and SKIP lines, with paths from the suite's folder.</summary>
    public string[] Verdicts(ToolResult result) =>
    [
        .. result.Output.Split('\n')
            .TakeWhile(line => line.Length > 0)
            .Select(line => line.Replace(Root.Replace('\\', '/') + "/", "", StringComparison.Ordinal)),
    ];

    public void Dispose() => _temp.Dispose();
}
