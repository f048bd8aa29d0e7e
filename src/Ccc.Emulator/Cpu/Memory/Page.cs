using System.Runtime.CompilerServices;

namespace Ccc.Emulator.Cpu.Memory;

internal static class Page
{
    public const int Shift = 12;
    public const int Size = 1 << Shift;
    public const ulong OffsetMask = Size - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Start(ulong address) => address & ~OffsetMask;

    public static int Offset(ulong address) => (int)(address & OffsetMask);

    /// <summary>How much of a range lies in its first page.</summary>
    public static int Portion(ulong address, int length) => Math.Min(length, Size - Offset(address));
}
