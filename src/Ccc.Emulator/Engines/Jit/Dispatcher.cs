using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>Runs compiled regions one after another, and tells the <see cref="Scheduler"/> what it sees.</summary>
internal sealed unsafe class Dispatcher : IDisposable
{
    private const int FewEntries = 1 << 13;
    private const int ManyEntries = 1 << 16;

    /// <summary>A guest that has run this many instructions' worth of regions gets the larger table.</summary>
    private const int LargeGuestSize = 50_000;

    private readonly Hart _hart;
    private readonly HartState* _state;
    private readonly CodeCache _code;
    private readonly Hotspots _hotspots;
    private readonly Scheduler _scheduler;
    private readonly JitPolicy _policy;
    private readonly Dictionary<Region, Attachment> _attachments = [];
    private Entry[] _entries = new Entry[FewEntries];
    private long _fadedAt;
    private bool _wasIdentity;
    private int _attachedSize;
    private int _hopsUntilSample;
    private WeakGCHandle<Hart> _handle;

    public Dispatcher(Hart hart, HartState* state, CodeCache code, NativeBlock<Profile> profile, JitPolicy policy)
    {
        (_hart, _code, _policy) = (hart, code, policy);
        _state = state;
        _hotspots = new Hotspots(profile);
        _hotspots.StartCounting(_policy.IsEager ? 0 : Hotspots.Batch);
        _hopsUntilSample = policy.HopPeriod;
        _wasIdentity = code.IsIdentity;

        // A new region knows more than those it overlaps, so let it take over.
        _scheduler = new Scheduler(hart.Isa, code, _hotspots, policy, published: pc => EntryFor(pc) = default);
        _handle = new WeakGCHandle<Hart>(hart);
        state->Hart = WeakGCHandle<Hart>.ToIntPtr(_handle);
    }

    /// <summary>
    /// Called by compiled code for an instruction it has no IL for. False if the region must not carry on: the slice
    /// has ended, or an atomic store has changed code or its mapping.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static bool Execute(nint hartState, ulong pc, long low, long high)
    {
        var state = (HartState*)hartState;
        var halves = (low, high);
        ref var i = ref Unsafe.As<(long, long), Instruction>(ref halves);
        if (state->AddressMask == uint.MaxValue)
        {
            SignExtend(state, i.Rs1, i.Rs1);
            SignExtend(state, i.Rs2, i.Rs2);
        }

        state->Pc = pc;
        WeakGCHandle<Hart>.FromIntPtr(state->Hart).TryGetTarget(out var hart);
        var epoch = hart!.Mmu.FetchTlb.CodeEpoch;
        hart.Executor.Execute(i);
        return state->Budget > 0 && hart.Mmu.FetchTlb.CodeEpoch == epoch;
    }

    /// <summary>Runs compiled code from pc for as long as there is any. It may do nothing.</summary>
    public void Run()
    {
        var state = _state;
        var epoch = _hart.Mmu.FetchTlb.CodeEpoch;
        var pc = state->Pc;
        var ran = false;
        do
        {
            ref var entry = ref EntryFor(pc);
            var known = entry.Pc == pc && (entry.Epoch == epoch || TryRenew(ref entry, epoch));
            if (!known && !TryFind(pc))
            {
                break;
            }

            ran = true;
            state->Pc = pc;
            pc = entry.Code((nint)state, entry.Number);
            if (--_hopsUntilSample == 0)
            {
                SampleHop(entry.Pc, pc);
            }
        }
        while ((pc & Region.Interpret) == 0);

        state->Pc = pc & ~Region.Interpret;
        if (ran && state->AddressMask == uint.MaxValue)
        {
            SignExtend(state, 1, Instruction.Sink - 1);
        }
    }

    /// <summary>Call it between slices.</summary>
    public void Tidy()
    {
        if (_hart.Timeline.Instructions - _fadedAt >= _policy.FadePeriod)
        {
            _fadedAt = _hart.Timeline.Instructions;
            _hotspots.Fade();
        }

        if (_wasIdentity && !_code.IsIdentity)
        {
            // No region so far can run again, so the planner must not count on them.
            _wasIdentity = false;
            _hotspots.Forget();
        }

        if (_attachedSize > LargeGuestSize && _entries.Length < ManyEntries)
        {
            _entries = new Entry[ManyEntries];
        }
    }

    public void Dispose() => _handle.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SignExtend(HartState* state, int first, int last)
    {
        for (var register = (long*)state + first; register <= (long*)state + last; register++)
        {
            *register = *(int*)register;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Entry EntryFor(ulong pc) => ref _entries[(int)((pc >> 1) ^ (pc >> 14)) & (_entries.Length - 1)];

    private bool TryRenew(ref Entry entry, long epoch)
    {
        var holds = entry.Region is { } region && (region.Epoch == epoch || region.TryRenew(_code, epoch));
        entry.Epoch = holds ? epoch : 0;
        return holds;
    }

    /// <summary>Counts a visit to pc, and makes an entry for it if there is one by now.</summary>
    private bool TryFind(ulong pc)
    {
        ref var heat = ref _hotspots.HeatOf(pc);
        if (!_policy.IsEager && heat < Hotspots.Batch)
        {
            heat++;
            return false;
        }

        // The heat stays at its limit where there is a region, so the interpreter always stops there.
        _scheduler.PublishIfCompiled();
        if (TryAttach(pc))
        {
            return true;
        }

        if (_policy.IsEager)
        {
            // Near the end of a slice no region could run, and each step would compile another.
            return _state->Budget >= RegionPlanner.MaxEagerSize
                && _scheduler.Compile(pc, Planning.Eager) && TryAttach(pc);
        }

        heat = 0;
        _scheduler.NoteVisits(pc);
        return false;
    }

    private void SampleHop(ulong entry, ulong target)
    {
        _hopsUntilSample = _policy.HopPeriod;
        if (!_policy.IsEager && (target & Region.Interpret) == 0)
        {
            var returnAddress = (ulong)_state->X[1] & _state->AddressMask;
            _scheduler.NoteHop(entry, jump: _state->Pc, target, returns: target == returnAddress);
        }
    }

    private bool TryAttach(ulong pc)
    {
        // This lets go of what the library has dropped. The rest is attached again as it runs.
        if (_attachedSize > _scheduler.Library.Capacity)
        {
            _attachments.Clear();
            Array.Clear(_entries);
            _attachedSize = 0;
        }

        var epoch = _hart.Mmu.FetchTlb.CodeEpoch;
        foreach (var region in _scheduler.Library.At(pc))
        {
            if (!_attachments.TryGetValue(region, out var attachment))
            {
                _attachments[region] = attachment = new Attachment(region);
                _attachedSize += region.Size;
            }

            if (attachment.Epoch == epoch || attachment.TryRenew(_code, epoch))
            {
                EntryFor(pc) = new Entry(pc, epoch, region.Code, region.EntryAt(pc), attachment);
                return true;
            }
        }

        return false;
    }

    /// <summary>It has all that a hop needs, since in a large guest each further object is a cache miss.</summary>
    private record struct Entry(ulong Pc, long Epoch, RegionCode Code, int Number, Attachment? Region);
}
