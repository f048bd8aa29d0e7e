using Ccc.Emulator;

namespace Ccc.E2E.Tests.Kernel;

/// <summary>A disk that records every write, and fails the transfers that a test picks.</summary>
internal sealed class WatchedDisk(Medium inner) : Medium
{
    public List<(long Offset, byte[] Bytes)> Writes { get; } = [];

    public int Reads { get; private set; }

    /// <summary>Given how many reads came before this one.</summary>
    public Predicate<int> FailsRead { get; set; } = _ => false;

    /// <summary>Given how many writes have succeeded.</summary>
    public Predicate<int> FailsWrite { get; set; } = _ => false;

    public override long Length => inner.Length;

    public override void Read(long offset, Span<byte> destination)
    {
        if (FailsRead(Reads++))
        {
            throw new IOException("The test failed this read.");
        }

        inner.Read(offset, destination);
    }

    public override void Write(long offset, ReadOnlySpan<byte> source)
    {
        if (FailsWrite(Writes.Count))
        {
            throw new IOException("The test failed this write.");
        }

        Writes.Add((offset, source.ToArray()));
        inner.Write(offset, source);
    }

    /// <summary>Applies the recorded writes to <paramref name="start"/>, yielding a copy after each.</summary>
    public IEnumerable<Medium> StatesFrom(Medium start)
    {
        foreach (var (offset, bytes) in Writes)
        {
            start.Write(offset, bytes);
            yield return start.Clone();
        }
    }
}
