using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Debugging;

/// <summary>
/// Ties a machine to a <see cref="Journal"/>, which the <see cref="Recorder"/> writes and a <see cref="Replica"/>
/// reads. It also knows which pages have changed since the machine was last at a checkpoint.
/// </summary>
internal abstract class Tape
{
    public Bookmark Place;

    private readonly bool[] _isDirty;

    protected Tape(Machine machine, Journal journal)
    {
        (Machine, Journal) = (machine, journal);
        machine.Tape = this;

        // A host may send keys from these, in the middle of an instruction. Counting them finds that moment again.
        machine.Output = CountCallback + machine.Output;
        machine.KeyRead = CountCallback + machine.KeyRead;

        // A page is guarded until its first write.
        _isDirty = new bool[machine.Ram.PageCount];
        machine.Ram.Pages.Overwriting += NoteWrite;
        for (var page = 0; page < _isDirty.Length; page++)
        {
            machine.Ram.Pages.Guard(Ram.PageAddress(page));
        }
    }

    public Machine Machine { get; }

    public List<int> DirtyPages { get; } = [];

    /// <summary>The count of instructions at which no page was dirty. Before any, RAM is taken to be empty.</summary>
    public long CleanAt { get; private set; } = -1;

    protected Journal Journal { get; }

    /// <summary>Stands in for a call to the host, whose result may be how much of the buffer it fills.</summary>
    public abstract long Exchange(Span<byte> buffer, bool fills, Func<Span<byte>, long> call);

    /// <summary>The machine is about to do to itself what <paramref name="input"/> would do to another.</summary>
    public virtual void Note(Action<Machine> input, int size = 0)
    {
    }

    public void NoteKeys(ReadOnlySpan<byte> bytes)
    {
        var keys = bytes.ToArray();
        Note(machine => machine.Send(keys), keys.Length);
    }

    /// <summary>The machine is now in the state of a checkpoint.</summary>
    public void Clean()
    {
        foreach (var page in DirtyPages)
        {
            _isDirty[page] = false;
            Machine.Ram.Pages.Guard(Ram.PageAddress(page));
        }

        DirtyPages.Clear();
        CleanAt = Machine.Instructions;
    }

    /// <summary>Leaves the machine as fast as one that was never taped.</summary>
    public void Unplug()
    {
        Machine.Tape = null;
        Machine.Output -= CountCallback;
        Machine.KeyRead -= CountCallback;
        Machine.Ram.Pages.Overwriting -= NoteWrite;
        for (var page = 0; page < _isDirty.Length; page++)
        {
            NoteWrite(Ram.PageAddress(page), length: 0);
        }
    }

    protected virtual void CountCallback(byte value) => Place.Callbacks++;

    private void NoteWrite(ulong physical, int length)
    {
        var page = Ram.PageIndex(physical);
        if (!_isDirty[page])
        {
            _isDirty[page] = true;
            DirtyPages.Add(page);
            Machine.Ram.Pages.Release(physical);
        }
    }
}
