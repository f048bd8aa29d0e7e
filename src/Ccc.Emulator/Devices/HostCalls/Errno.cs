namespace Ccc.Emulator.Devices;

/// <summary>Why a call to the host failed. Linux, newlib and picolibc agree on these numbers, on every host.</summary>
internal enum Errno
{
    NotPermitted = 1,
    NoSuchFile = 2,
    InputOutput = 5,
    BadHandle = 9,
    AccessDenied = 13,
    BadAddress = 14,
    Exists = 17,
    IsFolder = 21,
    Invalid = 22,
    TooManyFiles = 24,
    TooLarge = 27,
    NoSpace = 28,
    NotSeekable = 29,
}

/// <summary>Ends a call to the host, which then hands the guest this error.</summary>
internal sealed class HostCallException(Errno errno) : Exception(errno.ToString())
{
    public Errno Errno => errno;
}
