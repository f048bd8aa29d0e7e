namespace Ccc.Emulator.Cpu;

/// <summary>A machine's observers, with what they ask for gathered, so that a run pays for nothing else.</summary>
internal sealed class Observers
{
    private Observer[] _ofMemory = [];

    public Observer[] All { get; private set; } = [];

    public bool WatchInstructions { get; private set; }

    public bool WatchMemory => _ofMemory.Length > 0;

    public WatchedRange? WatchedStores { get; private set; }

    /// <inheritdoc cref="Machine.StopsSlice"/>
    public Func<Hart, bool>? StopsSlice { get; set; }

    public void Add(Observer observer) => Set([.. All, observer]);

    public void Remove(Observer observer) => Set(Array.FindAll(All, other => other != observer));

    public bool WatchPage(ulong address, WatchKind kind)
    {
        var watched = false;
        foreach (var observer in _ofMemory)
        {
            watched |= observer.WatchesPage(address, kind);
        }

        return watched;
    }

    public bool StopAccess(Hart hart, ulong address, int size, WatchKind kind)
    {
        var stops = false;
        foreach (var observer in _ofMemory)
        {
            stops |= observer.StopsAccess(hart, address, size, kind);
        }

        return stops;
    }

    public void NoteReturn(Hart hart, ulong pc)
    {
        foreach (var observer in All)
        {
            observer.TrapReturned(hart, pc);
        }
    }

    private void Set(Observer[] all)
    {
        All = all;
        _ofMemory = Array.FindAll(all, observer => observer.WatchesMemory);
        WatchedStores = Array.Find(_ofMemory, observer => observer.WatchedStores is not null)?.WatchedStores;
        WatchInstructions = Array.Exists(all, observer => observer.WatchesInstructions);
    }
}
