using System.Text;

namespace Ccc.Cli.Running;

/// <summary>
/// Carries the UART's bytes to standard output and the trace to standard error, in batches and in order.
/// </summary>
internal sealed class GuestOutput(Host host, bool trace)
{
    private const int BufferSize = 16 << 10;

    /// <summary>
    /// Undoes what a full-screen program may have left: the alternate screen, a scroll region, colours, line drawing,
    /// insert mode, no wrapping and a hidden cursor.
    /// </summary>
    private const string ResetModes = "\e[?1047l\e7\e[r\e8\e[m\e(B\x0F\e[4l\e[?7h\e[?25h";

    private readonly byte[] _buffer = new byte[BufferSize];
    private int _length;
    private bool _sawEscape;
    private bool _isMidLine;

    public TextWriter? Trace { get; } =
        trace ? new StreamWriter(host.ErrorStream, new UTF8Encoding(), BufferSize) { NewLine = "\n" } : null;

    /// <summary>A log that is flushed along with the output.</summary>
    public TextWriter? Log { get; init; }

    public void Write(byte value)
    {
        _buffer[_length++] = value;
        _sawEscape |= value == '\e';
        _isMidLine = value != '\n';
        if (_length == BufferSize || Trace is not null)
        {
            Flush();
        }
    }

    public void Flush()
    {
        Trace?.Flush();
        Log?.Flush();
        if (_length is > 0 and var length)
        {
            _length = 0;
            host.Output.Write(_buffer, 0, length);
        }
    }

    /// <summary>
    /// Leaves a terminal fit for the user's shell. Standard output is the guest's alone, so not through that.
    /// </summary>
    public void TidyTerminal(bool hasHalted)
    {
        if (host.OutputIsTerminal && host.ErrorIsTerminal)
        {
            // A program that was cut short may have left the cursor in the middle of its picture.
            var eraseBelow = _sawEscape && !hasHalted ? "\e[J" : "";
            host.Error.Write((_sawEscape ? ResetModes : "") + (_isMidLine ? "\n" : "") + eraseBelow);
            (_sawEscape, _isMidLine) = (false, false);
        }
    }
}
