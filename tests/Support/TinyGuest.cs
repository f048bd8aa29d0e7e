using System.Text;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Tests.Support;

/// <summary>RV32 programs of a few instructions, for tests that need a guest to behave in one exact way.</summary>
internal static class TinyGuest
{
    private const uint RamBase = 0x8000_0000;
    private const int HeadersSize = 52 + 32;
    private const uint Uart = 0x1000_0000;
    private const uint Finisher = 0x0010_0000;

    public static uint[] Spin => [Jump(0)];

    public static uint[] SleepForEver => [Wfi, Jump(-1)];

    public static uint[] PrintForEver => [.. Print("y"), Jump(-1)];

    /// <summary>Polls the UART and prints each byte that it reads.</summary>
    public static uint[] Echo =>
        [Lui(T0, Uart), Lbu(T1, T0, 5), Andi(T1, T1, 1), Beqz(T1, -2), Lbu(T1, T0, 0), Sb(T1, T0, 0), Jump(-5)];

    public static uint[] Print(string text) => [Lui(T0, Uart), .. Encoding.UTF8.GetBytes(text).SelectMany(StoreAtT0)];

    public static uint[] Halt(byte code) => [Lui(T0, Finisher), .. StoreAtT0(code)];

    /// <summary>Counts down for about 20 virtual milliseconds.</summary>
    public static uint[] Pause => [Lui(T1, 244 << 12), Addi(T1, T1, -1), Bnez(T1, -1)];

    public static byte[] Elf(params uint[][] parts)
    {
        var code = Bytes([.. parts.SelectMany(part => part)]);
        uint[] headers =
        [
            0x464C457F, 0x00010101, 0, 0,                   // a 32-bit little-endian ELF
            0x00F3_0002, 1, RamBase, 52, 0, 0,              // a RISC-V executable, its entry and its program headers
            0x0020_0034, 0x0028_0001, 0,                    // one program header and no sections
            1, HeadersSize, RamBase, RamBase, (uint)code.Length, (uint)code.Length, 7, 4,
        ];
        return [.. Bytes(headers), .. code];
    }

    private static uint[] StoreAtT0(byte value) => [Addi(T1, Zero, value), Sb(T1, T0, 0)];
}
