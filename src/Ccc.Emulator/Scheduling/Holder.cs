using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Loading;
using Ccc.Emulator.Sources.Unwinding;

namespace Ccc.Emulator.Scheduling;

/// <summary>
/// Under a seed, holds one hart at a time just after an access, so that another hart, an interrupt or a key can come
/// through the window that follows. Hardware does the same when a core misses its cache or loses its clock.
/// </summary>
internal sealed class Holder(Seed seed, Timeline timeline, Bus bus, BootPlan plan)
{
    /// <summary>21 ms is well short of the silence after which a script takes a guest for settled.</summary>
    private const int LongestHoldShift = 21;

    /// <summary>After a stall, in which nothing runs, so many times as long must pass before the next.</summary>
    private const int RunPerStall = 3;

    /// <summary>Accesses this near above the stack pointer are taken for a function's own variables.</summary>
    private const ulong FrameBytes = 256;

    private readonly Chance _chance = new(seed.Number);
    private readonly Aim _aim = new(new Chance(seed.Number), timeline);
    private Hold? _hold;
    private long _noStallUntil;
    private bool _isAlone;

    public int? HeldHart => _hold?.Hart;

    public bool IsOver => timeline.Now >= _hold?.End;

    public long TimeLeft => (_hold?.End ?? Machine.EndOfTime) - timeline.Now;

    public bool IsDeviceBusy => bus.IsBusy;

    /// <summary>Whether no other hart is busy in this turn.</summary>
    public bool IsAlone
    {
        get => _isAlone;
        set => _isAlone = value;
    }

    public void StartTurn(Sight sight, bool isIdle)
    {
        if (_aim.StartTurn() && !isIdle)
        {
            sight.SeeAll();
        }
        else
        {
            sight.SeeNothing();
        }
    }

    /// <summary>Sees an instruction that has just run. True ends the hart's turn.</summary>
    public bool See(Hart hart, Sight sight, in Instruction i, ulong address)
    {
        var access = (i.ReadsMemory ? WatchKind.Read : 0) | (i.WritesMemory ? WatchKind.Write : 0);
        if (access == 0 ? sight.IsBlind || !MasksInterrupts(i) : sight.Overlooks(address))
        {
            return false;
        }

        var pc = hart.Pc - i.Length;
        var site = SiteOf(hart, i, pc);
        var isTight = _aim.Visit(site);
        var isLocal = access != 0 && address - hart.StackPointer < FrameBytes;
        if (isLocal && !_aim.IsOpening)
        {
            sight.MoveStack(address);
        }
        else if (!isTight)
        {
            sight.SeeAll();
        }
        else if (access != 0)
        {
            sight.Overlook(address);
        }

        if (_hold is { } hold)
        {
            return Meets(hold, hart, access, address) && Meet(hold, hart, pc, access);
        }

        if (isLocal || _aim.Pick(site, _isAlone) is not { } name || seed.Only?.Contains(name) == false)
        {
            return false;
        }

        var length = _chance.Scale(10, LongestHoldShift, Draw.HoldLength, name);
        var mayStall = timeline.Now >= _noStallUntil;
        hart.TryTranslate(address, out var physical);
        _hold = new Hold(name, hart.Id, physical, access, timeline.Now + length, mayStall, IsMet: false);
        Tell(name, isHeld: true, hart, pc, access);
        return true;
    }

    /// <summary>With no hart to run, lets time pass towards an event within the hold, if there is one.</summary>
    public bool TryStall(long time, long? nextTimer)
    {
        var next = Timeline.Earlier(nextTimer, bus.NextEvent);
        if (_hold is not { MayStall: true } hold || !(next <= hold.End))
        {
            return false;
        }

        time = Math.Clamp(next.Value - timeline.Now, 1, time);
        _noStallUntil = Math.Max(_noStallUntil, timeline.Now) + ((1 + RunPerStall) * time);
        timeline.Sleep(time);
        return true;
    }

    public void Release() => _hold = null;

    public void ListState(Snapshot state) =>
        _aim.ListState(state.Field(ref _hold).Field(ref _noStallUntil).Field(ref _isAlone));

    // All locks are taken and dropped by the same few atomics. The depth of the stack tells their callers apart.
    private static ulong SiteOf(Hart hart, in Instruction i, ulong pc) =>
        i.Kind is Kind.Amo or Kind.Sc ? Hash.Of(pc, (ulong)Page.Offset(hart.StackPointer)) : pc;

    private static bool MasksInterrupts(in Instruction i) =>
        i.Kind == Kind.Csr && i.Csr is Csr.Mstatus or Csr.Sstatus && (i.Rs1 != 0 || i.CsrImmediate != 0);

    private static bool Meets(Hold hold, Hart hart, WatchKind access, ulong address) =>
        Page.Offset(address) == Page.Offset(hold.Physical) && !hold.IsMet
        && access != 0 && hold.Access != 0 && (access | hold.Access).HasFlag(WatchKind.Write)
        && hart.TryTranslate(address, out var physical) && physical == hold.Physical;

    // Left to run on, the other hart may put things back as they were. So half the time the hold ends soon.
    private bool Meet(Hold hold, Hart hart, ulong pc, WatchKind access)
    {
        Tell(hold.Name, isHeld: false, hart, pc, access);
        var endsSoon = _chance.OneIn(2, Draw.Meeting, hold.Name);
        var end = endsSoon ? timeline.Now + _chance.Scale(0, 12, Draw.MeetingDelay, hold.Name) : hold.End;
        _hold = hold with { IsMet = true, End = Math.Min(end, hold.End) };
        return endsSoon;
    }

    private void Tell(ulong name, bool isHeld, Hart hart, ulong pc, WatchKind access) =>
        seed.Listener?.Invoke(new Sighting(name, isHeld, hart.Id, access, () => PlacesOf(hart, pc)));

    // The hart is one instruction on, which may have taken it into or out of an inlined function.
    private string[] PlacesOf(Hart hart, ulong pc)
    {
        var sources = plan.Sources;
        var inlinedNow = sources.Locate(hart, hart.Pc)?.Places.Length ?? 0;
        var callers = Backtrace.Of(sources, hart).Skip(Math.Max(1, inlinedNow)).Select(frame => $"{frame}");
        var inlinedInto = sources.Locate(hart, pc)?.Places.Skip(1).Select(place => $"{place}") ?? [];
        return [sources.Describe(hart, pc), .. inlinedInto, .. callers];
    }

    private record struct Hold(
        ulong Name, int Hart, ulong Physical, WatchKind Access, long End, bool MayStall, bool IsMet);
}
