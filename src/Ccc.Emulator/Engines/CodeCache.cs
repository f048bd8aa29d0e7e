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
    /// <summary>At 32 KiB each, this caps the cache at 32 MiB, for 4 MiB of guest code.</summary>
    private const int MaxPages = 1024;

    /// <summary>Stores to a page of code are slow, so one that seems to have become data is let go.</summary>
    private const int MaxDataWrites = 1024;

    private readonly Mmu _mmu;
    private readonly Ram _ram;
    private readonly Decoder _decoder;
    private readonly Dictionary<ulong, CodePage> _pages = [];
    private readonly Dictionary<ulong, CodePage> _pagesBySlots = [];

    public CodeCache(Mmu mmu, Ram ram, Decoder decoder)
    {
        (_mmu, _ram, _decoder) = (mmu, ram, decoder);
        ram.Pages.Overwriting += DiscardIfCode;
    }

    /// <summary>While coverage is measured, this is <see cref="PageFinder.Find"/> for the hart.</summary>
    public Func<ulong, ReadOnlySpan<byte>, bool, CoveredPage?>? Identify { get; set; }

    /// <summary>The decoded instruction at pc. Null where it has to be fetched the slow way each time.</summary>
    public Instruction* InstructionAt(ulong pc)
    {
        var entry = _mmu.FetchTlb.Entries + Tlb.CodeIndex(pc);
        if (entry->Tag != Page.Start(pc) && PageAt(pc, lookingAhead: false) is null)
        {
            return null;
        }

        var slot = (Instruction*)entry->Value + Page.Offset(pc) / 2;
        return slot->Op != Op.Undecoded || PageOf(entry).TryDecode(Page.Offset(pc), _decoder) ? slot : null;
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
            // Whoever looks ahead is holding other pages, which must not vanish under it.
            if (_pages.Count >= MaxPages && !lookingAhead)
            {
                DiscardAll();
            }

            page = _pages[physical] = new CodePage(_ram, physical, _mmu.Strict);
            _pagesBySlots[(ulong)page.Slots] = page;
            _ram.Pages.Guard(physical);
            if (Identify is not null)
            {
                page.Cover(Identify(pc, page.Bytes, true), Page.Offset(pc));
            }
        }

        page.Tlbs |= tlb.Bit;
        tlb.Fill(Tlb.CodeIndex(pc), Page.Start(pc), (ulong)page.Slots);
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
        return entry->Tag == Page.Start(pc) && entry->Value == (ulong)page.Slots;
    }

    public void Dispose()
    {
        _ram.Pages.Overwriting -= DiscardIfCode;
        DiscardAll();
    }

    private CodePage PageOf(TlbEntry* entry) => _pagesBySlots[entry->Value];

    private void DiscardIfCode(ulong physical, int length)
    {
        if (_pages.TryGetValue(Page.Start(physical), out var page)
            && (page.HasCodeIn(Page.Offset(physical), length) || ++page.DataWrites == MaxDataWrites))
        {
            Discard(page);
        }
    }

    private void DiscardAll()
    {
        foreach (var page in _pages.Values)
        {
            Discard(page);
        }
    }

    private void Discard(CodePage page)
    {
        _mmu.Tlbs.FlushCode(page.Tlbs);
        _ram.Pages.Release(page.Physical);
        _pages.Remove(page.Physical);
        _pagesBySlots.Remove((ulong)page.Slots);
        page.Dispose();
    }
}
