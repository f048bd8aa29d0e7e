using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices.Virtio;

/// <summary>
/// A virtio-mmio slot with one queue, modern (Virtio 1.2, section 4.2.2) or legacy (4.2.4). With no backend, it names
/// itself, with device ID 0, and ignores writes. A driver that breaks the queue's rules gets DEVICE_NEEDS_RESET, and
/// nothing more is served until it resets.
/// </summary>
internal sealed class VirtioTransport(
    Window window, Timeline timeline, Ram ram, InterruptLine line, VirtioMode mode, IVirtioBackend? backend)
    : WordDevice(window)
{
    private const uint MagicValue = 0x000;
    private const uint Version = 0x004;
    private const uint DeviceId = 0x008;
    private const uint VendorId = 0x00C;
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

    private const uint Magic = 0x7472_6976; // "virt"
    private const uint Vendor = 0x554D_4551; // "QEMU": xv6 accepts no other
    private const ulong FeatureIndirectDescriptors = 1ul << 28;
    private const ulong FeatureVersion1 = 1ul << 32;
    private const uint StatusFeaturesOk = 8;
    private const uint StatusNeedsReset = 64;
    private const uint InterruptUsedBuffer = 1;
    private const uint InterruptConfigChange = 2;
    private const uint DefaultAlignment = 4096;

    private State _state;
    private long? _due;

    public override long? NextEvent => _due;

    private bool Legacy => mode == VirtioMode.Legacy;

    private bool QueueSelected => _state.QueueSel == 0;

    private bool CanServe => _state.Queue.Ready && (_state.Status & StatusNeedsReset) == 0;

    private ulong Offered => backend!.Features | FeatureIndirectDescriptors | (Legacy ? 0 : FeatureVersion1);

    public override void RunEvent()
    {
        _due = null;
        if (!CanServe)
        {
            return;
        }

        ref var queue = ref _state.Queue;
        var waiting = queue.CountWaiting(ram);
        var served = 0;
        while (served < waiting && queue.Peek(ram) is { } chain
            && backend!.Handle(chain, _state.Accepted) is { } written)
        {
            queue.Return(ram, chain, written);
            served++;
        }

        if (served > 0 && queue.WantsInterrupt(ram))
        {
            Raise(InterruptUsedBuffer);
        }

        if (served != waiting)
        {
            _state.Status |= StatusNeedsReset;
            Raise(InterruptConfigChange);
        }
    }

    public override void ListState(Snapshot state)
    {
        state.Field(ref _state).Field(ref _due);
        backend?.ListState(state);
    }

    public override void Describe(DeviceTreeWriter tree)
    {
        tree.Begin("virtio_mmio", Window);
        tree.Text("compatible", "virtio,mmio");
        line.Describe(tree);
        tree.End();
    }

    protected override uint Read(uint offset, uint lanes) => offset switch
    {
        MagicValue => Magic,
        Version => Legacy ? 1u : 2u,
        VendorId => Vendor,
        _ when backend is null => 0,
        DeviceId => backend.DeviceId,
        DeviceFeatures when _state.DeviceFeaturesSel < 2 => Half(Offered, _state.DeviceFeaturesSel * High),
        QueueNumMax when QueueSelected => Virtqueue.MaxSize,
        QueuePfn when QueueSelected => _state.Pfn,
        QueueReady when QueueSelected && !Legacy => _state.Queue.Ready ? 1u : 0u,
        InterruptStatus => _state.Interrupts,
        Status => _state.Status,
        >= SharedMemoryLength and <= SharedMemoryBase + High when !Legacy => uint.MaxValue, // there is none
        >= Config => backend.ReadConfig(offset - Config),
        _ => 0,
    };

    protected override void Write(uint offset, uint value, uint lanes)
    {
        switch (offset)
        {
            case var _ when backend is null:
                break;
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
                _due ??= timeline.Schedule(backend.LatencyAt(timeline.Now));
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

    private void WriteStatus(uint value)
    {
        if (value == 0)
        {
            // Linux gives the page size once, before it first resets the device.
            _state = new State { PageSize = _state.PageSize };
            _due = null;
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

                // As on QEMU, the "page number" is an address in bytes until the guest has given its page size.
                var address = (ulong)value * Math.Max(_state.PageSize, 1);
                _state.Queue.LayOutAt(address, _state.Alignment == 0 ? DefaultAlignment : _state.Alignment);
                break;
        }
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
