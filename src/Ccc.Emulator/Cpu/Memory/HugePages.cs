using System.Runtime.InteropServices;

namespace Ccc.Emulator.Cpu.Memory;

/// <summary>Asks Linux to back memory with huge pages. It is only advice, and cannot change what is stored.</summary>
internal static unsafe class HugePages
{
    private const int MadviseHugePage = 14;

    public static void Advise(byte* start, ulong length)
    {
        if (OperatingSystem.IsLinux()
            && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out var madvise))
        {
            _ = ((delegate* unmanaged<byte*, nuint, int, int>)madvise)(start, (nuint)length, MadviseHugePage);
        }
    }
}
