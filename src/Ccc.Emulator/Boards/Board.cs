using Ccc.Emulator.Cpu;
using Ccc.Emulator.Devices;
using Ccc.Emulator.Devices.Virtio;
using Ccc.Emulator.Loading;

namespace Ccc.Emulator.Boards;

/// <summary>The one place where a hart, RAM and devices are wired together, for both boards and every host.</summary>
internal sealed class Board : IDisposable
{
    private readonly Plic _plic;
    private readonly Clint _clint;

    public Board(MachineOptions options, BootPlan plan)
    {
        var virt = options.Board == BoardKind.Virt;
        Ram = new Ram(plan.RamSize);
        Hart = new Hart(plan.Isa, Ram, Bus, options.Engine);
        _plic = new Plic(Hart);
        _clint = new Clint(Hart);
        Power = new Power(Hart);
        Console = new SerialConsole(Hart, new InterruptLine(_plic, MemoryMap.UartSource), classic: !virt);

        Hart.Trace = options.Trace;
        Hart.HaltOnTrap = options.HaltOnTrap;
        Hart.InterruptSource = _plic.Peek;

        Bus.Map(MemoryMap.Uart, Console.Uart);
        Bus.Map(MemoryMap.Clint, _clint);
        Bus.Map(MemoryMap.Plic, _plic);
        Bus.Map(MemoryMap.Finisher, new Finisher(Power, canReset: virt));

        var diskLine = new InterruptLine(_plic, MemoryMap.DiskSource);
        Disk = virt ? MapVirtio(options, diskLine) : MapBlockDevice(options, diskLine);
        if (plan.ToHost is { } address)
        {
            Host = new HostInterface(Hart, Ram, Power, Console.Transmitted, address);
        }
    }

    public Ram Ram { get; }

    public Hart Hart { get; }

    public Bus Bus { get; } = new();

    public Power Power { get; }

    public SerialConsole Console { get; }

    public DiskController? Disk { get; }

    public HostInterface? Host { get; }

    /// <summary>The hart's time at which a device next has something to do.</summary>
    public long? Deadline => Earlier(Earlier(Disk?.Deadline, Host?.Deadline), Console.Deadline);

    public static long? Earlier(long? a, long? b) => a is null || b < a ? b : a;

    /// <summary>Lets each device do what has fallen due.</summary>
    public void RunDevices()
    {
        if (Host?.Deadline <= Hart.Time)
        {
            Host.Finish();
        }

        if (Disk?.Deadline <= Hart.Time)
        {
            Disk.Finish();
        }

        if (Console.Deadline <= Hart.Time)
        {
            Console.Deliver();
        }
    }

    /// <summary>Takes the state of the hart and devices of a board built alike. RAM and queued keys stay.</summary>
    public void CopyFrom(Board other)
    {
        Hart.CopyFrom(other.Hart);
        _plic.CopyFrom(other._plic);
        _clint.CopyFrom(other._clint);
        Power.CopyFrom(other.Power);
        Console.CopyFrom(other.Console);
        Disk?.CopyFrom(other.Disk!);
        Host?.CopyFrom(other.Host!);
    }

    public void Dispose()
    {
        Hart.Dispose();
        Ram.Dispose();
    }

    private BlockDevice MapBlockDevice(MachineOptions options, InterruptLine line)
    {
        var device = new BlockDevice(Hart, Ram, line, options.Disk, options.DiskLatency);
        Bus.Map(MemoryMap.Block, device);
        return device;
    }

    private VirtioBlock? MapVirtio(MachineOptions options, InterruptLine line)
    {
        var device = options.Disk is { } medium
            ? new VirtioBlock(Hart, Ram, line, medium, options.DiskLatency, options.Virtio)
            : null;
        var empty = new VirtioSlot(options.Virtio);
        for (var slot = 0; slot < MemoryMap.VirtioSlots; slot++)
        {
            Bus.Map(MemoryMap.Virtio(slot), slot == 0 && device is not null ? device : empty);
        }

        return device;
    }
}
