using Ccc.Emulator.Boards;

namespace Ccc.Emulator.Devices;

/// <summary>The wire from a device to its PLIC source.</summary>
internal readonly struct InterruptLine(Plic plic, int source)
{
    public void SetLevel(bool high) => plic.SetLevel(source, high);

    public void Pulse() => plic.Pulse(source);

    public void Describe(DeviceTreeWriter tree)
    {
        tree.Cells("interrupt-parent", VirtDeviceTree.PlicHandle);
        tree.Cells("interrupts", (uint)source);
    }
}
