using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;

namespace Ccc.Terminal.Parsing;

/// <summary>Decodes UTF-8 that arrives a byte at a time. What is ill-formed becomes U+FFFD.</summary>
internal struct Utf8Decoder
{
    private Buffer _pending;
    private int _length;

    public readonly bool IsEmpty => _length == 0;

    /// <summary>Adds a byte. Call <see cref="TryTake"/> until it fails before adding another.</summary>
    public void Add(byte value) => _pending[_length++] = value;

    public bool TryTake(out Rune rune)
    {
        Span<byte> pending = _pending[.._length];
        if (Rune.DecodeFromUtf8(pending, out rune, out var used) == OperationStatus.NeedMoreData)
        {
            return false;
        }

        pending[used..].CopyTo(pending);
        _length -= used;
        return true;
    }

    [InlineArray(4)]
    private struct Buffer
    {
        private byte _first;
    }
}
