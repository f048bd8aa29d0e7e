using Ccc.Emulator.Cpu;
using Ccc.Emulator.Devices;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Boards;

/// <summary>Describes the virt board to firmware and kernels, with QEMU's node names and bindings.</summary>
internal static class VirtDeviceTree
{
    public const uint PlicHandle = 2;
    public const uint FinisherHandle = 3;

    private const uint TimebaseFrequency = (uint)(Machine.InstructionsPerSecond / Timeline.InstructionsPerTick);

    public static byte[] Build(
        MachineOptions options, IsaProfile isa, ulong ramSize, List<Device> devices, Window? initrd)
    {
        var tree = new DeviceTreeWriter();
        tree.Begin("");
        AddCellSizes(tree, address: 2, size: 2);
        tree.Text("compatible", "riscv-virtio");
        tree.Text("model", "ccc virt");
        tree.Begin("chosen");
        tree.Text("stdout-path", $"/soc/serial@{MemoryMap.Uart.Base:x}");
        tree.AddBootData(options.Append, initrd);
        tree.End();
        tree.Begin("memory", new Window(Ram.Base, ramSize));
        tree.Text("device_type", "memory");
        tree.End();
        tree.Begin("cpus");
        AddCellSizes(tree, address: 1, size: 0);
        tree.Cells("timebase-frequency", TimebaseFrequency);
        for (var id = 0; id < options.Harts; id++)
        {
            AddHart(tree, id, isa);
        }

        tree.End();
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

    public static void AddHartLines(this DeviceTreeWriter tree, int harts, Interrupt first, Interrupt second)
    {
        var cells = new List<uint>();
        for (var id = 0; id < harts; id++)
        {
            cells.AddRange([HartHandle(id), (uint)first, HartHandle(id), (uint)second]);
        }

        tree.Cells("interrupts-extended", [.. cells]);
    }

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

    /// <summary>That of the hart's interrupt controller.</summary>
    private static uint HartHandle(int id) => id == 0 ? 1 : FinisherHandle + (uint)id;

    private static void AddHart(DeviceTreeWriter tree, int id, IsaProfile isa)
    {
        tree.Begin($"cpu@{id}");
        tree.Text("device_type", "cpu");
        tree.Cells("reg", (uint)id);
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
        tree.MarkInterruptController(HartHandle(id));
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
