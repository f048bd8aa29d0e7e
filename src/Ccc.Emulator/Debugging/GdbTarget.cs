using System.Globalization;
using System.Text;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Debugging;

/// <summary>
/// Answers the packets that inspect or change a stopped machine. Reading has no effect on the guest: it goes through
/// the current translation without setting A bits, and reaches RAM only, since reading a device can change it.
/// </summary>
/// <param name="notify">Takes one-line messages for the user.</param>
internal sealed class GdbTarget(Machine machine, HistoryLimits limits, Action<string> notify) : IDisposable
{
    public const string Ok = "OK";
    public const string Malformed = "E16"; // EINVAL
    public const string NoMemory = "E0c"; // ENOMEM

    private const string Unsupported = "";
    private const string ReadOnly = "E1e"; // EROFS
    private const string BadAddress = "E0e"; // EFAULT
    private const string NoRoom = "E1c"; // ENOSPC
    private const string DescriptionQuery = "qXfer:features:read:target.xml:";
    private const string Features = "qXfer:features:read+;vContSupported+;ReverseStep+;ReverseContinue+";
    private const int MaxPoints = 1024;

    private string? _description;

    public RunHistory History { get; private set; } = new(machine, limits);

    public GdbThreads Threads { get; } = new(machine.Harts.Count);

    public MonitorCommands Monitor { get; } = new();

    public List<Point> Points { get; } = [];

    private Machine Machine => History.Shown;

    private Hart Hart => Machine.Harts[Threads.Selected];

    private GdbRegisters Registers => new(Hart);

    public static string Hex(string text) => Convert.ToHexStringLower(Encoding.UTF8.GetBytes(text));

    /// <summary>Follows the run to another machine, with the same breakpoints and a new history.</summary>
    public void MoveTo(Machine next)
    {
        History.Dispose();
        History = new RunHistory(next, limits);
    }

    public void Dispose() => History.Dispose();

    public string Answer(string packet)
    {
        try
        {
            return packet switch
            {
                "g" => string.Concat(Enumerable.Range(0, GdbRegisters.GeneralCount).Select(Registers.Read)),
                ['G', .. var values] => WriteGeneralRegisters(Convert.FromHexString(values)),
                ['p', .. var number] => Registers.Read(Small(number)) ?? Malformed,
                ['P', .. var rest] => WriteRegister(rest.Split('=')),
                ['m', .. var rest] => ReadMemory(rest.Split(',')),
                ['M', .. var rest] => WriteMemory(rest.Split(',', ':')),
                ['Z' or 'z', .. var rest] => ChangePoint(packet[0] == 'Z', rest.Split(',')),
                ['H', var purpose, .. var thread] => Done(() => Threads.Choose(purpose, thread)),
                ['T', .. var thread] => Done(() => Threads.AskIfAlive(thread)),
                _ => Query(packet),
            };
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            return Malformed;
        }
    }

    private string Query(string packet) => packet.Split(':', ',')[0] switch
    {
        "qSupported" => $"PacketSize={PacketChannel.MaxPacketSize:x};{Features}",
        "qXfer" when packet.StartsWith(DescriptionQuery, StringComparison.Ordinal) =>
            ReadDescription(packet[DescriptionQuery.Length..].Split(',')),
        "qAttached" => "1", // so that leaving GDB detaches, and does not kill
        "qC" => $"QC{Threads.Selected + 1}",
        "qfThreadInfo" => $"m{Threads.List}",
        "qsThreadInfo" => "l",
        "qThreadExtraInfo" => Threads.HartOf(Argument(packet)) is { } hart
            ? Hex(GdbThreads.Describe(Machine.Harts[hart]))
            : Malformed,
        "qRcmd" => Hex(Monitor.Run(Encoding.UTF8.GetString(Convert.FromHexString(Argument(packet))), History, Hart)),
        "vCont?" => "vCont;c;C;s;S",
        _ => Unsupported,
    };

    private static string Done(Action action)
    {
        action();
        return Ok;
    }

    private string ReadDescription(string[] fields)
    {
        if (fields is not [var offset, var length])
        {
            return Malformed;
        }

        _description ??= Registers.Describe();
        var rest = _description[Math.Min(Small(offset), _description.Length)..];
        var count = Math.Min(Small(length), PacketChannel.MaxPacketSize - 1);
        return rest.Length > count ? "m" + rest[..count] : "l" + rest;
    }

    private string WriteGeneralRegisters(byte[] values)
    {
        var size = Hart.Isa.Xlen / 8;
        if (values.Length != size * GdbRegisters.GeneralCount)
        {
            return Malformed;
        }

        var id = Hart.Id;
        return Edit(values.Length, edited =>
        {
            for (var number = 0; number < GdbRegisters.GeneralCount; number++)
            {
                new GdbRegisters(edited.Harts[id]).Write(number, values.AsSpan(number * size, size));
            }
        });
    }

    private string WriteRegister(string[] fields)
    {
        if (fields is not [var name, var hex])
        {
            return Malformed;
        }

        var (id, number, value, isWritten) = (Hart.Id, Small(name), Convert.FromHexString(hex), false);
        var reply = Edit(value.Length, edited => isWritten = new GdbRegisters(edited.Harts[id]).Write(number, value));
        return reply != Ok || isWritten ? reply : Malformed;
    }

    /// <summary>The change is made again, to the replica, whenever this moment is repeated.</summary>
    private string Edit(int size, Action<Machine> change)
    {
        if (History.Past is not null)
        {
            notify("the past cannot be changed; go forward to the present first");
            return ReadOnly;
        }

        History.Edit(change, size);
        return Ok;
    }

    // The protocol allows a short answer, so a read that runs into unmapped memory gives what lies before it.
    private string ReadMemory(string[] fields)
    {
        if (fields is not [var address, var length])
        {
            return Malformed;
        }

        var places = Locate(Number(address), Math.Min(Small(length), PacketChannel.MaxPacketSize / 2));
        var bytes = places.Select(place => (byte)Machine.Ram.Load(place, 1)).ToArray();
        return bytes.Length == 0 ? BadAddress : Convert.ToHexStringLower(bytes);
    }

    private string WriteMemory(string[] fields)
    {
        if (fields is not [var address, var length, var hex] || hex.Length != 2L * Small(length))
        {
            return Malformed;
        }

        var bytes = Convert.FromHexString(hex);
        var places = Locate(Number(address), bytes.Length);
        if (places.Count < bytes.Length)
        {
            return BadAddress;
        }

        return Edit(bytes.Length * (1 + sizeof(ulong)), edited =>
        {
            foreach (var (place, value) in places.Zip(bytes))
            {
                edited.Ram.Store(place, 1, value);
                edited.Strict?.Excuse(place);
            }
        });
    }

    /// <summary>The physical address of each byte of a range, as far as it is mapped to RAM.</summary>
    private List<ulong> Locate(ulong address, int length)
    {
        var places = new List<ulong>();
        while (places.Count < length
            && Hart.TryTranslate(address++ & Hart.Isa.AddressMask, out var place)
            && Machine.Ram.Contains(place, 1))
        {
            places.Add(place);
        }

        return places;
    }

    // The protocol wants inserting and removing to be idempotent.
    private string ChangePoint(bool insert, string[] fields)
    {
        if (fields is not [var kind, var address, var length])
        {
            return Malformed;
        }

        var point = new Point(Small(kind), Number(address) & Hart.Isa.AddressMask, Number(length));
        if (point.Kind == 0)
        {
            return Unsupported;
        }

        if (insert && Points.Count == MaxPoints)
        {
            return NoRoom;
        }

        if (!insert)
        {
            Points.Remove(point);
        }
        else if (!Points.Contains(point))
        {
            Points.Add(point);
        }

        return Ok;
    }

    private static string Argument(string packet) => packet.Split(',', 2) is [_, var argument] ? argument : "";

    private static ulong Number(string hex) =>
        ulong.Parse(hex, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);

    private static int Small(string hex) => checked((int)Number(hex));
}
