using System.Text;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Loading;

namespace Ccc.Emulator.Devices;

/// <summary>
/// Answers semihosting calls: the operations of "Semihosting for AArch32 and AArch64", which the RISC-V specification
/// adopts. The operation is in a0, and a1 holds its argument or points to a block of them.
/// </summary>
internal sealed class Semihost(Timeline timeline, Ram ram, Power power, HostServices host, BootPlan plan)
    : Device, ISemihost
{
    private const int A0 = 10;
    private const int A1 = 11;
    private const long Failed = -1;
    private const ulong ApplicationExit = 0x20026;

    // Handles 0 to 2 are the console, as on QEMU, and so are those of ":tt", which may not be 0.
    private const int FirstTerminal = 3;
    private const int FirstFeatures = 8;
    private const int Closed = -1;

    /// <summary>How far each handle of the features file has read.</summary>
    private readonly int[] _features = [.. Enumerable.Repeat(Closed, HostServices.FirstFile - FirstFeatures)];

    private Errno _errno;

    private enum Operation : ulong
    {
        Open = 0x01,
        Close = 0x02,
        WriteC = 0x03,
        Write0 = 0x04,
        Write = 0x05,
        Read = 0x06,
        ReadC = 0x07,
        IsError = 0x08,
        IsTty = 0x09,
        Seek = 0x0A,
        FLen = 0x0C,
        TmpNam = 0x0D,
        Remove = 0x0E,
        Rename = 0x0F,
        Clock = 0x10,
        Time = 0x11,
        System = 0x12,
        Errno = 0x13,
        GetCmdline = 0x15,
        HeapInfo = 0x16,
        Exit = 0x18,
        ExitExtended = 0x20,
        Elapsed = 0x30,
        TickFreq = 0x31,
    }

    /// <summary>The magic number, then SH_EXT_EXIT_EXTENDED and SH_EXT_STDOUT_STDERR.</summary>
    private static ReadOnlySpan<byte> Features => "SHFB\x03"u8;

    public override void ListState(Snapshot state) => state.Items(_features).Field(ref _errno);

    public SemihostAnswer Answer(Hart hart)
    {
        var call = new Call(new GuestMemory(ram, hart), hart.GetRegister(A1), hart.Isa.Xlen / 8);
        timeline.EndTurn();
        long? result;
        try
        {
            result = Perform((Operation)hart.GetRegister(A0), call);
        }
        catch (HostCallException error)
        {
            (_errno, result) = (error.Errno, Failed);
        }

        if (result is not { } value)
        {
            return SemihostAnswer.NotYet;
        }

        hart.SetRegister(A0, (ulong)value);
        return SemihostAnswer.Done;
    }

    private static long Descriptor(ulong handle) => handle is >= FirstTerminal and <= FirstTerminal + 2
        ? (long)handle - FirstTerminal
        : (long)handle;

    private static long Succeed(Action work)
    {
        work();
        return 0;
    }

    /// <summary>Returns null if the guest must wait for a key.</summary>
    private long? Perform(Operation operation, Call call) => operation switch
    {
        Operation.Open => Open(call.Path(0, 2), call[1]),
        Operation.Close => Close(call[0]),
        Operation.WriteC => Succeed(() => host.Write(HostServices.StandardError, call.Memory, call.Argument, 1)),
        Operation.Write0 => WriteString(call),
        Operation.Write => Transfer(call, isWrite: true),
        Operation.Read => Transfer(call, isWrite: false),
        Operation.ReadC => host.Console.TakeKey(),
        Operation.IsError => Alu.Signed((long)call[0], 8 * call.Width) < 0 ? 1 : 0,
        Operation.IsTty => IsTerminal(call[0]),
        Operation.Seek => Seek(call[0], Alu.Signed((long)call[1], 8 * call.Width)),
        Operation.FLen => FeaturesAt(call[0]) is null ? host.LengthOf(Descriptor(call[0])) : Features.Length,
        Operation.TmpNam => NameTemporary(call),
        Operation.Remove => Succeed(() => host.Remove(call.Path(0, 1))),
        Operation.Rename => Succeed(() => host.Rename(call.Path(0, 1), call.Path(2, 3))),
        Operation.Clock => timeline.Now / (Machine.InstructionsPerSecond / 100),
        Operation.Time => GoldfishClock.EpochSeconds + (timeline.Now / Machine.InstructionsPerSecond),
        Operation.System => throw new HostCallException(Errno.NotPermitted),
        Operation.Errno => (long)_errno,
        Operation.GetCmdline => GiveCommandLine(call),
        Operation.HeapInfo => DescribeHeap(call),
        Operation.Exit when call.Width == sizeof(uint) => Exit(call.Argument, 0),
        Operation.Exit or Operation.ExitExtended => Exit(call[0], call[1]),
        Operation.Elapsed => Succeed(() => call.Memory.Store(call.Argument, sizeof(ulong), (ulong)timeline.Now)),
        Operation.TickFreq => Machine.InstructionsPerSecond,
        _ => throw new HostCallException(Errno.Invalid),
    };

    // The modes are r, w and a, four of each: plain, with b, with + and with both.
    private long Open(byte[] path, ulong mode)
    {
        var (letter, isUpdate) = (mode / 4, (mode & 2) != 0);
        var flags = letter switch
        {
            0 => default,
            1 => OpenFlags.Create | OpenFlags.Truncate,
            2 => OpenFlags.Create | OpenFlags.Append,
            _ => throw new HostCallException(Errno.Invalid),
        };
        flags |= isUpdate ? OpenFlags.ReadWrite : letter > 0 ? OpenFlags.WriteOnly : default;
        if (":tt"u8.SequenceEqual(path))
        {
            return FirstTerminal + (long)letter;
        }

        if (!":semihosting-features"u8.SequenceEqual(path))
        {
            return host.Open(path, flags);
        }

        var free = Array.IndexOf(_features, Closed);
        if (flags != default || free < 0)
        {
            throw new HostCallException(free < 0 ? Errno.TooManyFiles : Errno.AccessDenied);
        }

        _features[free] = 0;
        return FirstFeatures + free;
    }

    private int? FeaturesAt(ulong handle) =>
        handle - FirstFeatures < (ulong)_features.Length && _features[handle - FirstFeatures] != Closed
            ? (int)handle - FirstFeatures
            : null;

    private long Close(ulong handle) => FeaturesAt(handle) is { } index
        ? Succeed(() => _features[index] = Closed)
        : Succeed(() => host.Close(Descriptor(handle)));

    private long Seek(ulong handle, long position) => FeaturesAt(handle) is { } index
        ? Succeed(() => _features[index] = (int)Math.Clamp(position, 0, Features.Length))
        : Succeed(() => host.Seek(Descriptor(handle), position));

    private long IsTerminal(ulong handle)
    {
        var isConsole = HostServices.IsConsole(Descriptor(handle));

        // This fails for a handle that is not open.
        _ = isConsole || FeaturesAt(handle) is not null ? 0 : host.PositionOf(Descriptor(handle));
        return isConsole ? 1 : 0;
    }

    /// <summary>Returns the number of bytes that did not move, which after an error is all of them.</summary>
    private long? Transfer(Call call, bool isWrite)
    {
        var (handle, buffer, length) = (call[0], call[1], call[2]);
        try
        {
            if (isWrite)
            {
                return Succeed(() => host.Write(Descriptor(handle), call.Memory, buffer, length));
            }

            if (FeaturesAt(handle) is not { } index)
            {
                return (long)length - host.Read(Descriptor(handle), call.Memory, buffer, length);
            }

            var count = (int)Math.Min(length, (ulong)(Features.Length - _features[index]));
            call.Memory.Write(buffer, Features.Slice(_features[index], count));
            _features[index] += count;
            return (long)length - count;
        }
        catch (HostCallException error)
        {
            _errno = error.Errno;
            return (long)length;
        }
    }

    private long WriteString(Call call)
    {
        var length = host.MeasureString(call.Memory, call.Argument);
        host.Write(HostServices.StandardError, call.Memory, call.Argument, length);
        return 0;
    }

    private static long NameTemporary(Call call)
    {
        var name = Encoding.ASCII.GetBytes($"tmp{call[1]}.tmp\0");
        var isPossible = call[1] <= byte.MaxValue && (ulong)name.Length <= call[2];
        call.Memory.Write(call[0], isPossible ? name : throw new HostCallException(Errno.Invalid));
        return 0;
    }

    private long GiveCommandLine(Call call)
    {
        var bytes = Encoding.UTF8.GetBytes(plan.CommandLine + '\0');
        call.Memory.Write(call[0], (ulong)bytes.Length <= call[1] ? bytes : throw new HostCallException(Errno.Invalid));
        call.Store(call.Argument, 1, (ulong)bytes.Length - 1);
        return 0;
    }

    // The heap grows up and the stack down, in the same stretch of RAM.
    private long DescribeHeap(Call call)
    {
        var (block, (start, size)) = (call[0], plan.FreeRam());
        ulong[] fields = [start, start + size, start + size, start];
        for (var index = 0; index < fields.Length; index++)
        {
            call.Store(block, index, fields[index]);
        }

        return 0;
    }

    private long Exit(ulong reason, ulong code) => Succeed(() => power.Halt(reason == ApplicationExit ? (int)code : 1));

    /// <summary>The argument of a call, and the fields of the block that it points to.</summary>
    private readonly record struct Call(GuestMemory Memory, ulong Argument, int Width)
    {
        public ulong this[int field] => Memory.Load(Argument + (ulong)(field * Width), Width);

        public byte[] Path(int address, int length) => HostServices.ReadPath(Memory, this[address], this[length]);

        public void Store(ulong block, int field, ulong value) =>
            Memory.Store(block + (ulong)(field * Width), Width, value);
    }
}
