using System.Runtime.CompilerServices;
using Ccc.Emulator.Coverage;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Engines.Jit;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines;

/// <summary>
/// Runs a slice by the fastest means at hand: compiled code, else the interpreter, else one careful step. Pointers
/// to decoded instructions are looked up afresh after anything that could write memory.
/// </summary>
internal sealed unsafe class Engine : IDisposable
{
    private readonly Hart _hart;
    private readonly HartState* _state;
    private readonly CodeCache _code;
    private readonly NativeBlock<Profile> _profile = new();
    private Dispatcher? _dispatcher;

    /// <summary>Stands in for the other while an observer watches the stores to this range.</summary>
    private (WatchedRange Range, Dispatcher Dispatcher)? _checking;

    public Engine(Hart hart, NativeBlock<HartState> state, Ram ram, EngineKind kind)
    {
        _hart = hart;
        var isBrowser = OperatingSystem.IsBrowser();
        var canCompile = isBrowser || (RuntimeFeature.IsDynamicCodeCompiled && Environment.Is64BitProcess);
        if (canCompile && kind != EngineKind.Interpreter)
        {
            Policy = kind == EngineKind.Jit ? JitPolicy.Eager : isBrowser ? JitPolicy.Browser : JitPolicy.Auto;
        }

        _state = state.Pointer;
        Decoder = new Decoder(hart.Isa);
        _code = new CodeCache(hart.Mmu, ram, Decoder);
        _profile.Value.HeatLimit = int.MaxValue;
    }

    public Decoder Decoder { get; }

    /// <summary>Null to compile nothing. It can be changed only before the first instruction.</summary>
    public JitPolicy? Policy { get; set; }

    public void MeasureCoverage(PageFinder finder) =>
        _code.Identify = (pc, bytes, searches) => finder.Find(_hart, pc, bytes, searches);

    public void RunSlice()
    {
        if (_dispatcher is null && Policy is not null)
        {
            StartCompilerWhenDue(Policy);
        }

        var dispatcher = _hart.Observers.WatchedStores is { } range ? DispatcherThatChecks(range) : _dispatcher;
        dispatcher?.Tidy();
        while (_state->Budget > 0)
        {
            dispatcher?.Run();
            if (_state->Budget <= 0)
            {
                break;
            }

            Interpret();
        }
    }

    /// <summary>
    /// Fetches, decodes and runs one instruction with no cache. Returns its bits, if it got that far.
    /// </summary>
    public uint? Step()
    {
        if (_hart.Observers.StopAccess(_hart, _state->Pc, 1, WatchKind.Execute))
        {
            _hart.Stop(StopReason.Breakpoint);
            return null;
        }

        if (_hart.Mmu.Fetch(_state->Pc, out var raw) is { } trap)
        {
            _hart.Raise(trap);
            return null;
        }

        var instruction = Decoder.Decode(raw);
        _code.NoteStep(_state->Pc, instruction.Length);
        if (RunInterpreter(&instruction, steps: 1) is not null)
        {
            _hart.Executor.Execute(instruction);
        }

        return raw;
    }

    public Instruction? NextInstruction()
    {
        var next = _code.InstructionAt(_state->Pc);
        return next is not null ? *next : _hart.Mmu.Fetch(_state->Pc, out var raw) is null ? Decoder.Decode(raw) : null;
    }

    public void Dispose()
    {
        _dispatcher?.Dispose();
        _checking?.Dispatcher.Dispose();
        _code.Dispose();
        _profile.Dispose();
    }

    private Dispatcher? DispatcherThatChecks(WatchedRange range)
    {
        if (_dispatcher is not null && _checking?.Range != range)
        {
            _checking?.Dispatcher.Dispose();
            var policy = Policy! with { WatchedStores = range, Library = null };
            _checking = (range, new Dispatcher(_hart, _state, _code, _profile, policy));
        }

        return _checking?.Dispatcher;
    }

    /// <summary>The interpreter checks no range, so all its stores to a watched one's page are made to miss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Instruction* RunInterpreter(Instruction* first, long steps)
    {
        if (_hart.Observers.WatchedStores is not { } range)
        {
            return Interpreter.Run(_state, first, steps, _profile.Pointer);
        }

        var entry = (TlbEntry*)_state->DataTlb + Tlb.Stores + Tlb.DataIndex(range.Start);
        var tag = Tlb.Hide(entry, range.Start);
        var next = Interpreter.Run(_state, first, steps, _profile.Pointer);
        entry->Tag = tag;
        return next;
    }

    private void StartCompilerWhenDue(JitPolicy policy)
    {
        var wait = policy.Delay - _hart.Timeline.Instructions;
        if (wait > 0)
        {
            _hart.Timeline.StartSlice(_hart.Timeline.Now + Math.Min(_state->Budget, wait));
        }
        else
        {
            _dispatcher = new Dispatcher(_hart, _state, _code, _profile, policy);
        }
    }

    /// <summary>
    /// Interprets until a jump leads somewhere hot or unknown, or the slice ends. When everything is to be compiled,
    /// it goes only as far as the instruction that compiled code could not run.
    /// </summary>
    private void Interpret()
    {
        do
        {
            var next = _code.InstructionAt(_state->Pc);
            if (next is null)
            {
                Step();
                return;
            }

            next = RunInterpreter(next, _state->Budget);
            if (next is null)
            {
                return;
            }

            if (next->Op != Op.Undecoded)
            {
                var instruction = *next;
                _hart.Executor.Execute(instruction);
                if (Policy is { IsEager: true })
                {
                    return;
                }
            }
        }
        while (_state->Budget > 0);
    }
}
