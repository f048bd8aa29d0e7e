using System.Runtime.ExceptionServices;
using Ccc.Emulator;
using Ccc.Emulator.Scheduling;

namespace Ccc.Testing.Scripts;

/// <summary>
/// Keeps the machines in which <c>from</c> scripts end, so that each is run once and then cloned. Tests on many
/// threads may share it. Only the most recently used few are kept, so memory does not grow with the suite.
/// </summary>
internal sealed class SnapshotCache : IDisposable
{
    private const int Capacity = 16;

    private readonly OrderedDictionary<string, Snapshot> _snapshots = [];

    /// <param name="chain">The script and those that it starts from.</param>
    /// <param name="engine">The engine that it runs on.</param>
    /// <param name="seed">The schedule that the clone is to go on under, if not the same.</param>
    /// <param name="run">Runs it, if that has not been done yet.</param>
    public Session Clone(IEnumerable<Script> chain, EngineKind engine, Seed? seed, Func<Session> run)
    {
        var sources = chain.Select(script => $"{Path.GetFullPath(script.Name)}\0{script.Text}");
        var key = $"{engine}\0{string.Join('\0', sources)}";
        var snapshot = Borrow(key);
        try
        {
            return snapshot.Clone(seed, run);
        }
        finally
        {
            lock (_snapshots)
            {
                snapshot.Borrowers--;
            }
        }
    }

    public void Dispose()
    {
        foreach (var snapshot in _snapshots.Values)
        {
            snapshot.Dispose();
        }
    }

    private Snapshot Borrow(string key)
    {
        lock (_snapshots)
        {
            _snapshots.Remove(key, out var snapshot);
            snapshot ??= new Snapshot();
            snapshot.Borrowers++;
            _snapshots.Add(key, snapshot);
            while (_snapshots.Count > Capacity && _snapshots.GetAt(0).Value is { Borrowers: 0 } oldest)
            {
                oldest.Dispose();
                _snapshots.RemoveAt(0);
            }

            return snapshot;
        }
    }

    private sealed class Snapshot : IDisposable
    {
        private readonly Lock _gate = new();
        private Session? _session;
        private ExceptionDispatchInfo? _failure;

        public int Borrowers { get; set; }

        public Session Clone(Seed? seed, Func<Session> run)
        {
            lock (_gate)
            {
                _failure?.Throw();
                try
                {
                    _session ??= run();
                }
                catch (SessionException error)
                {
                    // A boot that times out is slow, and would end the same way again.
                    _failure = ExceptionDispatchInfo.Capture(error);
                    throw;
                }

                return _session.Clone(seed);
            }
        }

        public void Dispose() => _session?.Dispose();
    }
}
