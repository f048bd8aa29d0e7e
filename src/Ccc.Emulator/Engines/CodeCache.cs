using Ccc.Emulator.Coverage;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines;

/// <summary>
/// Decoded instructions by physical page, kept true to memory whoever writes it. A page's slots are freed only
/// after every TLB entry that points at them is gone, and never while the interpreter's loop is running.
/// </summary>
internal sealed unsafe class CodeCache : IDisposable
{
    /// <summary>In bytes: enough for 8 MiB of guest code, or for a little on each of 21,000 pages.</summary>
    public const int Capacity = 64 << 20;

    /// <summary>A full cache lets go of one page in this many.</summary>
    private const int EvictionStride = 8;

    /// <summary>Stores to a page of code are slow, so one that seems to have become data is let go.</summary>
    private const int MaxDataWrites = 1024;

    private readonly Mmu _mmu;
    private readonly Ram _ram;
    private readonly Decoder _decoder;
    private readonly Dictionary<ulong, CodePage> _pages = [];
    private readonly Dictionary<ulong, CodePage> _pagesByLines = [];
    private int _cost;
    private int _evictionPhase;

    public CodeCache(Mmu mmu, Ram ram, Decoder decoder)
    {
        (_mmu, _ram, _decoder) = (mmu, ram, decoder);
        ram.Pages.Overwriting += DiscardIfCode;
    }

    /// <summary>While coverage is measured, this is <see cref="PageFinder.Find"/> for the hart.</summary>
    public Func<ulong, ReadOnlySpan<byte>, bool, CoveredPage?>? Identify { get; set; }

    /// <inheritdoc cref="TlbSet.IsIdentity"/>
    public bool IsIdentity => _mmu.Tlbs.IsIdentity;

    /// <summary>The decoded instruction at pc. Null where it has to be fetched the slow way each time.</summary>
    public Instruction* InstructionAt(ulong pc)
    {
        var entry = _mmu.FetchTlb.Entries + Tlb.CodeIndex(pc);
        var slot = entry->Tag == Page.Start(pc) ? CodePage.SlotAt(entry->Value, pc) : null;
        return slot is not null && slot->Op != Op.Undecoded ? slot : Decode(pc);
    }

    /// <summary>The page of code that pc leads to in the present address space.</summary>
    public CodePage? PageAt(ulong pc, bool lookingAhead)
    {
        var tlb = _mmu.FetchTlb;
        var entry = tlb.Entries + Tlb.CodeIndex(pc);
        if (entry->Tag == Page.Start(pc))
        {
            return PageOf(entry);
        }

        if (_mmu.CodePage(pc, lookingAhead) is not { } physical)
        {
            return null;
        }

        if (!_pages.TryGetValue(physical, out var page))
        {
            page = _pages[physical] = new CodePage(_ram, physical, _mmu.Strict);
            _pagesByLines[page.Lines] = page;
            _cost += page.Cost;
            _ram.Pages.Guard(physical);
            if (Identify is not null)
            {
                page.Cover(Identify(pc, page.Bytes, true), Page.Offset(pc));
            }
        }

        page.Tlbs |= tlb.Bit;
        tlb.Fill(Tlb.CodeIndex(pc), Page.Start(pc), page.Lines);
        return page;
    }

    /// <summary>Marks an instruction that was fetched the slow way as run. It may lie in two pages.</summary>
    public void NoteStep(ulong pc, int length)
    {
        for (var address = pc; Identify is not null && address != pc + (ulong)length; address += 2)
        {
            // PMP or a debugger may keep a page out of this cache.
            var covered = PageAt(address, lookingAhead: true) is { } page ? page.Covered
                : _mmu.TryTranslate(address, out var physical) && _ram.Contains(physical, 1)
                ? Identify(address, _ram.View(Page.Start(physical), Page.Size), false)
                : null;
            covered?.NoteRun(Page.Offset(address), 2);
        }
    }

    /// <summary>A quick test that pc leads to this page. False may only mean that the TLB does not know.</summary>
    public bool IsMapped(CodePage page, ulong pc)
    {
        var entry = _mmu.FetchTlb.Entries + Tlb.CodeIndex(pc);
        return entry->Tag == Page.Start(pc) && entry->Value == page.Lines;
    }

    public void Dispose()
    {
        _ram.Pages.Overwriting -= DiscardIfCode;
        foreach (var page in _pages.Values)
        {
            Discard(page);
        }
    }

    private CodePage PageOf(TlbEntry* entry) => _pagesByLines[entry->Value];

    private Instruction* Decode(ulong pc)
    {
        // Only here, since whoever looks ahead is holding other pages, which must not vanish under it.
        while (_cost > Capacity)
        {
            DiscardSome();
        }

        if (PageAt(pc, lookingAhead: false) is not { } page)
        {
            return null;
        }

        var costBefore = page.Cost;
        var isDecoded = page.HasRun(Page.Offset(pc)) || page.TryDecode(Page.Offset(pc), _decoder);
        _cost += page.Cost - costBefore;
        return isDecoded ? CodePage.SlotAt(page.Lines, pc) : null;
    }

    private void DiscardIfCode(ulong physical, int length)
    {
        if (_pages.TryGetValue(Page.Start(physical), out var page)
            && (page.HasCodeIn(Page.Offset(physical), length) || ++page.DataWrites == MaxDataWrites))
        {
            Discard(page);
        }
    }

    /// <summary>Not the oldest: a loop just too big for the cache would lose each page before it came round.</summary>
    private void DiscardSome()
    {
        var count = _evictionPhase = (_evictionPhase + 1) % EvictionStride;
        foreach (var page in _pages.Values)
        {
            if (count++ % EvictionStride == 0)
            {
                Discard(page);
            }
        }
    }

    private void Discard(CodePage page)
    {
        _mmu.Tlbs.FlushCode(page.Tlbs);
        _ram.Pages.Release(page.Physical);
        _pages.Remove(page.Physical);
        _pagesByLines.Remove(page.Lines);
        _cost -= page.Cost;
        page.Dispose();
    }
}
