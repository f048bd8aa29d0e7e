using System.Runtime.InteropServices;

namespace Ccc.Emulator.Cpu.Memory;

/// <summary>
/// Asks Linux to back the busy stretches of a block with huge pages, which spare the host's TLB. It is only advice,
/// and cannot change what is stored. The block never costs more than four times the pages that were touched.
/// </summary>
internal sealed unsafe class HugePages
{
    private const int Shift = 21;
    private const int Size = 1 << Shift;
    private const int PagesInEach = Size / Page.Size;
    private const int PagesToDeserve = PagesInEach / 4;

    /// <summary>A guest that touches fewer pages is over before huge ones could pay.</summary>
    private const int PagesToStart = 1024;

    private const int MadviseHugePage = 14;
    private const int MadviseNoHugePage = 15;
    private const int MadviseCollapse = 25;

    private readonly ulong _start;
    private readonly ulong _length;

    // The pages touched in each stretch. Stretches are aligned in the host, so the first and last may be partial.
    private readonly short[] _touched;
    private readonly bool[] _asked;
    private int _total;

    public HugePages(ulong start, ulong length)
    {
        (_start, _length) = (start, length);
        _touched = new short[StretchOf(length) + 1];
        _asked = new bool[_touched.Length];
    }

    public bool HasStarted => _total >= PagesToStart;

    public long BytesAskedFor => (long)_asked.AsSpan().Count(true) * Size;

    /// <summary>Some hosts give huge pages unasked, at the first touch of each stretch.</summary>
    public void RefuseUnasked() => Advise(_start, _length, MadviseNoHugePage);

    /// <summary>Call it once for each page, just before its first touch.</summary>
    public void NoteTouch(ulong offset)
    {
        var stretch = StretchOf(offset);
        _touched[stretch]++;
        if (++_total == PagesToStart)
        {
            for (var n = 0; n < _touched.Length; n++)
            {
                AskIf(_touched[n] >= PagesToDeserve, n);
            }
        }
        else if (HasStarted)
        {
            // A guest that has filled one stretch is likely to fill the next, and asking first saves a copy.
            var followsFull = stretch > 0 && _touched[stretch - 1] == PagesInEach;
            AskIf(_touched[stretch] == PagesToDeserve || (_touched[stretch] == 1 && followsFull), stretch);
        }
    }

    private static void Advise(ulong start, ulong length, int advice)
    {
        if (OperatingSystem.IsLinux()
            && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out var madvise))
        {
            _ = ((delegate* unmanaged<nuint, nuint, int, int>)madvise)((nuint)start, (nuint)length, advice);
        }
    }

    private int StretchOf(ulong offset) => (int)(((_start + offset) >> Shift) - (_start >> Shift));

    private void AskIf(bool deserves, int stretch)
    {
        var address = ((_start >> Shift) + (ulong)stretch) << Shift;
        if (deserves && !_asked[stretch] && address >= _start && address + Size <= _start + _length)
        {
            _asked[stretch] = true;

            // The first holds only for a stretch not yet touched. Since Linux 6.1, the second converts the others.
            Advise(address, Size, MadviseHugePage);
            Advise(address, Size, MadviseCollapse);
        }
    }
}
