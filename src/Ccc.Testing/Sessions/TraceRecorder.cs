using System.Text;
using Ccc.Testing.Goldens;

namespace Ccc.Testing.Sessions;

/// <summary>Receives the machine's trace and keeps it, line by line, in a transcript.</summary>
internal sealed class TraceRecorder(Transcript transcript) : TextWriter
{
    private readonly StringBuilder _line = new();

    public override Encoding Encoding => Encoding.UTF8;

    public override void Write(char value)
    {
        if (value == '\n')
        {
            transcript.AddTrace(_line.ToString());
            _line.Clear();
        }
        else if (value != '\r')
        {
            _line.Append(value);
        }
    }
}
