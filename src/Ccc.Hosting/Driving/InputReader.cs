namespace Ccc.Hosting;

/// <summary>Reads a stream with a limit on the wait. It reads only when asked, so it holds one chunk at most.</summary>
internal sealed class InputReader(Stream stream)
{
    private readonly byte[] _buffer = new byte[16 << 10];
    private Thread? _reader;
    private int _length;

    public bool HasEnded { get; private set; }

    /// <summary>The next bytes, good until the next call. There are none after a timeout and at the end.</summary>
    public ArraySegment<byte> Read(TimeSpan wait)
    {
        if (HasEnded)
        {
            return ArraySegment<byte>.Empty;
        }

        if (_reader is null && (stream.CanSeek || wait == Timeout.InfiniteTimeSpan))
        {
            Fill();
        }
        else
        {
            if (_reader is null)
            {
                _reader = new Thread(Fill) { IsBackground = true };
                _reader.Start();
            }

            if (!_reader.Join(wait))
            {
                return ArraySegment<byte>.Empty;
            }

            _reader = null;
        }

        HasEnded = _length == 0;
        return new ArraySegment<byte>(_buffer, 0, _length);
    }

    private void Fill()
    {
        try
        {
            _length = stream.Read(_buffer);
        }
        catch (IOException)
        {
            // A closed descriptor or a terminal that has hung up is the end of the input too.
            _length = 0;
        }
    }
}
