namespace Ccc.E2E.Tests;

/// <summary>When <c>./ccc</c> builds. It runs in a tiny checkout, with a <c>dotnet</c> that only keeps a log.</summary>
public sealed class CheckoutCommandTests : IDisposable
{
    private const string Output = "src/Ccc.Cli/bin/Debug/net10.0";
    private const string Source = "src/Ccc.Disk/Ext2.cs";

    private readonly TempFolder _checkout = new();

    [SkippableTheory]
    [InlineData("", "run")]
    [InlineData($"touch {Source}", "build run")]
    [InlineData($"rm {Source}", "build run")]
    [InlineData("touch src/guest/prebuilt/bin/sh", "build run")]
    [InlineData("touch Directory.Build.props", "build run")]
    [InlineData($"rm {Output}/ccc.dll", "build run")]
    [InlineData("touch src/Ccc.Disk/obj/cache README.md", "run")]
    public void It_builds_only_after_a_change_to_a_source(string change, string expected)
    {
        Run(change).ExitCode.Should().Be(0);

        Log().Should().Be(expected);
    }

    [SkippableFact]
    public void A_failed_build_is_shown_runs_nothing_and_is_tried_again()
    {
        var result = Run($"touch {Source}; export BUILD_STATUS=1; sh ./ccc");

        (result.ExitCode, result.Output, Log()).Should().Be((2, "", "build build"));
        result.Error.Should().Contain("the compiler's words");
    }

    public void Dispose() => _checkout.Dispose();

    /// <summary>Makes a checkout that was built long ago, changes it, and runs the command.</summary>
    private ToolResult Run(string change)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has ccc.cmd instead.");
        string[] files =
        [
            Source, "src/Ccc.Disk/obj/cache", "src/guest/prebuilt/bin/sh", "Directory.Build.props", "global.json",
            $"{Output}/ccc.dll", $"{Output}/built.stamp",
        ];
        Array.ForEach(files, file => _checkout.Write(file, ""));
        _checkout.Write("ccc", File.ReadAllText(Repository.PathOf("ccc")));
        _checkout.Write("tools/dotnet", """
            #!/bin/sh
            [ "$1" = build ] || { echo run >>log; exit; }
            echo build >>log
            echo "the compiler's words"
            exit "${BUILD_STATUS:-0}"
            """);
        var script = $"""
            chmod +x tools/dotnet
            PATH=$PWD/tools:$PATH
            find . -exec touch -t 200001010000 {"{}"} +
            {change}
            sh ./ccc
            """;
        return new Tool("/bin/sh") { WorkingDirectory = _checkout.Root }.Run("-c", script);
    }

    private string Log() => string.Join(' ', File.ReadAllLines(_checkout.PathOf("log")));
}
