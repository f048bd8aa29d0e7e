using System.Runtime.InteropServices;

namespace Ccc.Emulator.Cpu.Memory;

/// <summary>Asks Linux to back memory with huge pages. It is only advice, and cannot change what is stored.</summary>
internal static unsafe class HugePages
{
    private const int Size = 2 << 20;
    private const int MadviseHugePage = 14;
    private const int MadviseCollapse = 25;

    public static void Advise(byte* start, ulong length)
    {
        if (!OperatingSystem.IsLinux()
            || !NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out var export))
        {
            return;
        }

        var madvise = (delegate* unmanaged<ulong, ulong, int, int>)export;
        _ = madvise((ulong)start, length, MadviseHugePage);

        // That holds only for stretches not yet touched. Since Linux 6.1, this converts the others.
        var end = (ulong)start + length;
        for (var huge = ((ulong)start + Size - 1) / Size * Size; huge + Size <= end; huge += Size)
        {
            _ = madvise(huge, Size, MadviseCollapse);
        }
    }
}
