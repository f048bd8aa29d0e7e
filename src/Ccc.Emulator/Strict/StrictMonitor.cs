using Ccc.Emulator.Cpu;
using Ccc.Emulator.Devices;

namespace Ccc.Emulator.Strict;

/// <summary>
/// The machine's side of the <c>strict</c> setting: it sees who writes page tables and code, and keeps the verdict.
/// The guest runs exactly as it would without it, until it is stopped. It is a device so that a machine with a deadline
/// is not taken for stuck. That deadline is no event, since events have a say in when keys come.
/// </summary>
internal sealed class StrictMonitor : Device
{
    /// <summary>
    /// How long after a store other harts have to fence. No hart can fence for another, so even a correct shootdown
    /// leaves a moment in which they use what is stale.
    /// </summary>
    public const long ShootdownTime = Machine.InstructionsPerSecond / 10;

    private readonly Timeline _timeline;
    private readonly Ram _ram;
    private readonly HartMonitor[] _harts;
    private Finding? _finding;

    // Null while the write is one that is nobody's fault.
    private Site? _writer = new Site(Site.Device, 0, 0);

    public StrictMonitor(StrictChecks checks, Timeline timeline, Ram ram, IReadOnlyList<Hart> harts)
    {
        (Checks, _timeline, _ram) = (checks, timeline, ram);
        Tables = new TableWrites(ram, harts[0].Isa.Xlen);
        Code = checks.HasFlag(StrictChecks.Icache) ? new CodeWrites(ram, harts) : null;
        _harts = [.. harts.Select(hart => hart.Mmu.Strict = new HartMonitor(this, hart, ram))];
        ram.Pages.Overwriting += NoteWrite;
    }

    public StrictChecks Checks { get; }

    public TableWrites Tables { get; }

    public CodeWrites? Code { get; }

    /// <summary>Once there is one, the machine runs no further.</summary>
    public Finding? Finding => _finding;

    /// <summary>When the time for a shootdown is up.</summary>
    public long? Deadline => _finding is null ? FirstSuspect?.Store.Time + ShootdownTime : null;

    public override bool CanWake => Deadline is not null;

    private Finding? FirstSuspect
    {
        get
        {
            Finding? first = null;
            foreach (var hart in _harts)
            {
                first = Earlier(first, hart.Suspect);
            }

            return first;
        }
    }

    public static Finding? Earlier(Finding? a, Finding? b) => a is null || b?.Store.Time < a.Value.Store.Time ? b : a;

    /// <param name="isOver">Whether the guest has halted or reset, so that no fence will come any more.</param>
    public bool HasVerdict(bool isOver) =>
        (_finding ??= isOver || _timeline.Now >= Deadline ? FirstSuspect : null) is not null;

    /// <summary>Stops the machine, unless a shootdown may be under way. The caller then keeps a suspect.</summary>
    public bool Convicts(Finding finding)
    {
        var isRemote = finding.Mistake != Mistake.NoPmp
            && finding.Store.Hart != Site.Device && finding.Store.Hart != finding.Use.Site.Hart;
        if (isRemote && _timeline.Now < finding.Store.Time + ShootdownTime)
        {
            return false;
        }

        _finding ??= finding;
        return true;
    }

    /// <summary>Stores to RAM in the name of an instruction, or of nobody. Any other write is a device's.</summary>
    public void Store(Site? writer, ulong physical, int size, ulong value)
    {
        var device = _writer;
        _writer = writer;
        _ram.Store(physical, size, value);
        _writer = device;
    }

    /// <summary>Takes what a debugger has written to a page as seen by every hart.</summary>
    public void Excuse(ulong physical)
    {
        Code?.Forget(physical);
        foreach (var hart in _harts)
        {
            hart.ForgetTable(physical);
        }
    }

    /// <summary>Takes the images that were loaded as there from before power-on.</summary>
    public void ExcuseLoading() => Code?.ForgetAll();

    public override void ListState(Snapshot state)
    {
        state.Field(ref _finding);
        foreach (var hart in _harts)
        {
            hart.ListState(state);
        }

        Tables.ListState(state);
        Code?.ListState(state);
    }

    private void NoteWrite(ulong physical, int length)
    {
        if (_writer is { } writer)
        {
            writer = writer with { Time = _timeline.Now };
            Tables.Note(writer, physical, length);
            Code?.Note(writer, physical, length);
        }
    }
}
