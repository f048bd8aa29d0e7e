using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// Runs compiled regions one after another, and decides what to compile next. When a region becomes ready is up to the
/// host's threads, which is harmless: it does exactly what the interpreter would have done, in the same guest time.
/// </summary>
internal sealed unsafe class Dispatcher : IDisposable
{
    private const int EntryCount = 1 << 13;

    private readonly Hart _hart;
    private readonly HartState* _state;
    private readonly CodeCache _code;
    private readonly Hotspots _hotspots;
    private readonly RegionLibrary _library;
    private readonly JitPolicy _policy;
    private readonly Dictionary<Region, Attachment> _attachments = [];
    private readonly Entry[] _entries = new Entry[EntryCount];
    private int _attachedSize;
    private WeakGCHandle<Hart> _handle;

    // One at a time: while it compiles the profile improves, and the hottest code is the likeliest to ask next.
    private (RegionPlan Plan, Task<Region> Task)? _compiling;

    public Dispatcher(Hart hart, HartState* state, CodeCache code, NativeBlock<Profile> profile, JitPolicy policy)
    {
        (_hart, _code, _policy) = (hart, code, policy);
        _state = state;
        _library = RegionLibrary.For(hart.Isa, policy);
        _hotspots = new Hotspots(profile);
        _hotspots.StartCounting(_policy.IsEager ? 0 : Hotspots.Batch);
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
            SignExtend(state, i.Rs1);
            SignExtend(state, i.Rs2);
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
        var entries = _entries;
        var epoch = _hart.Mmu.FetchTlb.CodeEpoch;
        var pc = state->Pc;
        var ran = false;
        do
        {
            ref var entry = ref entries[IndexOf(pc)];
            var known = entry.Pc == pc && entry.Region is { } region
                && (region.Epoch == epoch || region.TryRenew(_code, epoch));
            if (!known && !TryFind(pc))
            {
                break;
            }

            ran = true;
            state->Pc = pc;
            pc = entry.Region!.Code((nint)state, entry.Number);
        }
        while ((pc & Region.Interpret) == 0);

        state->Pc = pc & ~Region.Interpret;
        if (ran && state->AddressMask == uint.MaxValue)
        {
            for (var register = 1; register < Instruction.Sink; register++)
            {
                SignExtend(state, register);
            }
        }
    }

    public void Dispose() => _handle.Dispose();

    private static int IndexOf(ulong pc) => (int)(pc >> 1 ^ pc >> 14) & (EntryCount - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SignExtend(HartState* state, int register) =>
        ((long*)state)[register] = *(int*)((long*)state + register);

    /// <summary>Counts a visit to pc, and makes an entry for it if there is one by now.</summary>
    private bool TryFind(ulong pc)
    {
        ref var heat = ref _hotspots.HeatOf(pc);
        if (!_policy.IsEager && heat < Hotspots.Batch)
        {
            heat++;
            return false;
        }

        if (_compiling is { Task.IsCompleted: true } finished)
        {
            _compiling = null;
            Publish(finished.Plan, finished.Task.GetAwaiter().GetResult());
        }

        // The heat stays at its limit where there is a region, so the interpreter always stops there.
        if (TryAttach(pc))
        {
            return true;
        }

        if (_policy.IsEager)
        {
            // Near the end of a slice no region could run, and each step would compile another.
            return _state->Budget >= RegionPlanner.MaxEagerSize && Compile(pc) && TryAttach(pc);
        }

        heat = 0;
        var spot = _hotspots[pc];
        spot.Visits += Hotspots.Batch;
        if (_compiling is null && spot.Visits - spot.CompiledAt >= _policy.Threshold)
        {
            Compile(pc);
            spot.CompiledAt = spot.Visits;
        }

        return false;
    }

    private bool TryAttach(ulong pc)
    {
        if (_attachedSize > RegionLibrary.Capacity)
        {
            _attachments.Clear();
            Array.Clear(_entries);
            _attachedSize = 0;
        }

        var epoch = _hart.Mmu.FetchTlb.CodeEpoch;
        foreach (var region in _library.At(pc))
        {
            if (!_attachments.TryGetValue(region, out var attachment))
            {
                _attachments[region] = attachment = new Attachment(region);
                _attachedSize += region.Size;
            }

            if (attachment.Epoch == epoch || attachment.TryRenew(_code, epoch))
            {
                _entries[IndexOf(pc)] = new Entry(pc, attachment, region.EntryAt(pc));
                return true;
            }
        }

        return false;
    }

    private bool Compile(ulong pc)
    {
        if (new RegionPlanner(_hart.Isa, _code, _hotspots, _policy.IsEager).Plan(pc) is not { } plan)
        {
            return false;
        }

        if (!_policy.InBackground)
        {
            Publish(plan, RegionCompiler.Compile(plan));
        }
        else
        {
            _compiling = (plan, Task.Factory.StartNew(
                () => RegionCompiler.Compile(plan),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default));
        }

        return true;
    }

    private void Publish(RegionPlan plan, Region region)
    {
        _library.Add(region);
        foreach (var block in plan.Blocks)
        {
            var spot = _hotspots[block.Pc];
            spot.CompiledAt = spot.Visits;
            if (block.IsEntry)
            {
                spot.Copies++;
                _hotspots.HeatOf(block.Pc) = Hotspots.Batch;

                // The new region knows more than those it overlaps, so let it take over.
                _entries[IndexOf(block.Pc)] = default;
            }
        }
    }

    private readonly record struct Entry(ulong Pc, Attachment? Region, int Number);
}
