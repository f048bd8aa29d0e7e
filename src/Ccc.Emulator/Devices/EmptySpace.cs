using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices;

/// <summary>
/// All the addresses below RAM at which no device answers. An access faults, but if QEMU's virt board has something
/// there, that is remembered, to explain a failure.
/// </summary>
internal sealed class EmptySpace() : Device(new Window(0, Ram.Base))
{
    private ulong? _reached;

    public override bool TryRead(ulong address, int size, out ulong value) => TryWrite(address, size, value = 0);

    public override bool TryWrite(ulong address, int size, ulong value)
    {
        _reached = WhatQemuHas(address) is null ? _reached : address;
        return false;
    }

    public override string? Advice(bool hasFailed) => hasFailed && _reached is { } address
        ? $"the guest reached for 0x{address:X8}, where QEMU has {WhatQemuHas(address)}"
        : null;

    public override void ListState(Snapshot state) => state.Field(ref _reached);

    private static string? WhatQemuHas(ulong address) => address switch
    {
        _ when MemoryMap.Clock.Holds(address, 1) => "a clock. On board virt, add the setting device rtc",
        >= 0x1000_2000 and < 0x1000_9000 when address % 0x1000 < 0x200 => "virtio. Add the setting board virt",
        >= 0x1010_0000 and < 0x1010_0018 => "fw_cfg. ccc has none",
        >= 0x2000_0000 and < 0x2400_0000 => "flash memory. ccc has none",
        >= 0x3000_0000 and < 0x4000_0000 => "PCI. ccc has no PCI, and so no network or display",
        _ => null,
    };
}
