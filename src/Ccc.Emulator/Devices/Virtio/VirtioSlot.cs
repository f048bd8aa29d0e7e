namespace Ccc.Emulator.Devices.Virtio;

/// <summary>A virtio-mmio slot with nothing in it. It names itself, with device ID 0, and ignores writes.</summary>
internal sealed class VirtioSlot(VirtioMode mode) : WordDevice
{
    private const uint MagicValue = 0x000;
    private const uint Version = 0x004;
    private const uint DeviceId = 0x008;
    private const uint VendorId = 0x00C;

    private const uint Magic = 0x7472_6976; // "virt"
    private const uint Vendor = 0x554D_4551; // "QEMU": xv6 accepts no other

    /// <summary>The four registers that every slot has. Any other offset reads as zero.</summary>
    public static uint Identify(uint offset, VirtioMode mode, uint device) => offset switch
    {
        MagicValue => Magic,
        Version => mode == VirtioMode.Legacy ? 1u : 2u,
        DeviceId => device,
        VendorId => Vendor,
        _ => 0,
    };

    protected override uint Read(uint offset, uint lanes) => Identify(offset, mode, device: 0);

    protected override void Write(uint offset, uint value, uint lanes)
    {
    }
}
