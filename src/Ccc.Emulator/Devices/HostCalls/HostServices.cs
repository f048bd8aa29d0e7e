using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Devices;

/// <summary>
/// What semihosting and HTIF both offer: the console and the files of one folder, by descriptor. Each byte that moves
/// takes an instruction's time, so a timeout bounds what a guest can ask of the host.
/// </summary>
internal sealed class HostServices(
    Timeline timeline, Ram ram, SerialConsole console, Outside outside, HostFolder? folder) : Device
{
    public const int StandardInput = 0;
    public const int StandardError = 2;

    /// <summary>Semihosting has handles of its own below this.</summary>
    public const int FirstFile = 16;

    private bool _lackedFolder;

    public SerialConsole Console => console;

    private HostFolder Files => folder ?? throw new HostCallException(Errno.BadHandle);

    private HostFolder Folder
    {
        get
        {
            _lackedFolder |= folder is null;
            return folder ?? throw new HostCallException(Errno.AccessDenied);
        }
    }

    public static bool IsConsole(long descriptor) => descriptor is >= StandardInput and <= StandardError;

    public static byte[] ReadPath(GuestMemory memory, ulong address, ulong length) => length <= HostFolder.LongestPath
        ? memory.Read(address, (int)length)
        : throw new HostCallException(Errno.Invalid);

    public override string? Advice(bool hasFailed) => hasFailed && _lackedFolder
        ? "the guest asked for a file of the host. Give it a folder with the setting host-files"
        : null;

    public override void ListState(Snapshot state) => state.Field(ref _lackedFolder);

    public long Open(byte[] path, OpenFlags flags) => FirstFile + outside.Ask(() => Folder.Open(path, flags));

    public void Remove(byte[] path) => outside.Do(() => Folder.Remove(path));

    public void Rename(byte[] from, byte[] to) => outside.Do(() => Folder.Rename(from, to));

    public void Close(long descriptor)
    {
        if (!IsConsole(descriptor))
        {
            outside.Do(() => Files.Close(descriptor - FirstFile));
        }
    }

    public long LengthOf(long descriptor) => outside.Ask(() => Seekable(descriptor).LengthOf(descriptor - FirstFile));

    public long PositionOf(long descriptor) =>
        outside.Ask(() => Seekable(descriptor).PositionOf(descriptor - FirstFile));

    public void Seek(long descriptor, long position) =>
        outside.Do(() => Seekable(descriptor).Seek(descriptor - FirstFile, position));

    /// <summary>Returns how many bytes were read, or null if the guest must wait for a key.</summary>
    public long? Read(long descriptor, GuestMemory memory, ulong address, ulong length)
    {
        if (IsConsole(descriptor) && length > 0)
        {
            var place = memory.Locate(address, 1)[0].Address;
            if (console.TakeKey() is not { } key)
            {
                return null;
            }

            ram.Write(place, [key]);
            return 1;
        }

        var total = 0L;
        foreach (var piece in Prepare(memory, address, length))
        {
            var buffer = new byte[piece.Length];
            var count = outside.Read(buffer, _ => Files.Read(descriptor - FirstFile, buffer));
            ram.Write(piece.Address, buffer.AsSpan(0, count));
            total += count;
        }

        return total;
    }

    public void Write(long descriptor, GuestMemory memory, ulong address, ulong length)
    {
        // A write past the end of a file fills the gap with zeros.
        var gap = IsConsole(descriptor) ? 0 : PositionOf(descriptor) - LengthOf(descriptor);
        Charge(gap is > 0 and <= HostFolder.MostBytes ? gap : 0);
        foreach (var piece in Prepare(memory, address, length))
        {
            var bytes = ram.View(piece.Address, piece.Length).ToArray();
            if (IsConsole(descriptor))
            {
                Array.ForEach(bytes, console.Print);
            }
            else
            {
                outside.Do(() => Files.Write(descriptor - FirstFile, bytes));
            }
        }
    }

    /// <summary>
    /// The length of a string that ends in NUL. Page tables can make one seem longer than all of RAM.
    /// </summary>
    public ulong MeasureString(GuestMemory memory, ulong address)
    {
        for (var length = 0UL; length < ram.Size;)
        {
            var bytes = memory.Read(address + length, Page.Portion(address + length, Page.Size));
            if (Array.IndexOf(bytes, (byte)0) is >= 0 and var end)
            {
                return length + (ulong)end;
            }

            length += (ulong)bytes.Length;
            Charge(bytes.Length);
        }

        throw new HostCallException(Errno.BadAddress);
    }

    // The time is taken first, since a call that fails has cost the host as much.
    private List<(ulong Address, int Length)> Prepare(GuestMemory memory, ulong address, ulong length)
    {
        Charge(length <= ram.Size ? (long)length : 0);
        return memory.Locate(address, length);
    }

    private void Charge(long bytes)
    {
        timeline.EndTurn();
        timeline.Sleep(bytes);
    }

    private HostFolder Seekable(long descriptor) =>
        IsConsole(descriptor) ? throw new HostCallException(Errno.NotSeekable) : Files;
}
