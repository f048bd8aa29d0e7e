using System.Text;

namespace Ccc.Cli.Platform;

/// <summary>Makes a console read and write UTF-8, as a Unix terminal does. A character may come in parts.</summary>
internal sealed class ConsoleStream(Standard which, IWideConsole console) : StandardStream(which)
{
    private const int ChunkLength = 4096;
    private const char ControlZ = '\x1A';

    private readonly Encoder _encoder = Encoding.UTF8.GetEncoder();
    private readonly Decoder _decoder = Encoding.UTF8.GetDecoder();
    private readonly char[] _text = new char[ChunkLength];
    private readonly byte[] _bytes = new byte[Encoding.UTF8.GetMaxByteCount(ChunkLength)];
    private Memory<byte> _unread;

    public override int Read(Span<byte> buffer)
    {
        while (_unread.IsEmpty)
        {
            var typed = _text.AsSpan(0, console.Read(_text));

            // A line that begins with Ctrl+Z is how a person ends the input. In raw mode it is a key like any other.
            if (typed.IsEmpty || (typed[0] == ControlZ && console.EditsLines))
            {
                return 0;
            }

            _unread = _bytes.AsMemory(0, _encoder.GetBytes(typed, _bytes, flush: false));
        }

        var count = Math.Min(buffer.Length, _unread.Length);
        _unread.Span[..count].CopyTo(buffer);
        _unread = _unread[count..];
        return count;
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            _decoder.Convert(buffer, _text, flush: false, out var used, out var length, out _);
            console.Write(_text.AsSpan(0, length));
            buffer = buffer[used..];
        }
    }
}
