namespace Ccc.Emulator.Boards;

/// <summary>A range of physical addresses.</summary>
internal readonly record struct Window(ulong Base, ulong Size)
{
    public bool Holds(ulong address, ulong length) => length <= Size && address - Base <= Size - length;
}

/// <summary>Where the devices are, and which PLIC source each drives.</summary>
internal static class MemoryMap
{
    public const int DiskSource = 1;
    public const int UartSource = 10;
    public const int ClockSource = 11;
    public const int VirtioSlots = 8;

    public static Window Finisher => new(0x0010_0000, 8);

    public static Window Clock => new(0x0010_1000, 0x1000);

    public static Window Clint => new(0x0200_0000, 0x1_0000);

    public static Window Plic => new(0x0C00_0000, 0x40_0000);

    public static Window Uart => new(0x1000_0000, 8);

    public static Window Block => new(0x1000_1000, 0x10);

    public static Window Virtio(int slot) => new(0x1000_1000 + (0x1000 * (ulong)slot), 0x200);
}
