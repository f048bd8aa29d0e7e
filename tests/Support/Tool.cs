using System.Diagnostics;
using System.Text;

namespace Ccc.Tests.Support;

internal sealed record ToolResult(int ExitCode, byte[] Bytes, string Error)
{
    public string Output => Encoding.UTF8.GetString(Bytes);
}

/// <summary>An outside program that a test uses as an oracle. Such tests are skippable.</summary>
internal sealed record Tool(string Path)
{
    /// <summary>Turns a hung tool into a failure. No passing test comes near it.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromMinutes(3);

    public string? WorkingDirectory { get; init; }

    /// <summary>Variables to set, or to remove where the value is null.</summary>
    public Dictionary<string, string?> Variables { get; init; } = [];

    /// <summary>Finds a program on PATH, or skips the test and names the Debian package that has it.</summary>
    public static Tool Require(string name, string package)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(System.IO.Path.PathSeparator);
        var path = folders.Concat(["/sbin", "/usr/sbin"])
            .Select(folder => System.IO.Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Need(path is not null, $"Needs {name}: apt-get install {package}");
        return new Tool(path!);
    }

    /// <summary>Skips the test when something is missing, or fails it under CCC_REQUIRE_ALL=1.</summary>
    public static void Need(bool present, string advice)
    {
        Assert.False(!present && Environment.GetEnvironmentVariable("CCC_REQUIRE_ALL") == "1", advice);
        Skip.IfNot(present, advice);
    }

    public Process Start(params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(Path, arguments)
        {
            WorkingDirectory = WorkingDirectory,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in Variables)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    public ToolResult Run(params IEnumerable<string> arguments) => RunWithInput([], arguments);

    public ToolResult RunWithInput(byte[] input, params IEnumerable<string> arguments)
    {
        using var process = Start(arguments);
        using var output = new MemoryStream();
        var error = "";
        Task[] pumps =
        [
            Pump(() => process.StandardOutput.BaseStream.CopyTo(output)),
            Pump(() => error = process.StandardError.ReadToEnd()),
            Pump(() => Feed(process, input)),
        ];
        if (!process.WaitForExit(Timeout) || !Task.WaitAll(pumps, Timeout))
        {
            process.Kill(entireProcessTree: true);
            throw new TimeoutException($"{Path} {string.Join(' ', arguments)} did not end within {Timeout}.");
        }

        return new ToolResult(process.ExitCode, output.ToArray(), error);
    }

    // Threads of their own, because tests that block on the pool would starve it.
    private static Task Pump(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static void Feed(Process process, byte[] input)
    {
        try
        {
            using var stream = process.StandardInput.BaseStream;
            stream.Write(input);
        }
        catch (IOException)
        {
            // A program may end without reading all of its input.
        }
    }
}
