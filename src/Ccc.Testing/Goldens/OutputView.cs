namespace Ccc.Testing.Goldens;

/// <summary>
/// Output as a pattern sees it: the text that it shows, or without that, the bytes as they were sent.
/// </summary>
internal readonly ref struct OutputView(ReadOnlySpan<byte> output, ShownText? shown)
{
    public ReadOnlySpan<byte> Bytes { get; } = shown is null ? output : shown.Bytes;

    /// <summary>How many of these bytes come before an offset in the output.</summary>
    public int IndexAt(int offset) => shown?.IndexAt(offset) ?? offset;

    /// <summary>The offset in the output of the character at an index.</summary>
    public int OffsetOf(int index) => shown?.OffsetOf(index) ?? index;

    /// <summary>The offset in the output just past so many of these bytes.</summary>
    public int OffsetAfter(int count) => shown?.OffsetAfter(count) ?? count;
}
