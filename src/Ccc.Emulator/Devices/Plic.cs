using System.Numerics;
using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices;

/// <summary>
/// The platform-level interrupt controller, after the RISC-V PLIC specification 1.0.0. Each source has a gateway
/// that forwards one request, never retracts it, and holds back the next until the handler completes. Hart N has
/// context 2N for machine mode and 2N + 1 for supervisor mode.
/// </summary>
internal sealed class Plic(Hart[] harts) : WordDevice(MemoryMap.Plic)
{
    /// <summary>Counts source 0, which means "no interrupt".</summary>
    public const int Sources = 32;

    private const uint PriorityMask = 7;
    private const uint RealSources = ~1u;
    private const uint PendingOffset = 0x1000;

    // Those of context 0, and how far on the next context's are.
    private const uint Enable = 0x2000;
    private const uint EnableStride = 0x80;
    private const uint Threshold = 0x20_0000;
    private const uint ClaimAndComplete = 0x20_0004;
    private const uint ThresholdStride = 0x1000;

    private readonly uint[] _priority = new uint[Sources];
    private readonly Context[] _contexts = new Context[2 * harts.Length];
    private SourceBits _sources;

    /// <summary>Drives a level-sensitive source, which asks again after completion while it stays high.</summary>
    public void SetLevel(int source, bool high)
    {
        var levels = high ? _sources.Level | (1u << source) : _sources.Level & ~(1u << source);
        if (levels != _sources.Level)
        {
            _sources.Level = levels;
            Update();
        }
    }

    /// <summary>Signals an edge. One that arrives while the source is in service is kept until completion.</summary>
    public void Pulse(int source)
    {
        _sources.Edge |= (1u << source) & ~_sources.Pending;
        Update();
    }

    /// <summary>The source that a claim would return now, or 0.</summary>
    public int Peek(Hart hart, Interrupt line) => Best(ContextOf(hart, line));

    public override void ListState(Snapshot state) => state.Items(_priority).Items(_contexts).Field(ref _sources);

    public override void Describe(DeviceTreeWriter tree)
    {
        tree.Begin("plic", Window);
        tree.Text("compatible", "sifive,plic-1.0.0", "riscv,plic0");
        tree.Cells("riscv,ndev", Sources - 1);
        tree.AddHartLines(harts.Length, Interrupt.MachineExternal, Interrupt.SupervisorExternal);
        tree.MarkInterruptController(VirtDeviceTree.PlicHandle);
        tree.End();
    }

    protected override uint Read(uint offset, uint lanes) => RegisterAt(offset, out var context) switch
    {
        < Sources * sizeof(uint) => _priority[offset / sizeof(uint)],
        PendingOffset => _sources.Pending,
        Enable => _contexts[context].Enabled,
        Threshold => _contexts[context].Threshold,
        ClaimAndComplete when (lanes & LowestLane) != 0 => Claim(_contexts[context]),
        _ => 0,
    };

    protected override void Write(uint offset, uint value, uint lanes)
    {
        var register = RegisterAt(offset, out var number);
        ref var context = ref _contexts[number];
        switch (register)
        {
            case > 0 and < Sources * sizeof(uint):
                ref var priority = ref _priority[offset / sizeof(uint)];
                priority = Merge(priority, value, lanes) & PriorityMask;
                break;
            case Enable:
                context.Enabled = Merge(context.Enabled, value, lanes) & RealSources;
                break;
            case Threshold:
                context.Threshold = Merge(context.Threshold, value, lanes) & PriorityMask;
                break;
            case ClaimAndComplete when value < Sources:
                // A completion for a source that this context has not enabled is ignored.
                _sources.InService &= ~((1u << (int)value) & context.Enabled);
                break;
        }

        Update();
    }

    /// <summary>For a register of some context, the offset of the same register in context 0.</summary>
    private uint RegisterAt(uint offset, out uint context)
    {
        var (first, stride) = offset >= Threshold ? (Threshold, ThresholdStride) : (Enable, EnableStride);
        context = (offset - first) / stride;
        context = context < _contexts.Length ? context : 0;
        return offset - (context * stride);
    }

    private Context ContextOf(Hart hart, Interrupt line) =>
        _contexts[(2 * hart.Id) + (line == Interrupt.MachineExternal ? 0 : 1)];

    // The threshold masks the notification only. A claim ignores it.
    private uint Claim(Context context)
    {
        var source = Best(context);
        _sources.Pending &= ~(1u << source);
        _sources.InService |= (1u << source) & RealSources;
        Update();
        return (uint)source;
    }

    // Source 0 has priority 0, and the search runs upwards, so priority 0 never wins and the lower number takes a tie.
    private int Best(Context context)
    {
        var best = 0;
        for (var candidates = _sources.Pending & context.Enabled; candidates != 0; candidates &= candidates - 1)
        {
            var source = BitOperations.TrailingZeroCount(candidates);
            if (_priority[source] > _priority[best])
            {
                best = source;
            }
        }

        return best;
    }

    private void Update()
    {
        _sources.Pending |= (_sources.Level | _sources.Edge) & ~_sources.InService;
        _sources.Edge &= _sources.InService;
        foreach (var hart in harts)
        {
            Notify(hart, Interrupt.MachineExternal);
            Notify(hart, Interrupt.SupervisorExternal);
        }
    }

    private void Notify(Hart hart, Interrupt line)
    {
        var context = ContextOf(hart, line);
        hart.SetInterruptLine(line, _priority[Best(context)] > context.Threshold);
    }

    private record struct Context(uint Enabled, uint Threshold);

    /// <summary>One bit for each source.</summary>
    private record struct SourceBits(uint Level, uint Edge, uint Pending, uint InService);
}
