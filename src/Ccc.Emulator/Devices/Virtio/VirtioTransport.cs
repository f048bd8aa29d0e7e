using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices.Virtio;

/// <summary>
/// The virtio-mmio registers of a device with one queue, modern (Virtio 1.2, section 4.2.2) or legacy (4.2.4).
/// A driver that breaks the queue's rules gets DEVICE_NEEDS_RESET, and nothing more is served until it resets.
/// </summary>
internal abstract class VirtioTransport(
    Hart hart, Ram ram, InterruptLine line, Medium medium, long latency, VirtioMode mode)
    : DiskController(hart, ram, medium, latency)
{
    private const uint DeviceFeatures = 0x010;
    private const uint DeviceFeaturesSel = 0x014;
    private const uint DriverFeatures = 0x020;
    private const uint DriverFeaturesSel = 0x024;
    private const uint GuestPageSize = 0x028;
    private const uint QueueSel = 0x030;
    private const uint QueueNumMax = 0x034;
    private const uint QueueNum = 0x038;
    private const uint QueueAlign = 0x03C;
    private const uint QueuePfn = 0x040;
    private const uint QueueReady = 0x044;
    private const uint QueueNotify = 0x050;
    private const uint InterruptStatus = 0x060;
    private const uint InterruptAck = 0x064;
    private const uint Status = 0x070;
    private const uint QueueDesc = 0x080;
    private const uint QueueDriver = 0x090;
    private const uint QueueDevice = 0x0A0;
    private const uint SharedMemoryLength = 0x0B0;
    private const uint SharedMemoryBase = 0x0B8;
    private const uint Config = 0x100;
    private const uint High = sizeof(uint);

    private const ulong FeatureIndirectDescriptors = 1ul << 28;
    private const ulong FeatureVersion1 = 1ul << 32;
    private const uint StatusFeaturesOk = 8;
    private const uint StatusNeedsReset = 64;
    private const uint InterruptUsedBuffer = 1;
    private const uint InterruptConfigChange = 2;
    private const uint DefaultPageSize = 4096;

    private State _state;

    protected abstract uint DeviceId { get; }

    protected abstract ulong Features { get; }

    private bool Legacy => mode == VirtioMode.Legacy;

    private bool QueueSelected => _state.QueueSel == 0;

    private bool CanServe => _state.Queue.Ready && (_state.Status & StatusNeedsReset) == 0;

    private ulong Offered => Features | FeatureIndirectDescriptors | (Legacy ? 0 : FeatureVersion1);

    public override void CopyFrom(DiskController other)
    {
        base.CopyFrom(other);
        _state = ((VirtioTransport)other)._state;
    }

    protected abstract uint ReadConfig(uint offset);

    /// <summary>Carries out a request. Gives the bytes written to its buffers, or null if it is malformed.</summary>
    protected abstract uint? Handle(DescriptorChain chain);

    protected override uint Read(uint offset, uint lanes) => offset switch
    {
        DeviceFeatures when _state.DeviceFeaturesSel < 2 => Half(Offered, _state.DeviceFeaturesSel * High),
        QueueNumMax when QueueSelected => Virtqueue.MaxSize,
        QueuePfn when QueueSelected => _state.Pfn,
        QueueReady when QueueSelected && !Legacy => _state.Queue.Ready ? 1u : 0u,
        InterruptStatus => _state.Interrupts,
        Status => _state.Status,
        >= SharedMemoryLength and <= SharedMemoryBase + High when !Legacy => uint.MaxValue, // there is none
        >= Config => ReadConfig(offset - Config),
        _ => VirtioSlot.Identify(offset, mode, DeviceId),
    };

    protected override void Write(uint offset, uint value, uint lanes)
    {
        switch (offset)
        {
            case DeviceFeaturesSel:
                _state.DeviceFeaturesSel = value;
                break;
            case DriverFeatures when _state.DriverFeaturesSel < 2:
                _state.Accepted = MergeHalf(_state.Accepted, _state.DriverFeaturesSel * High, value, lanes);
                break;
            case DriverFeaturesSel:
                _state.DriverFeaturesSel = value;
                break;
            case GuestPageSize:
                _state.PageSize = value;
                break;
            case QueueSel:
                _state.QueueSel = value;
                break;
            case QueueNotify when value == 0 && CanServe:
                Begin();
                break;
            case InterruptAck:
                _state.Interrupts &= ~value;
                break;
            case Status:
                WriteStatus(value);
                break;
            case QueueNum when QueueSelected:
                _state.Queue.Size = value;
                break;
            case var _ when QueueSelected && Legacy:
                WriteLegacyQueue(offset, value);
                break;
            case var _ when QueueSelected:
                WriteModernQueue(offset, value, lanes);
                break;
        }
    }

    protected override void Serve()
    {
        if (!CanServe)
        {
            return;
        }

        ref var queue = ref _state.Queue;
        var waiting = queue.CountWaiting(Ram);
        var served = 0;
        while (served < waiting && queue.Peek(Ram) is { } chain && Handle(chain) is { } written)
        {
            queue.Return(Ram, chain, written);
            served++;
        }

        if (served > 0 && queue.WantsInterrupt(Ram))
        {
            Raise(InterruptUsedBuffer);
        }

        if (served != waiting)
        {
            _state.Status |= StatusNeedsReset;
            Raise(InterruptConfigChange);
        }
    }

    private void WriteStatus(uint value)
    {
        if (value == 0)
        {
            // Linux gives the page size once, before it first resets the device.
            _state = new State { PageSize = _state.PageSize };
            Deadline = null;
            return;
        }

        // Only features that were never offered are refused. xv6 drives the modern device without VERSION_1.
        var refused = !Legacy && (_state.Accepted & ~Offered) != 0 ? StatusFeaturesOk : 0;
        _state.Status = ((byte)value & ~refused & ~StatusNeedsReset) | (_state.Status & StatusNeedsReset);
    }

    private void WriteLegacyQueue(uint offset, uint value)
    {
        switch (offset)
        {
            case QueueAlign:
                _state.Alignment = value;
                break;
            case QueuePfn:
                _state.Pfn = value;
                _state.Queue = new Virtqueue { Size = _state.Queue.Size, Ready = value != 0 };
                _state.Queue.LayOutAt((ulong)value * OrDefault(_state.PageSize), OrDefault(_state.Alignment));
                break;
        }

        static uint OrDefault(uint size) => size == 0 ? DefaultPageSize : size;
    }

    private void WriteModernQueue(uint offset, uint value, uint lanes)
    {
        ref var queue = ref _state.Queue;
        switch (offset)
        {
            case QueueReady:
                queue.Ready = value != 0;
                break;
            case QueueDesc or QueueDesc + High:
                queue.Descriptors = MergeHalf(queue.Descriptors, offset, value, lanes);
                break;
            case QueueDriver or QueueDriver + High:
                queue.Available = MergeHalf(queue.Available, offset, value, lanes);
                break;
            case QueueDevice or QueueDevice + High:
                queue.Used = MergeHalf(queue.Used, offset, value, lanes);
                break;
        }
    }

    // An edge, as on QEMU: early xv6 never writes InterruptACK, so a level would interrupt it for ever.
    private void Raise(uint cause)
    {
        _state.Interrupts |= cause;
        line.Pulse();
    }

    private struct State
    {
        public uint Status;
        public uint Interrupts;
        public uint DeviceFeaturesSel;
        public uint DriverFeaturesSel;
        public ulong Accepted;
        public uint QueueSel;
        public uint PageSize;
        public uint Alignment;
        public uint Pfn;
        public Virtqueue Queue;
    }
}
