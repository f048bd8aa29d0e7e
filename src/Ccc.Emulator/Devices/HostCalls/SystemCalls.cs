using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices;

/// <summary>
/// The system calls that a guest can make through HTIF, with Linux's numbers, as Spike's front end has them. A request
/// is a block of doublewords in RAM: the number, then the arguments. The result, or minus an error, replaces the first.
/// </summary>
internal sealed class SystemCalls(Ram ram, Power power, HostServices host)
{
    public const int RequestSize = 8 * sizeof(ulong);

    private const long NotImplemented = 38;
    private const long CurrentFolder = -100;

    private enum Number : ulong
    {
        UnlinkAt = 35,
        RenameAt = 38,
        OpenAt = 56,
        Close = 57,
        LSeek = 62,
        Read = 63,
        Write = 64,
        PRead = 67,
        PWrite = 68,
        Exit = 93,
    }

    private GuestMemory Memory => new(ram);

    /// <summary>Carries out the request at an address in RAM, unless it must wait for a key.</summary>
    public bool TryPerform(ulong request)
    {
        long? result;
        try
        {
            result = Perform((Number)ram.Load(request, sizeof(ulong)), Argument);
        }
        catch (HostCallException error)
        {
            result = -(long)error.Errno;
        }

        if (result is { } value)
        {
            ram.Store(request, sizeof(ulong), (ulong)value);
        }

        return result is not null;

        long Argument(int index) => (long)ram.Load(request + (ulong)((1 + index) * sizeof(ulong)), sizeof(ulong));
    }

    private long? Perform(Number number, Func<int, long> argument)
    {
        var descriptor = argument(0);
        switch (number)
        {
            case Number.Read:
                return host.Read(descriptor, Memory, (ulong)argument(1), (ulong)argument(2));
            case Number.Write:
                host.Write(descriptor, Memory, (ulong)argument(1), (ulong)argument(2));
                return argument(2);
            case Number.PRead or Number.PWrite:
                var position = host.PositionOf(descriptor);
                host.Seek(descriptor, argument(3));
                try
                {
                    return Perform(number == Number.PRead ? Number.Read : Number.Write, argument);
                }
                finally
                {
                    host.Seek(descriptor, position);
                }

            case Number.LSeek:
                host.Seek(descriptor, Origin(descriptor, whence: argument(2)) + argument(1));
                return host.PositionOf(descriptor);
            case Number.OpenAt:
                return host.Open(PathAt(argument, 0), (OpenFlags)argument(3));
            case Number.Close:
                host.Close(descriptor);
                return 0;
            case Number.UnlinkAt:
                host.Remove(PathAt(argument, 0));
                return 0;
            case Number.RenameAt:
                host.Rename(PathAt(argument, 0), PathAt(argument, 3));
                return 0;
            case Number.Exit:
                power.Halt((int)argument(0));
                return 0;
            default:
                return -NotImplemented;
        }
    }

    private long Origin(long descriptor, long whence) => whence switch
    {
        0 => 0,
        1 => host.PositionOf(descriptor),
        2 => host.LengthOf(descriptor),
        _ => throw new HostCallException(Errno.Invalid),
    };

    /// <summary>A path takes three arguments: a folder, an address, and a length that counts the final NUL.</summary>
    private byte[] PathAt(Func<int, long> argument, int first) => (int)argument(first) == CurrentFolder
        ? HostServices.ReadPath(Memory, (ulong)argument(first + 1), (ulong)argument(first + 2) - 1)
        : throw new HostCallException(Errno.BadHandle);
}
