using Ccc.Disk.Host;

namespace Ccc.Cli;

/// <summary>Ends a command with one line on standard error and an exit code.</summary>
internal sealed class CommandException(string message, int code = ExitCode.Failure) : Exception(message)
{
    public int Code { get; } = code;

    public static CommandException Usage(string message) => new(message, ExitCode.Usage);

    /// <summary>Does something with a file. If that fails, the error names the file as the user did.</summary>
    public static T Guard<T>(string path, Func<string, T> use)
    {
        try
        {
            return path.Length > 0 ? use(path) : throw new CommandException("a file name is empty");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var cause = error switch
            {
                FileNotFoundException or DirectoryNotFoundException => "no such file or folder",
                _ when Directory.Exists(path) => "is a folder, not a file",
                _ => HostError.Cause(error),
            };
            throw new CommandException($"{path}: {cause}");
        }
    }
}
