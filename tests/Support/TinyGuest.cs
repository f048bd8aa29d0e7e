using System.Text;

namespace Ccc.Tests.Support;

/// <summary>RV32 programs of a few instructions, for tests that need a guest to behave in one exact way.</summary>
internal static class TinyGuest
{
    private const uint RamBase = 0x8000_0000;
    private const int HeadersSize = 52 + 32;

    private const uint UartInT0 = 0x100002B7; // lui t0, 0x10000
    private const uint SendT1 = 0x00628023;   // sb t1, 0(t0)

    public static uint[] Spin => [0x0000006F];                 // j .

    public static uint[] SleepForEver => [0x10500073, 0xFFDFF06F]; // wfi; j .-4

    public static uint[] PrintForEver => [.. Print("y"), 0xFFDFF06F]; // j .-4

    /// <summary>Polls the UART and prints each byte that it reads.</summary>
    public static uint[] Echo =>
    [
        UartInT0,
        0x0052C303, // lbu t1, 5(t0)
        0x00137313, // andi t1, t1, 1
        0xFE030CE3, // beqz t1, .-8
        0x0002C303, // lbu t1, 0(t0)
        SendT1,
        0xFEDFF06F, // j .-20
    ];

    public static uint[] Print(string text) =>
        [UartInT0, .. Encoding.UTF8.GetBytes(text).SelectMany(value => new[] { LoadT1(value), SendT1 })];

    public static uint[] Halt(byte code) => [0x001002B7, LoadT1(code), SendT1]; // lui t0, 0x100

    /// <summary>Counts down for about 20 virtual milliseconds.</summary>
    public static uint[] Pause => [0x000F4337, 0xFFF30313, 0xFE031EE3]; // lui t1, 244; addi t1, t1, -1; bnez t1, .-4

    public static byte[] Elf(params uint[][] parts)
    {
        var code = parts.SelectMany(part => part).SelectMany(BitConverter.GetBytes).ToArray();
        uint[] headers =
        [
            0x464C457F, 0x00010101, 0, 0,                   // a 32-bit little-endian ELF
            0x00F3_0002, 1, RamBase, 52, 0, 0,              // a RISC-V executable, its entry and its program headers
            0x0020_0034, 0x0028_0001, 0,                    // one program header and no sections
            1, HeadersSize, RamBase, RamBase, (uint)code.Length, (uint)code.Length, 7, 4,
        ];
        return [.. headers.SelectMany(BitConverter.GetBytes), .. code];
    }

    private static uint LoadT1(byte value) => ((uint)value << 20) | 0x313; // li t1, value
}
