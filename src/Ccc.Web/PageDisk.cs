using System.Runtime.InteropServices.JavaScript;
using Ccc.Emulator;

namespace Ccc.Web;

/// <summary>
/// A disk image that stays in JavaScript, and is only read. Few of its blocks are ever asked for, and copying all of
/// it in would slow the start.
/// </summary>
/// <param name="bytes">A Uint8Array.</param>
internal sealed class PageDisk(string name, JSObject bytes) : Medium
{
    public string Name => name;

    public override long Length { get; } = bytes.GetPropertyAsInt32("length");

    public override void Read(long offset, Span<byte> destination)
    {
        CheckRange(offset, destination.Length);
        Page.CopyBytes(bytes, (int)offset, destination);
    }

    public override void Write(long offset, ReadOnlySpan<byte> source) => throw new NotSupportedException();

    /// <summary>Lets the image go. Otherwise it would wait for a collector that cannot see how large it is.</summary>
    public void Release() => bytes.Dispose();
}
