using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ccc.Emulator;

/// <summary>
/// Captures state as bytes, and restores it. Each part of a machine lists its fields once, in a <c>ListState</c> method
/// that serves both directions. Only plain values can be listed, so what is restored shares nothing with its source.
/// The bytes are good for a machine that was built alike, in this process.
/// </summary>
internal sealed class Snapshot
{
    private readonly MemoryStream _bytes;

    private Snapshot(MemoryStream bytes) => _bytes = bytes;

    public bool IsRestoring => !_bytes.CanWrite;

    /// <summary>Changes nothing, so several threads may capture one idle machine.</summary>
    public static byte[] Capture(Action<Snapshot> listState)
    {
        var bytes = new MemoryStream();
        listState(new Snapshot(bytes));
        return bytes.ToArray();
    }

    public static void Restore(byte[] bytes, Action<Snapshot> listState) =>
        listState(new Snapshot(new MemoryStream(bytes, writable: false)));

    public Snapshot Field<T>(ref T field) => RuntimeHelpers.IsReferenceOrContainsReferences<T>()
        ? throw new ArgumentException($"{typeof(T)} holds a reference", nameof(field))
        : Transfer(MemoryMarshal.CreateSpan(ref Unsafe.As<T, byte>(ref field), Unsafe.SizeOf<T>()));

    public Snapshot Items<T>(T[] items)
        where T : unmanaged => Transfer(MemoryMarshal.AsBytes(items.AsSpan()));

    public Snapshot Items<T>(List<T> items)
    {
        var count = items.Count;
        Field(ref count);
        if (IsRestoring)
        {
            CollectionsMarshal.SetCount(items, count);
        }

        foreach (ref var item in CollectionsMarshal.AsSpan(items))
        {
            Field(ref item);
        }

        return this;
    }

    public Snapshot Items(Queue<byte> queue)
    {
        var count = queue.Count;
        Field(ref count);
        if (!IsRestoring)
        {
            return Transfer(queue.ToArray());
        }

        queue.Clear();
        while (queue.Count < count)
        {
            queue.Enqueue((byte)_bytes.ReadByte());
        }

        return this;
    }

    private Snapshot Transfer(Span<byte> value)
    {
        if (IsRestoring)
        {
            _bytes.ReadExactly(value);
        }
        else
        {
            _bytes.Write(value);
        }

        return this;
    }
}
