using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Strict;

/// <summary>What <see cref="CodeWrites"/> knows of one page of RAM.</summary>
internal sealed class WrittenPage(ulong address, int harts)
{
    /// <summary>Whether each store to it is noted.</summary>
    public bool IsWatched;

    /// <summary>Whether a hart has fetched from it since it was last let go.</summary>
    public bool HasRun;
    public int StoresLeft;

    private static readonly byte[] Zeroes = new byte[Page.Size];

    private enum Copy : byte
    {
        None,
        Zeroes,
        Shared,
        Own,
    }

    public ulong Address => address;

    /// <summary>For each hart, the bytes at its last fence.i, or null if none has been written since.</summary>
    public byte[]?[] Before { get; } = new byte[harts][];

    public StoreLog Stores { get; } = new();

    /// <summary>Copies never change, so they can be shared, and most pages are first written while empty.</summary>
    public static byte[] CopyOf(ReadOnlySpan<byte> bytes) => bytes.SequenceEqual(Zeroes) ? Zeroes : bytes.ToArray();

    public void Fence(int hart)
    {
        Before[hart] = null;
        if (Array.TrueForAll(Before, bytes => bytes is null))
        {
            Stores.Clear();
        }
    }

    public void ListState(Snapshot state)
    {
        state.Field(ref IsWatched).Field(ref HasRun).Field(ref StoresLeft);
        Stores.ListState(state);
        byte[]? last = null;
        foreach (ref var bytes in Before.AsSpan())
        {
            var copy = bytes is null ? Copy.None
                : bytes == Zeroes ? Copy.Zeroes
                : bytes == last ? Copy.Shared
                : Copy.Own;
            state.Field(ref copy);
            if (state.IsRestoring)
            {
                bytes = copy switch { Copy.None => null, Copy.Zeroes => Zeroes, Copy.Shared => last, _ => [.. Zeroes] };
            }

            if (copy == Copy.Own)
            {
                state.Items(last = bytes!);
            }
        }
    }
}
