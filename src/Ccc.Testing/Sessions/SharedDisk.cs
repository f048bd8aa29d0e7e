namespace Ccc.Testing.Sessions;

/// <summary>Clones of a disk read its image file, so the file stays open until the last of them is done.</summary>
internal sealed class SharedDisk(IDisposable? original)
{
    private int _users = 1;

    public SharedDisk Share()
    {
        Interlocked.Increment(ref _users);
        return this;
    }

    public void Release()
    {
        if (Interlocked.Decrement(ref _users) == 0)
        {
            original?.Dispose();
        }
    }
}
