using Ccc.Emulator.Cpu;
using Ccc.Emulator.Devices;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Boards;

/// <summary>Describes the virt board to firmware and kernels, with QEMU's node names and bindings.</summary>
internal static class VirtDeviceTree
{
    public const uint PlicHandle = 2;
    public const uint FinisherHandle = 3;

    private const uint HartInterruptsHandle = 1;
    private const uint TimebaseFrequency = (uint)(Machine.InstructionsPerSecond / Timeline.InstructionsPerTick);

    public static byte[] Build(IsaProfile isa, ulong ramSize, List<Device> devices, string? commandLine, Window? initrd)
    {
        var tree = new DeviceTreeWriter();
        tree.Begin("");
        AddCellSizes(tree, address: 2, size: 2);
        tree.Text("compatible", "riscv-virtio");
        tree.Text("model", "ccc virt");
        tree.Begin("chosen");
        tree.Text("stdout-path", $"/soc/serial@{MemoryMap.Uart.Base:x}");
        tree.AddBootData(commandLine, initrd);
        tree.End();
        tree.Begin("memory", new Window(Ram.Base, ramSize));
        tree.Text("device_type", "memory");
        tree.End();
        AddHart(tree, isa);
        AddPowerControl(tree, "poweroff", Finisher.PassWord);
        AddPowerControl(tree, "reboot", Finisher.ResetWord);

        tree.Begin("soc");
        AddCellSizes(tree, address: 2, size: 2);
        tree.Text("compatible", "simple-bus");
        tree.Flag("ranges");
        devices.ForEach(device => device.Describe(tree));
        tree.End();

        tree.End();
        return tree.Finish();
    }

    public static void AddHartLines(this DeviceTreeWriter tree, Interrupt first, Interrupt second) =>
        tree.Cells("interrupts-extended", HartInterruptsHandle, (uint)first, HartInterruptsHandle, (uint)second);

    public static void MarkInterruptController(this DeviceTreeWriter tree, uint handle)
    {
        tree.Flag("interrupt-controller");
        tree.Cells("#address-cells", 0);
        tree.Cells("#interrupt-cells", 1);
        tree.Cells("phandle", handle);
    }

    /// <summary>Adds the properties of <c>/chosen</c> that the settings decide.</summary>
    public static void AddBootData(this DeviceTreeWriter tree, string? commandLine, Window? initrd)
    {
        if (commandLine is not null)
        {
            tree.Text("bootargs", commandLine);
        }

        if (initrd is var (start, size))
        {
            tree.WideCells("linux,initrd-start", start);
            tree.WideCells("linux,initrd-end", start + size);
        }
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
        tree.Text("mmu-type", $"riscv,sv{isa.VirtualBits}");
        foreach (var extension in (Extension[])[Extension.Zicbom, Extension.Zicbop, Extension.Zicboz])
        {
            if (isa.Has(extension))
            {
                tree.Cells($"riscv,{extension.Name["zi".Length..]}-block-size", Cpu.Memory.Mmu.BlockSize);
            }
        }

        tree.Begin("interrupt-controller");
        tree.Text("compatible", "riscv,cpu-intc");
        tree.MarkInterruptController(HartInterruptsHandle);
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

    private static void AddCellSizes(DeviceTreeWriter tree, uint address, uint size)
    {
        tree.Cells("#address-cells", address);
        tree.Cells("#size-cells", size);
    }
}
