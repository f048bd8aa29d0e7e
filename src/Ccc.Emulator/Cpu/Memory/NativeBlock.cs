using System.Runtime.InteropServices;

namespace Ccc.Emulator.Cpu.Memory;

/// <summary>
/// An array outside the managed heap, which never moves and costs nothing until it is touched. Pointers into it
/// are good until its owner is disposed; everything that holds one belongs to the same machine.
/// </summary>
internal sealed unsafe class NativeBlock<T> : IDisposable
    where T : unmanaged
{
    /// <summary>A block of this size or more is one whose size the user chose, and so can do something about.</summary>
    private const uint MiB = 1 << 20;

    /// <exception cref="LoadException">The host will not give that much.</exception>
    public NativeBlock(ulong count = 1, bool zeroed = true)
    {
        var size = checked((nuint)(count * (ulong)sizeof(T)));
        try
        {
            Pointer = (T*)(zeroed ? NativeMemory.AllocZeroed(size) : NativeMemory.Alloc(size));
        }
        catch (OutOfMemoryException) when (size >= MiB)
        {
            throw new LoadException(
                $"the host has no room for {size / MiB} MiB. Give the guest less memory, or raise ulimit -v");
        }
    }

    ~NativeBlock() => NativeMemory.Free(Pointer);

    public T* Pointer { get; private set; }

    public ref T Value => ref *Pointer;

    public void Dispose()
    {
        NativeMemory.Free(Pointer);
        Pointer = null;
        GC.SuppressFinalize(this);
    }
}
