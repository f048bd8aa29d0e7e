using Ccc.Emulator.Cpu;
using Ccc.Emulator.Devices;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Boards;

/// <summary>Describes the virt board to firmware and kernels, with QEMU's node names and bindings.</summary>
internal static class VirtDeviceTree
{
    private const uint HartInterruptsHandle = 1;
    private const uint PlicHandle = 2;
    private const uint FinisherHandle = 3;
    private const uint TimebaseFrequency = 10_000_000;
    private const uint UartClockFrequency = 3_686_400;

    public static byte[] Build(IsaProfile isa, ulong ramSize, string? commandLine, Window? initrd)
    {
        var tree = new DeviceTreeWriter();
        tree.Begin("");
        AddCellSizes(tree, address: 2, size: 2);
        tree.Text("compatible", "riscv-virtio");
        tree.Text("model", "ccc virt");
        AddChosen(tree, commandLine, initrd);
        BeginDevice(tree, "memory", new Window(Ram.Base, ramSize));
        tree.Text("device_type", "memory");
        tree.End();
        AddHart(tree, isa);
        AddPowerControl(tree, "poweroff", Finisher.PassWord);
        AddPowerControl(tree, "reboot", Finisher.ResetWord);

        tree.Begin("soc");
        AddCellSizes(tree, address: 2, size: 2);
        tree.Text("compatible", "simple-bus");
        tree.Flag("ranges");
        AddDevices(tree);
        AddInterruptControllers(tree);
        tree.End();

        tree.End();
        return tree.Finish();
    }

    private static void AddChosen(DeviceTreeWriter tree, string? commandLine, Window? initrd)
    {
        tree.Begin("chosen");
        tree.Text("stdout-path", $"/soc/serial@{MemoryMap.Uart.Base:x}");
        if (commandLine is not null)
        {
            tree.Text("bootargs", commandLine);
        }

        if (initrd is var (start, size))
        {
            tree.WideCells("linux,initrd-start", start);
            tree.WideCells("linux,initrd-end", start + size);
        }

        tree.End();
    }

    private static void AddHart(DeviceTreeWriter tree, IsaProfile isa)
    {
        tree.Begin("cpus");
        AddCellSizes(tree, address: 1, size: 0);
        tree.Cells("timebase-frequency", TimebaseFrequency);
        tree.Begin("cpu@0");
        tree.Text("device_type", "cpu");
        tree.Cells("reg", 0);
        tree.Text("status", "okay");
        tree.Text("compatible", "riscv");
        tree.Text("riscv,isa", isa.ToString());
        tree.Text("mmu-type", isa.Xlen == 64 ? "riscv,sv39" : "riscv,sv32");
        tree.Begin("interrupt-controller");
        tree.Text("compatible", "riscv,cpu-intc");
        MarkInterruptController(tree, HartInterruptsHandle);
        tree.End();
        tree.End();
        tree.End();
    }

    private static void AddPowerControl(DeviceTreeWriter tree, string name, uint word)
    {
        tree.Begin(name);
        tree.Text("compatible", "syscon-" + name);
        tree.Cells("regmap", FinisherHandle);
        tree.Cells("offset", 0);
        tree.Cells("value", word);
        tree.End();
    }

    private static void AddDevices(DeviceTreeWriter tree)
    {
        BeginDevice(tree, "test", MemoryMap.Finisher);
        tree.Text("compatible", "sifive,test1", "sifive,test0", "syscon");
        tree.Cells("phandle", FinisherHandle);
        tree.End();

        BeginDevice(tree, "serial", MemoryMap.Uart);
        tree.Text("compatible", "ns16550a");
        tree.Cells("clock-frequency", UartClockFrequency);
        AddInterrupt(tree, MemoryMap.UartSource);
        tree.End();

        for (var slot = 0; slot < MemoryMap.VirtioSlots; slot++)
        {
            BeginDevice(tree, "virtio_mmio", MemoryMap.Virtio(slot));
            tree.Text("compatible", "virtio,mmio");
            AddInterrupt(tree, MemoryMap.DiskSource + slot);
            tree.End();
        }
    }

    private static void AddInterruptControllers(DeviceTreeWriter tree)
    {
        BeginDevice(tree, "plic", MemoryMap.Plic);
        tree.Text("compatible", "sifive,plic-1.0.0", "riscv,plic0");
        tree.Cells("riscv,ndev", Plic.Sources - 1);
        AddHartLines(tree, Interrupt.MachineExternal, Interrupt.SupervisorExternal);
        MarkInterruptController(tree, PlicHandle);
        tree.End();

        BeginDevice(tree, "clint", MemoryMap.Clint);
        tree.Text("compatible", "sifive,clint0", "riscv,clint0");
        AddHartLines(tree, Interrupt.MachineSoftware, Interrupt.MachineTimer);
        tree.End();
    }

    private static void BeginDevice(DeviceTreeWriter tree, string name, Window window)
    {
        tree.Begin($"{name}@{window.Base:x}");
        tree.WideCells("reg", window.Base, window.Size);
    }

    private static void AddCellSizes(DeviceTreeWriter tree, uint address, uint size)
    {
        tree.Cells("#address-cells", address);
        tree.Cells("#size-cells", size);
    }

    private static void AddInterrupt(DeviceTreeWriter tree, int source)
    {
        tree.Cells("interrupt-parent", PlicHandle);
        tree.Cells("interrupts", (uint)source);
    }

    private static void AddHartLines(DeviceTreeWriter tree, Interrupt first, Interrupt second) =>
        tree.Cells("interrupts-extended", HartInterruptsHandle, (uint)first, HartInterruptsHandle, (uint)second);

    private static void MarkInterruptController(DeviceTreeWriter tree, uint handle)
    {
        tree.Flag("interrupt-controller");
        tree.Cells("#address-cells", 0);
        tree.Cells("#interrupt-cells", 1);
        tree.Cells("phandle", handle);
    }
}
