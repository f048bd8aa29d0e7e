using System.Diagnostics;

namespace Ccc.Mutation;

/// <summary>Something that makes the whole run pointless.</summary>
internal sealed class MutationException(string message) : Exception(message);

/// <summary>Runs git and make.</summary>
internal static class Shell
{
    public static bool Succeeds(string program, params string[] arguments) => Run(program, arguments).ExitCode == 0;

    public static string Git(params string[] arguments)
    {
        var (exitCode, output, error) = Run("git", arguments);
        return exitCode == 0 ? output : throw new MutationException($"git {arguments[0]}: {error.Trim()}");
    }

    public static string[] GitLines(params string[] arguments) =>
        Git(arguments).Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private static (int ExitCode, string Output, string Error) Run(string program, string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output, error.Result);
    }
}
