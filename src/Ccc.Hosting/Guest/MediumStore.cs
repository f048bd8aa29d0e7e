using Ccc.Disk.Storage;
using Ccc.Emulator;

namespace Ccc.Hosting;

/// <summary>Lets the file system code work on a machine's disk.</summary>
internal sealed class MediumStore(Medium medium) : BlockStore
{
    public override long Length => medium.Length;

    public override void Read(long offset, Span<byte> bytes) => medium.Read(offset, bytes);

    public override void Write(long offset, ReadOnlySpan<byte> bytes) => medium.Write(offset, bytes);
}
