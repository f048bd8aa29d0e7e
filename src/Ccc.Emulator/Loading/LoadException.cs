namespace Ccc.Emulator;

/// <summary>A machine could not be built from what it was given. The message is one line: file, then cause.</summary>
internal sealed class LoadException : Exception
{
    public LoadException(string message)
        : base(message)
    {
    }

    public LoadException(string name, string cause, Exception? inner = null)
        : base($"{name}: {cause}", inner)
    {
    }

    /// <summary>Whether this is one of the ways in which opening or reading a user's file fails.</summary>
    public static bool IsFileError(Exception error) =>
        error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException;

    public static LoadException ForFile(string path, Exception error)
    {
        var cause = error switch
        {
            _ when Directory.Exists(path) => "is a folder, not a file",
            FileNotFoundException or DirectoryNotFoundException or ArgumentException => "no such file",
            UnauthorizedAccessException => "permission denied",

            // EWOULDBLOCK on Linux and on macOS, and ERROR_SHARING_VIOLATION.
            IOException { HResult: 11 or 35 or unchecked((int)0x8007_0020) } =>
                "is in use by another run, and one of the two writes to it. End that run, or use a copy",
            _ => error.Message.ReplaceLineEndings(" "),
        };
        return new LoadException(path, cause, error);
    }
}
