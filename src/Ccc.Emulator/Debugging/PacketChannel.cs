using System.Globalization;
using System.Net.Sockets;
using System.Text;

namespace Ccc.Emulator.Debugging;

/// <summary>
/// The framing of GDB's remote protocol: <c>$payload#checksum</c>, acknowledgements and the interrupt byte. A
/// damaged or oversized packet is answered with "-" and dropped. A broken connection only sets <see cref="IsClosed"/>.
/// </summary>
internal sealed class PacketChannel(Socket socket) : IDisposable
{
    public const int MaxPacketSize = 0x4000;

    /// <summary>What <see cref="Receive"/> gives for Ctrl+C.</summary>
    public const string Interrupt = "\x03";

    private const int ChecksumDigits = 2;

    private readonly byte[] _buffer = new byte[MaxPacketSize];
    private readonly Queue<string> _received = new();
    private readonly StringBuilder _packet = new();
    private bool _inPacket;
    private int? _checksumAt;
    private byte[] _lastSent = [];

    public bool IsClosed { get; private set; }

    /// <summary>The next packet's payload, or null if none is complete after a wait for more bytes.</summary>
    public string? Receive(TimeSpan wait)
    {
        Listen(wait);
        return _received.TryDequeue(out var packet) ? packet : null;
    }

    /// <summary>Whether the debugger has sent something that is still to be received, or has gone.</summary>
    public bool HasNews()
    {
        Listen(TimeSpan.Zero);
        return _received.Count > 0 || IsClosed;
    }

    /// <summary>Sends a payload, which must hold none of the protocol's own characters: $, #, } and *.</summary>
    public void Send(string payload)
    {
        _lastSent = Encoding.Latin1.GetBytes($"${payload}#{Checksum(payload)}");
        Write(_lastSent);
    }

    public void Dispose() => socket.Dispose();

    private void Listen(TimeSpan wait)
    {
        try
        {
            if (_received.Count == 0 && !IsClosed && socket.Poll(wait, SelectMode.SelectRead))
            {
                var count = socket.Receive(_buffer);
                IsClosed = count == 0;
                foreach (var value in _buffer.AsSpan(0, count))
                {
                    Take((char)value);
                }
            }
        }
        catch (SocketException)
        {
            IsClosed = true;
        }
    }

    private void Take(char next)
    {
        if (next == '$')
        {
            (_inPacket, _checksumAt) = (true, null);
            _packet.Clear();
        }
        else if (_inPacket)
        {
            TakeInPacket(next);
        }
        else if (next == Interrupt[0])
        {
            _received.Enqueue(Interrupt);
        }
        else if (next == '-')
        {
            Write(_lastSent);
        }
    }

    private void TakeInPacket(char next)
    {
        if (_checksumAt is not { } end)
        {
            // Past the limit one more character is kept, as the mark of an oversized packet.
            if (next == '#')
            {
                _checksumAt = _packet.Length;
            }
            else if (_packet.Length <= MaxPacketSize)
            {
                _packet.Append(next);
            }
        }
        else if (_packet.Append(next).Length == end + ChecksumDigits)
        {
            _inPacket = false;
            var payload = _packet.ToString(0, end);
            var intact = end <= MaxPacketSize
                && Checksum(payload).Equals(_packet.ToString(end, ChecksumDigits), StringComparison.OrdinalIgnoreCase);
            Write(intact ? "+"u8 : "-"u8);
            if (intact)
            {
                _received.Enqueue(payload);
            }
        }
    }

    private void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            if (!IsClosed)
            {
                socket.Send(bytes);
            }
        }
        catch (SocketException)
        {
            IsClosed = true;
        }
    }

    private static string Checksum(string payload) =>
        ((byte)payload.Sum(value => value)).ToString("x2", CultureInfo.InvariantCulture);
}
