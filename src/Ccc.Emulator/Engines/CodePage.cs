using Ccc.Emulator.Coverage;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Engines.Jit;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Strict;

namespace Ccc.Emulator.Engines;

/// <summary>
/// A physical page that holds code. It is thrown away as soon as a byte that was read as code is written, while
/// data in the same page may change freely. Offsets are within the page, so slots are too.
/// </summary>
internal sealed unsafe class CodePage(Ram ram, ulong physical, HartMonitor? strict) : IDisposable
{
    private const int SlotCount = Page.Size / 2;

    // One slot more than the page has, which stays undecoded and so stops the interpreter at the page's end.
    private readonly NativeBlock<Instruction> _slots = new(SlotCount + 1);
    private readonly byte[] _isCode = new byte[SlotCount];

    public ulong Physical => physical;

    public ReadOnlySpan<byte> Bytes => ram.View(physical, Page.Size);

    /// <summary>A slot for each halfword, decoded when it is first run.</summary>
    public Instruction* Slots => _slots.Pointer;

    /// <summary>The TLBs that may point at this page, or at code compiled from it.</summary>
    public uint Tlbs { get; set; }

    public int DataWrites { get; set; }

    /// <summary>Where to mark an instruction as it is decoded, which is when it is about to run.</summary>
    public CoveredPage? Covered { get; private set; }

    public bool HasRun(int offset) => Slots[offset / 2].Op != Op.Undecoded;

    /// <summary>Takes the page for this one of a file, until the code at that offset is overwritten.</summary>
    public void Cover(CoveredPage? covered, int offset) => (Covered, _isCode[offset / 2]) = (covered, 1);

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

        Slots[offset / 2] = decoder.Decode(length == 2 ? BitConverter.ToUInt16(bytes) : BitConverter.ToUInt32(bytes));
        _isCode[offset / 2] = _isCode[(offset + length) / 2 - 1] = 1;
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
            // Not Span.Fill, which the runtime would have to compile at every start.
            foreach (ref var isCode in _isCode.AsSpan(run.Offset / 2, run.Bytes.Length / 2))
            {
                isCode = 1;
            }
        }

        return true;
    }

    public bool HasCodeIn(int offset, int length) =>
        _isCode.AsSpan((offset / 2)..((offset + length + 1) / 2)).Contains((byte)1);

    public void Dispose() => _slots.Dispose();

    /// <summary>Whether to fetch these bytes would be a finding of the strict checks.</summary>
    private bool IsStale(int offset, int length) => strict?.IsStaleCode(physical + (ulong)offset, length) == true;
}
