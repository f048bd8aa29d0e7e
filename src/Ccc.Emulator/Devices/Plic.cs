using System.Numerics;
using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices;

/// <summary>
/// The platform-level interrupt controller, after the RISC-V PLIC specification 1.0.0. Each source has a gateway
/// that forwards one request, never retracts it, and holds back the next until the handler completes.
/// </summary>
internal sealed class Plic(Hart hart) : WordDevice(MemoryMap.Plic)
{
    /// <summary>Counts source 0, which means "no interrupt".</summary>
    public const int Sources = 32;

    private const uint PriorityMask = 7;
    private const uint RealSources = ~1u;
    private const uint PendingOffset = 0x1000;
    private const uint MachineEnable = 0x2000;
    private const uint SupervisorEnable = 0x2080;
    private const uint MachineThreshold = 0x20_0000;
    private const uint MachineClaim = 0x20_0004;
    private const uint SupervisorThreshold = 0x20_1000;
    private const uint SupervisorClaim = 0x20_1004;

    private readonly uint[] _priority = new uint[Sources];
    private Context _machine;
    private Context _supervisor;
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
    public int Peek(Interrupt line) => Best(line == Interrupt.MachineExternal ? _machine : _supervisor);

    public override void ListState(Snapshot state) =>
        state.Items(_priority).Field(ref _machine).Field(ref _supervisor).Field(ref _sources);

    public override void Describe(DeviceTreeWriter tree)
    {
        tree.Begin("plic", Window);
        tree.Text("compatible", "sifive,plic-1.0.0", "riscv,plic0");
        tree.Cells("riscv,ndev", Sources - 1);
        tree.AddHartLines(Interrupt.MachineExternal, Interrupt.SupervisorExternal);
        tree.MarkInterruptController(VirtDeviceTree.PlicHandle);
        tree.End();
    }

    protected override uint Read(uint offset, uint lanes) => offset switch
    {
        < Sources * sizeof(uint) => _priority[offset / sizeof(uint)],
        PendingOffset => _sources.Pending,
        MachineEnable or SupervisorEnable => ContextAt(offset).Enabled,
        MachineThreshold or SupervisorThreshold => ContextAt(offset).Threshold,
        MachineClaim or SupervisorClaim when (lanes & LowestLane) != 0 => Claim(ContextAt(offset)),
        _ => 0,
    };

    protected override void Write(uint offset, uint value, uint lanes)
    {
        ref var context = ref ContextAt(offset);
        switch (offset)
        {
            case > 0 and < Sources * sizeof(uint):
                ref var priority = ref _priority[offset / sizeof(uint)];
                priority = Merge(priority, value, lanes) & PriorityMask;
                break;
            case MachineEnable or SupervisorEnable:
                context.Enabled = Merge(context.Enabled, value, lanes) & RealSources;
                break;
            case MachineThreshold or SupervisorThreshold:
                context.Threshold = Merge(context.Threshold, value, lanes) & PriorityMask;
                break;
            case MachineClaim or SupervisorClaim when value < Sources:
                // A completion for a source that this context has not enabled is ignored.
                _sources.InService &= ~((1u << (int)value) & context.Enabled);
                break;
        }

        Update();
    }

    private ref Context ContextAt(uint offset) =>
        ref offset is SupervisorEnable or SupervisorThreshold or SupervisorClaim ? ref _supervisor : ref _machine;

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
        hart.SetInterruptLine(Interrupt.MachineExternal, _priority[Best(_machine)] > _machine.Threshold);
        hart.SetInterruptLine(Interrupt.SupervisorExternal, _priority[Best(_supervisor)] > _supervisor.Threshold);
    }

    private record struct Context(uint Enabled, uint Threshold);

    /// <summary>One bit for each source.</summary>
    private record struct SourceBits(uint Level, uint Edge, uint Pending, uint InService);
}
