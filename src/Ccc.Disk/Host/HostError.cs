using System.Runtime.InteropServices;

namespace Ccc.Disk.Host;

/// <summary>A link leads to a file that can be reached only through it.</summary>
internal sealed class NoUsableNameException() : IOException("leads to a name that is deleted, or is not UTF-8");

/// <summary>Puts the host's failures into a few words, without the scratch paths that .NET's messages hold.</summary>
internal static class HostError
{
    public const string InUse = "in use by another program";

    // Values of errno, which on Unix .NET keeps as the HResult.
    private const int NotPermitted = 1;
    private const int AccessDenied = 13;
    private const int Busy = 16;
    private const int NoSpace = 28;
    private const int ReadOnly = 30;

    public static bool Is(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>ENOSPC, EDQUOT or ERROR_DISK_FULL.</summary>
    public static bool IsFull(Exception error) => IsCode(error, linux: 122, mac: 69, windows: 112)
        || error is IOException { HResult: NoSpace };

    /// <summary>
    /// Whether a file may yet be written though it could not be replaced: its folder is closed to us, it is mounted
    /// there, it has no name that we can use, or on Windows another program has it open.
    /// </summary>
    public static bool IsFixedInPlace(Exception error) =>
        error is UnauthorizedAccessException or NoUsableNameException
            or IOException { HResult: NotPermitted or AccessDenied or Busy or ReadOnly };

    public static string Cause(Exception error) => error switch
    {
        FileNotFoundException or DirectoryNotFoundException => "no such file or folder",
        UnauthorizedAccessException => "permission denied",

        // EWOULDBLOCK from a lock, or ERROR_SHARING_VIOLATION.
        _ when IsCode(error, linux: 11, mac: 35, windows: 32) => InUse,
        { HResult: > 0 } => Uncapitalised(Marshal.GetPInvokeErrorMessage(error.HResult)),
        _ => error.Message,
    };

    /// <summary>Does something with a host file. If the host fails it, the error names that file.</summary>
    public static void Guard(string path, Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (Is(error))
        {
            throw DiskException.OnHost(path, Cause(error));
        }
    }

    private static bool IsCode(Exception error, int linux, int mac, int windows)
    {
        const int FromWin32 = unchecked((int)0x8007_0000);
        var code = OperatingSystem.IsWindows() ? FromWin32 | windows : OperatingSystem.IsMacOS() ? mac : linux;
        return error is IOException && error.HResult == code;
    }

    private static string Uncapitalised(string text) => char.ToLowerInvariant(text[0]) + text[1..];
}
