using System.Globalization;

namespace Ccc.Emulator.Debugging;

/// <summary>
/// Answers the packets that inspect or change a stopped machine. Reading has no effect on the guest: it goes through
/// the current translation without setting A bits, and reaches RAM only, since reading a device can change it.
/// </summary>
internal sealed class GdbTarget
{
    public const string Ok = "OK";
    public const string Malformed = "E16"; // EINVAL

    private const string Unsupported = "";
    private const string BadAddress = "E0e"; // EFAULT
    private const string NoRoom = "E1c"; // ENOSPC
    private const string DescriptionQuery = "qXfer:features:read:target.xml:";
    private const int MaxPoints = 1024;

    private readonly List<Point> _points = [];
    private GdbRegisters _registers;
    private string? _description;

    public GdbTarget(Machine machine)
    {
        Machine = machine;
        Breakpoints = new Breakpoints(_points);
        _registers = new GdbRegisters(machine.Hart);
    }

    public Machine Machine { get; private set; }

    public Breakpoints Breakpoints { get; private set; }

    /// <summary>Follows the run to another machine, with the same breakpoints.</summary>
    public void MoveTo(Machine machine)
    {
        Machine.StopObserving(Breakpoints);
        Machine = machine;
        Breakpoints = new Breakpoints(_points);
        _registers = new GdbRegisters(machine.Hart);
        ApplyPoints();
    }

    public void RemoveAllPoints()
    {
        _points.Clear();
        ApplyPoints();
    }

    public string Answer(string packet)
    {
        try
        {
            return packet switch
            {
                "g" => string.Concat(Enumerable.Range(0, GdbRegisters.GeneralCount).Select(_registers.Read)),
                ['G', .. var values] => WriteGeneralRegisters(Convert.FromHexString(values)),
                ['p', .. var number] => _registers.Read(Small(number)) ?? Malformed,
                ['P', .. var rest] => WriteRegister(rest.Split('=')),
                ['m', .. var rest] => ReadMemory(rest.Split(',')),
                ['M', .. var rest] => WriteMemory(rest.Split(',', ':')),
                ['Z' or 'z', .. var rest] => ChangePoint(packet[0] == 'Z', rest.Split(',')),
                ['H' or 'T', ..] => Ok, // the only thread is always selected and alive
                _ => Query(packet),
            };
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            return Malformed;
        }
    }

    private string Query(string packet) => packet.Split(':')[0] switch
    {
        "qSupported" => $"PacketSize={PacketChannel.MaxPacketSize:x};qXfer:features:read+;vContSupported+",
        "qXfer" when packet.StartsWith(DescriptionQuery, StringComparison.Ordinal) =>
            ReadDescription(packet[DescriptionQuery.Length..].Split(',')),
        "qAttached" => "1", // so that leaving GDB detaches, and does not kill
        "qC" => "QC1",
        "qfThreadInfo" => "m1",
        "qsThreadInfo" => "l",
        "vCont?" => "vCont;c;C;s;S",
        _ => Unsupported,
    };

    private string ReadDescription(string[] fields)
    {
        if (fields is not [var offset, var length])
        {
            return Malformed;
        }

        _description ??= _registers.Describe();
        var rest = _description[Math.Min(Small(offset), _description.Length)..];
        var count = Math.Min(Small(length), PacketChannel.MaxPacketSize - 1);
        return rest.Length > count ? "m" + rest[..count] : "l" + rest;
    }

    private string WriteGeneralRegisters(byte[] values)
    {
        var size = Machine.Hart.Isa.Xlen / 8;
        if (values.Length != size * GdbRegisters.GeneralCount)
        {
            return Malformed;
        }

        for (var number = 0; number < GdbRegisters.GeneralCount; number++)
        {
            _registers.Write(number, values.AsSpan(number * size, size));
        }

        return Ok;
    }

    private string WriteRegister(string[] fields) =>
        fields is [var number, var value] && _registers.Write(Small(number), Convert.FromHexString(value))
            ? Ok
            : Malformed;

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

        foreach (var (place, value) in places.Zip(bytes))
        {
            Machine.Ram.Store(place, 1, value);
            Machine.Strict?.Excuse(place);
        }

        return Ok;
    }

    /// <summary>The physical address of each byte of a range, as far as it is mapped to RAM.</summary>
    private List<ulong> Locate(ulong address, int length)
    {
        var places = new List<ulong>();
        while (places.Count < length
            && Machine.Hart.TryTranslate(address++ & Machine.Hart.Isa.AddressMask, out var place)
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

        var point = new Point(Small(kind), Number(address) & Machine.Hart.Isa.AddressMask, Number(length));
        if (point.Kind == 0)
        {
            return Unsupported;
        }

        if (insert && _points.Count == MaxPoints)
        {
            return NoRoom;
        }

        if (!insert)
        {
            _points.Remove(point);
        }
        else if (!_points.Contains(point))
        {
            _points.Add(point);
        }

        ApplyPoints();
        return Ok;
    }

    private void ApplyPoints()
    {
        Machine.StopObserving(Breakpoints);
        if (_points.Count > 0)
        {
            Machine.Observe(Breakpoints);
        }
    }

    private static ulong Number(string hex) =>
        ulong.Parse(hex, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);

    private static int Small(string hex) => checked((int)Number(hex));
}
