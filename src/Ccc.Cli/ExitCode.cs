namespace Ccc.Cli;

/// <summary>The exit codes of ccc itself. A guest that halts passes on its own.</summary>
internal static class ExitCode
{
    public const int Success = 0;

    /// <summary>A file could not be loaded, or a test failed.</summary>
    public const int Failure = 1;

    public const int Usage = 2;
    public const int Trapped = 3;

    /// <summary>The instruction limit was reached, or nothing can wake the guest.</summary>
    public const int Unfinished = 124;

    /// <summary>Standard output was closed: what a shell reports for a program that SIGPIPE ended.</summary>
    public const int BrokenPipe = 141;
}
