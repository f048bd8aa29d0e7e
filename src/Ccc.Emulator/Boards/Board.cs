using Ccc.Emulator.Cpu;
using Ccc.Emulator.Devices;
using Ccc.Emulator.Devices.Virtio;
using Ccc.Emulator.Loading;
using Ccc.Emulator.Scheduling;
using Ccc.Emulator.Strict;

namespace Ccc.Emulator.Boards;

/// <summary>The one place where harts, RAM and devices are wired together, for both boards and every host.</summary>
internal sealed class Board : IDisposable
{
    public Board(MachineOptions options, BootPlan plan)
    {
        var virt = options.Board == BoardKind.Virt;
        var chance = options.Seed is null ? null : new Chance(options.Seed.Number);
        Timeline = new Timeline(chance?.TimerLag ?? 0);
        Ram = new Ram(plan.RamSize);
        Harts = new Hart[options.Harts];
        for (var id = 0; id < Harts.Length; id++)
        {
            Harts[id] = new Hart(id, plan.Isa, Timeline, Ram, Bus, Observers, options.Engine);
        }

        var plic = new Plic(Harts);
        Power = new Power(Timeline);
        var uartLine = new InterruptLine(plic, MemoryMap.UartSource);
        Console = new SerialConsole(Timeline, uartLine, options);
        Schedule = chance is null
            ? new Schedule(Timeline, Harts, Ram, Bus, Console)
            : new SeededSchedule(
                Timeline, Harts, Ram, Bus, Console, chance, new Holder(options.Seed!, Timeline, Bus, plan));

        // The order is that of the device tree, and of events that fall due together.
        var devices = Bus.Devices;
        var services = new HostServices(Timeline, Ram, Console, Outside, options.HostFiles);
        if (plan.ToHost is not null)
        {
            devices.Add(Host = new HostInterface(Timeline, Ram, Power, services, plan));
        }

        devices.Add(new Finisher(Power, canReset: virt));
        devices.Add(Console.Uart);
        if (virt)
        {
            AddVirtio(options, plic, chance);
        }
        else
        {
            var drive = DriveFor(options.Disk, options, chance);
            devices.Add(new BlockDevice(Timeline, Ram, new InterruptLine(plic, MemoryMap.DiskSource), drive));
        }

        if (options.HasClock)
        {
            devices.Add(new GoldfishClock(Timeline, new InterruptLine(plic, MemoryMap.ClockSource)));
        }

        devices.Add(plic);
        devices.Add(new Clint(Timeline, Harts));
        devices.Add(Console);
        devices.Add(Power);

        ISemihost semihost = options.Semihosting
            ? new Semihost(Timeline, Ram, Power, services, plan)
            : new MissingSemihost(Timeline, Harts, Power);
        Array.ForEach(Harts, hart => hart.Semihost = semihost);
        devices.Add((Device)semihost);
        devices.Add(services);
        devices.Add(new EmptySpace());
        if (virt && plan.LacksFirmware)
        {
            devices.Add(new MissingFirmware(Harts[0], Power));
        }

        if (options.Strict != StrictChecks.None)
        {
            devices.Add(Strict = new StrictMonitor(options.Strict, Timeline, Ram, Harts));
        }

        if (options.Coverage?.Track(plan.Sources.Booted, options.Symbols) is { } finder)
        {
            Array.ForEach(Harts, hart => hart.MeasureCoverage(finder));
        }

        Observers.Add(new MissingExtension());
        if (options.Trace is { } trace)
        {
            Observers.Add(new Tracer(trace, plan.Isa.Xlen, plic.Peek) { NamesHarts = Harts.Length > 1 });
        }

        if (options.HaltOnTrap)
        {
            Observers.Add(new HaltOnTrap());
        }
    }

    public Timeline Timeline { get; }

    public Observers Observers { get; } = new();

    public Outside Outside { get; } = new();

    public Bus Bus { get; } = new();

    public Ram Ram { get; }

    public Hart[] Harts { get; }

    public Schedule Schedule { get; }

    public Power Power { get; }

    public SerialConsole Console { get; }

    public HostInterface? Host { get; }

    public StrictMonitor? Strict { get; }

    /// <summary>All that a reset puts back. That leaves out RAM, the disk's contents and the queued keys.</summary>
    public void ListState(Snapshot state)
    {
        ListHardware(state);
        Strict?.ListState(state);
        Schedule.ListState(state);
    }

    /// <summary>That, less the schedule, which depends on the seed, and what the strict checks remember.</summary>
    public void ListHardware(Snapshot state)
    {
        Timeline.ListState(state);
        Array.ForEach(Harts, hart => hart.ListState(state));
        foreach (var device in Bus.Devices.FindAll(device => device != Strict))
        {
            device.ListState(state);
        }
    }

    public void Dispose()
    {
        Array.ForEach(Harts, hart => hart.Dispose());
        Ram.Dispose();
    }

    private Drive DriveFor(Medium? disk, MachineOptions options, Chance? chance) =>
        new(Ram, Observers, Outside, disk, options.DiskLatency, chance);

    private void AddVirtio(MachineOptions options, Plic plic, Chance? chance)
    {
        var backends = new IVirtioBackend?[MemoryMap.VirtioSlots];
        var slots = Enumerable.Range(0, backends.Length).ToList();
        if (options.FillsSlotsDownwards)
        {
            slots.Reverse();
        }

        foreach (var device in options.AllVirtioDevices)
        {
            var slot = device.Slot ?? slots.Find(slot => backends[slot] is null && !options.NamesSlot(slot));
            backends[slot] = device.Disk is null
                ? new VirtioEntropy(Ram)
                : new VirtioBlock(Ram, DriveFor(device.Disk, options, chance), device.IsReadOnly);
        }

        foreach (var slot in slots)
        {
            var line = new InterruptLine(plic, MemoryMap.DiskSource + slot);
            Bus.Devices.Add(
                new VirtioTransport(MemoryMap.Virtio(slot), Timeline, Ram, line, options.Virtio, backends[slot]));
        }
    }
}
