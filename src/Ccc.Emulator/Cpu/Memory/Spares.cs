namespace Ccc.Emulator.Cpu.Memory;

/// <summary>
/// Blocks that one machine has finished with, kept for the next. A suite makes thousands of short-lived machines,
/// and having the host map and zero their memory afresh would cost more than running them.
/// </summary>
internal sealed class Spares<T>(int capacity)
    where T : unmanaged
{
    private readonly Stack<NativeBlock<T>> _blocks = new();

    public NativeBlock<T>? Take()
    {
        lock (_blocks)
        {
            return _blocks.TryPop(out var block) ? block : null;
        }
    }

    /// <summary>The caller must keep no pointer into the block.</summary>
    public void Give(NativeBlock<T> block)
    {
        lock (_blocks)
        {
            if (_blocks.Count < capacity)
            {
                _blocks.Push(block);
                return;
            }
        }

        block.Dispose();
    }
}
