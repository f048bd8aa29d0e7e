using System.Text;

namespace Ccc.Web;

/// <summary>Keeps the start of a trace, as much as a page can show.</summary>
internal sealed class TraceExcerpt : TextWriter
{
    private const int MaxLength = 1 << 20;

    private readonly StringBuilder _text = new();

    public override Encoding Encoding => Encoding.Unicode;

    public override void Write(char value)
    {
        if (_text.Length < MaxLength)
        {
            _text.Append(value);
        }
    }

    public override string ToString() => _text.Length < MaxLength ? _text.ToString() : $"{_text}…";
}
