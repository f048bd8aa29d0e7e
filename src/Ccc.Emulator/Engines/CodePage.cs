using System.Runtime.CompilerServices;
using Ccc.Emulator.Coverage;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Engines.Jit;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Strict;

namespace Ccc.Emulator.Engines;

/// <summary>
/// A physical page that holds code. It is thrown away as soon as a byte that was read as code is written, while
/// data in the same page may change freely. Each halfword has a slot, decoded when it is first run. Slots come a line
/// at a time, so a page costs only as much as has run of it. Offsets are within the page, so slots are too.
/// </summary>
internal sealed unsafe class CodePage(Ram ram, ulong physical, HartMonitor? strict) : IDisposable
{
    public const int LineSize = 256;

    private const int LineCount = Page.Size / LineSize;

    /// <summary>The last two stay undecoded, and so stop the interpreter as it runs off the line's end.</summary>
    private const int SlotsInLine = (LineSize / 2) + 2;

    /// <summary>About what a page with no lines takes, with the cache's records of it.</summary>
    private const int BareCost = 1024;

    /// <summary>Stands in for every line that has not run, and is never written.</summary>
    private static readonly NativeBlock<Instruction> BlankLine = new(SlotsInLine);

    private readonly NativeBlock<nint> _lines = BlankLines();
    private readonly List<NativeBlock<Instruction>> _ownLines = [];

    // A bit for each halfword.
    private readonly uint[] _isCode = new uint[Page.Size / 2 / 32];

    public ulong Physical => physical;

    public ReadOnlySpan<byte> Bytes => ram.View(physical, Page.Size);

    /// <summary>The address of its table of lines, which is what a TLB holds.</summary>
    public ulong Lines => (ulong)_lines.Pointer;

    /// <summary>In bytes of the host's memory.</summary>
    public int Cost => BareCost + (_ownLines.Count * SlotsInLine * Instruction.Size);

    /// <summary>The TLBs that may point at this page, or at code compiled from it.</summary>
    public uint Tlbs { get; set; }

    public int DataWrites { get; set; }

    /// <summary>Where to mark an instruction as it is decoded, which is when it is about to run.</summary>
    public CoveredPage? Covered { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Instruction* SlotAt(ulong lines, ulong address) =>
        ((Instruction**)lines)[address / LineSize % LineCount] + (address % LineSize / 2);

    public bool HasRun(int offset) => SlotAt(Lines, (ulong)offset)->Op != Op.Undecoded;

    /// <summary>Takes the page for this one of a file, until the code at that offset is overwritten.</summary>
    public void Cover(CoveredPage? covered, int offset)
    {
        Covered = covered;
        MarkAsCode(offset, 2);
    }

    /// <summary>Compiled code neither marks what runs nor finds what is stale, so it must hold neither kind.</summary>
    public bool MayCompile(int offset, int length) =>
        Covered?.HasRun(offset, length) != false && !IsStale(offset, length);

    /// <summary>Fails for an instruction that runs on into the next page, which may be mapped anywhere.</summary>
    public bool TryDecode(int offset, Decoder decoder)
    {
        var bytes = Bytes[offset..];
        var length = Instruction.LengthOf(bytes[0]);
        if (length > bytes.Length || IsStale(offset, length))
        {
            return false;
        }

        ref var line = ref _lines.Pointer[offset / LineSize];
        if (line == (nint)BlankLine.Pointer)
        {
            _ownLines.Add(new NativeBlock<Instruction>(SlotsInLine));
            line = (nint)_ownLines[^1].Pointer;
        }

        var raw = length == 2 ? BitConverter.ToUInt16(bytes) : BitConverter.ToUInt32(bytes);
        *SlotAt(Lines, (ulong)offset) = decoder.Decode(raw);
        MarkAsCode(offset, length);
        Covered?.NoteRun(offset, length);
        return true;
    }

    /// <summary>Whether a region's source is here. If so, those bytes count as code from now on.</summary>
    public bool Holds(SourcePage source)
    {
        var bytes = Bytes;
        foreach (var run in source.Runs)
        {
            if (!bytes[run.Offset..].StartsWith(run.Bytes) || !MayCompile(run.Offset, run.Bytes.Length))
            {
                return false;
            }
        }

        foreach (var run in source.Runs)
        {
            MarkAsCode(run.Offset, run.Bytes.Length);
        }

        return true;
    }

    public bool HasCodeIn(int offset, int length)
    {
        for (var half = offset / 2; half < (offset + length + 1) / 2; half++)
        {
            if ((_isCode[half / 32] & (1u << (half % 32))) != 0)
            {
                return true;
            }
        }

        return false;
    }

    public void Dispose()
    {
        _lines.Dispose();
        _ownLines.ForEach(line => line.Dispose());

        // Compiled code may remember this page for long after.
        _ownLines.Clear();
    }

    private static NativeBlock<nint> BlankLines()
    {
        var lines = new NativeBlock<nint>(LineCount);
        for (var n = 0; n < LineCount; n++)
        {
            lines.Pointer[n] = (nint)BlankLine.Pointer;
        }

        return lines;
    }

    private void MarkAsCode(int offset, int length)
    {
        for (var half = offset / 2; half < (offset + length) / 2; half++)
        {
            _isCode[half / 32] |= 1u << (half % 32);
        }
    }

    /// <summary>Whether to fetch these bytes would be a finding of the strict checks.</summary>
    private bool IsStale(int offset, int length) => strict?.IsStaleCode(physical + (ulong)offset, length) == true;
}
