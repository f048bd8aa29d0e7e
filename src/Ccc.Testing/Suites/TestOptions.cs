using Ccc.Emulator;
using Ccc.Emulator.Strict;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Suites;

/// <summary>How the tests of a suite are run and judged.</summary>
internal sealed record TestOptions
{
    public RunOptions Run { get; init; } = new();

    /// <summary>How many times each test runs. Every run must give the same bytes and instruction count.</summary>
    public int Repeat { get; init; } = 1;

    /// <summary>After its own run, each script runs under the seeds from 1 to this.</summary>
    public long Seeds { get; init; }

    /// <summary>Keeps recorded screens in the results.</summary>
    public bool KeepScreens { get; init; }

    /// <summary>How the reader of a failure starts ccc.</summary>
    public string Command { get; init; } = "ccc";

    /// <summary>On a machine that should have everything, a skip is a failure.</summary>
    public bool RequiresAll => Run.GetVariable("CCC_REQUIRE_ALL") == "1";

    public string CommandToReproduce(string path)
    {
        var engine = Run.Engine == EngineKind.Auto ? "" : $" --engine {Run.Engine.ToString().ToLowerInvariant()}";
        var repeat = Repeat == 1 ? "" : $" --repeat {Repeat}";
        var strict = Run.Strict switch
        {
            StrictChecks.None => "",
            StrictChecks.All => " --strict",
            var some => $" --strict {some.ToString().ToLowerInvariant().Replace(" ", "", StringComparison.Ordinal)}",
        };
        var seed = Run.Seed is null ? "" : $" --seed {Run.Seed.Number}";
        var symbols = string.Concat(Run.Symbols.Select(file => $" --symbols {ShellWord(file.Path)}"));
        return $"{Command} test{seed}{engine}{strict}{symbols}{repeat} {ShellWord(path)}";
    }

    /// <summary>One for each of two terminals.</summary>
    public string[] CommandsToDebug(string path, GuestState? state)
    {
        const int Port = 1234;
        var program = state?.Program is not { } file ? ""
            : $" {ShellWord(Path.IsPathRooted(file) ? Path.GetFullPath(file) : Path.GetRelativePath(".", file))}";
        return state is null ? [] :
        [
            $"{(this with { Repeat = 1 }).CommandToReproduce(path)} --gdb {Port}",
            $"gdb-multiarch{program} -ex 'target remote 127.0.0.1:{Port}' -ex continue",
        ];
    }

    public string CommandToApprove(string path) => $"{Command} approve {ShellWord(path)}";

    /// <summary>A path as one word that a shell will not expand, and that ccc will not take for an option.</summary>
    public static string ShellWord(string path)
    {
        path = path.StartsWith('-') ? "./" + path : path;
        var isSafe = path.All(letter => char.IsLetterOrDigit(letter) || letter is '/' or '.' or '_' or '-' or ':');
        var quote = OperatingSystem.IsWindows() ? "''" : @"'\''";
        return isSafe ? path : $"'{path.Replace("'", quote, StringComparison.Ordinal)}'";
    }
}
