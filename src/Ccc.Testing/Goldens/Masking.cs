using System.Runtime.InteropServices;
using System.Text;

namespace Ccc.Testing.Goldens;

/// <summary>A <c>mask</c> step: a golden shows <see cref="Token"/> in place of each match within a line.</summary>
internal sealed record Mask(Pattern.RegexPattern Pattern, string Name)
{
    public string Token => $"<{Name}>";
}

/// <summary>
/// Spells some output with its masks in place. Where the guest itself prints a mask's token, that gets an escaped
/// bracket, so it cannot pass for a match. A run with no mask is spelled by <see cref="Escapes"/> alone.
/// </summary>
internal sealed class Masking
{
    private readonly byte[][] _tokens;
    private readonly List<(int Start, int End, Mask Mask)> _matches = [];
    private int _next;

    /// <param name="output">All of the output.</param>
    /// <param name="masks">All the masks of the run, each with the offset from which it acts.</param>
    public Masking(ReadOnlySpan<byte> output, IReadOnlyList<(int From, Mask Mask)> masks)
    {
        _tokens = [.. masks.Select(each => Encoding.ASCII.GetBytes(each.Mask.Token))];
        for (int start = 0, length; masks.Count > 0 && start < output.Length; start += length)
        {
            var piece = output[start..Math.Min(output.Length, start + Limits.MaskedLineBytes)];
            var lineFeed = piece.IndexOf((byte)'\n');
            length = lineFeed < 0 ? piece.Length : lineFeed + 1;
            FindInLine(lineFeed < 0 ? piece : piece[..lineFeed], start, masks);
        }
    }

    /// <summary>Spells one line of text, such as a row of a screen.</summary>
    public static string Line(string text, IReadOnlyList<(int From, Mask Mask)> masks)
    {
        var bytes = Encoding.UTF8.GetBytes(text);
        var masking = new Masking(bytes, masks);
        var spelled = new StringBuilder();
        for (int offset = 0, length; offset < bytes.Length; offset += length)
        {
            var escape = masking.First(bytes.AsSpan(offset), offset, out length);
            spelled.Append(escape ?? Encoding.UTF8.GetString(bytes, offset, length));
        }

        return spelled.ToString();
    }

    /// <summary>As <see cref="Escapes.First"/>, for the rest of a line at an offset. Offsets only go up.</summary>
    public string? First(ReadOnlySpan<byte> rest, int offset, out int length)
    {
        while (_next < _matches.Count && _matches[_next].End <= offset)
        {
            _next++;
        }

        if (_next < _matches.Count && _matches[_next].Start <= offset)
        {
            length = Math.Min(_matches[_next].End - offset, rest.Length);
            return _matches[_next].Mask.Token;
        }

        foreach (var token in rest[0] == '<' ? _tokens : [])
        {
            if (rest.StartsWith(token))
            {
                length = 1;
                return Escapes.Byte(rest[0]);
            }
        }

        return Escapes.First(rest, out length);
    }

    // Where two masks overlap, the one that was written first has the match.
    private void FindInLine(ReadOnlySpan<byte> line, int offset, IReadOnlyList<(int From, Mask Mask)> masks)
    {
        var first = _matches.Count;
        var shown = ShownText.Of(line);
        Span<bool> taken = [];
        foreach (var (from, mask) in masks)
        {
            var view = new OutputView(line, mask.Pattern.IsRaw ? null : shown);
            foreach (var match in from < offset + line.Length ? mask.Pattern.FindAll(view.Bytes) : [])
            {
                var (start, end) = (view.OffsetOf(match.Start), view.OffsetAfter(match.End));
                taken = taken.IsEmpty ? new bool[line.Length] : taken;
                if (offset + start >= from && !taken[start..end].Contains(true))
                {
                    taken[start..end].Fill(true);
                    _matches.Add((offset + start, offset + end, mask));
                }
            }
        }

        CollectionsMarshal.AsSpan(_matches)[first..]
            .Sort((one, other) => one.Start.CompareTo(other.Start));
    }
}
