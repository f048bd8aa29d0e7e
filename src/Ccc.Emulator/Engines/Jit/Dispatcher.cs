using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// Runs compiled regions one after another, and decides what to compile next. The fetch TLB lists the regions known
/// to be right for its address space. When a region becomes ready is up to the host's threads, which is harmless:
/// it does exactly what the interpreter would have done, in the same guest time.
/// </summary>
internal sealed unsafe class Dispatcher : IDisposable
{
    private readonly Hart _hart;
    private readonly HartState* _state;
    private readonly CodeCache _code;
    private readonly Hotspots _hotspots;
    private readonly RegionLibrary _library;
    private readonly JitPolicy _policy;
    private readonly Dictionary<RegionCode, int> _numbers = new(ReferenceEqualityComparer.Instance);
    private RegionCode[] _regions = new RegionCode[64];
    private int _attachedSize;
    private WeakGCHandle<Executor> _executor;

    // One at a time: while it compiles the profile improves, and the hottest code is the likeliest to ask next.
    private (RegionPlan Plan, Task<Region> Task)? _compiling;

    public Dispatcher(Hart hart, HartState* state, CodeCache code, NativeBlock<Profile> profile, JitPolicy policy)
    {
        (_hart, _code, _policy) = (hart, code, policy);
        _state = state;
        _library = RegionLibrary.For(hart.Isa, policy);
        _hotspots = new Hotspots(profile);
        _hotspots.StartCounting(_policy.IsEager ? 0 : Hotspots.Batch);
        _executor = new WeakGCHandle<Executor>(hart.Executor);
        state->Executor = WeakGCHandle<Executor>.ToIntPtr(_executor);
    }

    /// <summary>Called by compiled code for an instruction it has no IL for. False if the slice has ended.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static bool Execute(nint hartState, ulong pc, long low, long high)
    {
        var state = (HartState*)hartState;
        var i = Unsafe.BitCast<(long, long), Instruction>((low, high));
        if (state->AddressMask == uint.MaxValue)
        {
            SignExtend(state, i.Rs1);
            SignExtend(state, i.Rs2);
        }

        state->Pc = pc;
        WeakGCHandle<Executor>.FromIntPtr(state->Executor).TryGetTarget(out var executor);
        executor!.Execute(i);
        return state->Budget > 0;
    }

    /// <summary>Runs compiled code from pc for as long as there is any. It may do nothing.</summary>
    public void Run()
    {
        var state = _state;
        var tlb = (TlbEntry*)state->FetchTlb;
        var pc = state->Pc;
        if (tlb[Tlb.RegionIndex(pc)].Tag != (pc | 1) && !TryFind(pc))
        {
            return;
        }

        do
        {
            var found = tlb[Tlb.RegionIndex(pc)].Value;
            state->Pc = pc;
            pc = _regions[(int)(found >> 32)]((nint)state, (int)found);
        }
        while ((pc & Region.Interpret) == 0 && (tlb[Tlb.RegionIndex(pc)].Tag == (pc | 1) || TryFind(pc)));

        state->Pc = pc & ~Region.Interpret;
        for (var register = 1; state->AddressMask == uint.MaxValue && register < Instruction.Sink; register++)
        {
            SignExtend(state, register);
        }
    }

    public void Dispose() => _executor.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SignExtend(HartState* state, int register) =>
        ((long*)state)[register] = *(int*)((long*)state + register);

    /// <summary>Counts a visit to pc, and enters a region for it in the TLB if there is one by now.</summary>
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
            spot.CompiledAt = spot.Visits;
            Compile(pc);
        }

        return false;
    }

    private bool TryAttach(ulong pc)
    {
        if (_attachedSize > RegionLibrary.Capacity)
        {
            _hart.Mmu.Tlbs.FlushCode();
            _numbers.Clear();
            Array.Clear(_regions);
            _attachedSize = 0;
        }

        foreach (var region in _library.At(pc))
        {
            if (region.TryAttach(_code))
            {
                var found = (ulong)NumberOf(region) << 32 | (uint)Array.IndexOf(region.Entries, pc);
                _hart.Mmu.FetchTlb.Fill(Tlb.RegionIndex(pc), pc | 1, found);
                return true;
            }
        }

        return false;
    }

    private int NumberOf(Region region)
    {
        if (!_numbers.TryGetValue(region.Code, out var number))
        {
            number = _numbers[region.Code] = _numbers.Count + 1;
            if (number == _regions.Length)
            {
                Array.Resize(ref _regions, 2 * number);
            }

            _regions[number] = region.Code;
            _attachedSize += region.Size;
        }

        return number;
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
            }
        }

        // The new region knows more than those it overlaps, so let it take over their entries.
        if (!_policy.IsEager)
        {
            _hart.Mmu.Tlbs.FlushCode();
        }
    }
}
