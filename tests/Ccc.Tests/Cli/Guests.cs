using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Cli.Tests;

/// <summary>Guests that show when input arrives, beside those of <see cref="TinyGuest"/>.</summary>
internal static class Guests
{
    public const uint Uart = 0x1000_0000;
    private const int LineStatus = 5;

    /// <summary>Answers each key with the number of polls so far, and so shows just when the key arrived.</summary>
    public static uint[] Stopwatch =>
    [
        Lui(T0, Uart),
        Addi(T2, T2, 1), Lbu(T1, T0, LineStatus), Andi(T1, T1, 1), Beqz(T1, -3),
        Lbu(T1, T0, 0), Sb(T2, T0, 0), Jump(-6),
    ];

    /// <summary>Three instructions for each round.</summary>
    public static uint[] Delay(uint rounds) => [.. Li(T2, rounds), Addi(T2, T2, -1), Beqz(T2, 2), Jump(-2)];

    public static string Elf(this TempFolder folder, params uint[] code) => folder.Elf(new ElfBuilder().Text(code));

    public static string Elf(this TempFolder folder, ElfBuilder elf) =>
        folder.Write("guest.elf", elf.Build().Bytes.ToArray());
}
