using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Strict;

/// <summary>
/// One hart's side of the <c>strict</c> setting. It sees only the accesses that take the slow path, and which those are
/// depends on the engine. So the engines' TLBs get only pages that <see cref="MayCache"/>: those on which an access
/// would neither be a finding nor teach it anything. That makes the verdict the same on every engine.
/// </summary>
internal sealed class HartMonitor
{
    /// <summary>Beyond so many entries in doubt at once, a use counts only if it comes again later.</summary>
    private const int MostSuspects = 256;

    private readonly StrictMonitor _machine;
    private readonly Hart _hart;
    private readonly StaleTranslations? _translations;

    /// <summary>The PMP as it would be on hardware, where a reset turns every entry off.</summary>
    private readonly Pmp? _pmp;

    // Uses of what another hart has just changed. A fence in good time clears each.
    private readonly List<(Finding Finding, HeldEntry Entry)> _staleTranslations = [];
    private Finding? _staleCode;
    private bool _hasLeftMachineMode;

    public HartMonitor(StrictMonitor machine, Hart hart, Ram ram)
    {
        (_machine, _hart) = (machine, hart);
        if (machine.Checks.HasFlag(StrictChecks.Tlb))
        {
            _translations = new StaleTranslations(hart, ram, machine.Tables);
        }

        if (machine.Checks.HasFlag(StrictChecks.Pmp))
        {
            _pmp = new Pmp(hart.Isa.Xlen);
            _pmp.WriteConfig(0, 0);
            _pmp.WriteAddress(0, 0);
        }
    }

    /// <summary>Whether the trap on its way to the hart stands for a finding, and so must not be taken.</summary>
    public bool HasStopped => _machine.Finding is not null;

    public Finding? Suspect =>
        _staleTranslations.Aggregate(_staleCode, (first, next) => StrictMonitor.Earlier(first, next.Finding));

    private Site Here => new(_hart.Id, _hart.Pc, _hart.Timeline.Now);

    /// <summary>Judges an access, whose walk may have failed. True stops the machine before the instruction.</summary>
    public bool Stops(AddressSpace space, ulong address, int size, Access access, in Translation walk, bool succeeds)
    {
        if (IsStart(space, access))
        {
            _hasLeftMachineMode = true;
            _machine.Code?.NoteStart(_hart.Id);
        }

        var use = new Use(Here, space.Privilege, access, address);
        if (_translations?.Judge(space, use, walk, out _) is { } stale
            && ReportsTranslation(stale.Finding, stale.Entry))
        {
            return true;
        }

        if (succeeds && _pmp?.Allows(walk.Physical, size, access, space.Privilege) == false)
        {
            return _machine.Convicts(new Finding(Mistake.NoPmp, use));
        }

        return succeeds && access == Access.Fetch && IsStaleCode(walk.Physical, size)
            && ReportsCode(_machine.Code!.Blame(use, walk.Physical));
    }

    /// <summary>Notes an access that goes ahead, once it has set the A and D bits.</summary>
    public void NoteUse(ulong address, Access access, in Translation walk)
    {
        _translations?.Hold(address, walk);
        if (access == Access.Fetch)
        {
            _machine.Code?.NoteFetch(walk.Physical);
        }
    }

    /// <summary>Whether such accesses to the page may go unseen. See also <see cref="IsStaleCode"/>.</summary>
    public bool MayCache(AddressSpace space, ulong address, Access access, in Translation walk) =>
        !IsStart(space, access)
        && _pmp?.Allows(Page.Start(walk.Physical), Page.Size, access, space.Privilege) != false
        && (access != Access.Fetch || _machine.Code?.HasRun(walk.Physical) != false)
        && _translations?.IsSettled(space, new Use(default, space.Privilege, access, address), walk) != false;

    /// <summary>Whether these bytes of one page differ from what they were at the hart's last fence.i.</summary>
    public bool IsStaleCode(ulong physical, int length) =>
        _machine.Code?.HasChanged(_hart.Id, physical, length) == true;

    public void Store(ulong physical, int size, ulong value) => _machine.Store(Here, physical, size, value);

    /// <summary>Sets the A and D bits, which needs no fence.</summary>
    public void StoreForWalker(ulong physical, ulong value) => _machine.Store(writer: null, physical, 1, value);

    /// <summary>Comes before the write.</summary>
    public void NoteCsrWrite(Csr csr, ulong value)
    {
        if (csr == Csr.Satp && value != _hart.Privileged.Satp)
        {
            _translations?.NoteSatpWrite(Here);
        }
        else if (csr is >= Csr.Pmpcfg0 and <= Csr.Pmpcfg15)
        {
            _pmp?.WriteConfig(csr - Csr.Pmpcfg0, value);
        }
        else if (csr is >= Csr.Pmpaddr0 and <= Csr.Pmpaddr63)
        {
            _pmp?.WriteAddress(csr - Csr.Pmpaddr0, value);
        }
    }

    public void NoteFence(in Instruction fence)
    {
        if (fence.Op == Op.FenceI)
        {
            _machine.Code?.Fence(_hart.Id);
            _staleCode = null;
        }
        else
        {
            _translations?.Fence(fence);
            ClearFencedSuspects();
        }
    }

    public void ForgetTable(ulong physical)
    {
        _translations?.ForgetTable(physical);
        ClearFencedSuspects();
    }

    public void ListState(Snapshot state)
    {
        state.Items(_staleTranslations).Field(ref _staleCode).Field(ref _hasLeftMachineMode);
        _translations?.ListState(state);
        _pmp?.ListState(state);
    }

    private bool IsStart(AddressSpace space, Access access) =>
        !_hasLeftMachineMode && access == Access.Fetch && space.Privilege != Privilege.Machine;

    private void ClearFencedSuspects() => _staleTranslations.RemoveAll(stale => !_translations!.Holds(stale.Entry));

    /// <summary>True if the finding stops the machine now. If not, the first use of each entry is kept.</summary>
    private bool ReportsTranslation(Finding finding, HeldEntry entry)
    {
        if (_machine.Convicts(finding))
        {
            return true;
        }

        if (_staleTranslations.Count < MostSuspects && !_staleTranslations.Exists(stale => stale.Entry == entry))
        {
            // The machine learns of the deadline between turns.
            _staleTranslations.Add((finding, entry));
            _hart.Timeline.EndTurn();
        }

        return false;
    }

    /// <summary>The same for code, where one fence clears all.</summary>
    private bool ReportsCode(Finding finding)
    {
        if (_machine.Convicts(finding))
        {
            return true;
        }

        if (_staleCode is null)
        {
            _staleCode = finding;
            _hart.Timeline.EndTurn();
        }

        return false;
    }
}
