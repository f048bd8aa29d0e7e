using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Strict;

/// <summary>
/// Knows which bytes of RAM have changed since each hart's last fence.i. Any of them may be run later, so every page
/// starts out guarded, and its first write saves what it held. That copy decides the verdict. Noting each store serves
/// only to name it, and is slow, so a page that proves busy is let go until it is run or fenced.
/// </summary>
internal sealed class CodeWrites
{
    // How many stores to a page are noted before it is let go.
    private const int StoresToData = 32;
    private const int StoresToCode = 1024;

    /// <summary>Further stores, shared by all pages. They are enough for all that a small program does.</summary>
    private const int SpareStores = 250_000;

    private readonly Ram _ram;
    private readonly IReadOnlyList<Hart> _harts;
    private readonly WrittenPage?[] _pages;

    /// <summary>For each hart, the pages that have been written since its last fence.i.</summary>
    private readonly List<WrittenPage>[] _written;

    /// <summary>For each hart, how many fences all harts had run by its last.</summary>
    private readonly long[] _lastFence;
    private int _spareStores = SpareStores;

    /// <summary>The first hart to have left M mode.</summary>
    private int? _bootHart;

    public CodeWrites(Ram ram, IReadOnlyList<Hart> harts)
    {
        (_ram, _harts) = (ram, harts);
        _pages = new WrittenPage?[ram.PageCount];
        _written = [.. harts.Select(_ => new List<WrittenPage>())];
        _lastFence = new long[harts.Count];
        for (var page = Ram.Base; page < Ram.Base + ram.Size; page += Page.Size)
        {
            ram.Pages.Guard(page);
        }
    }

    public bool HasRun(ulong physical) => _pages[Ram.PageIndex(physical)] is { HasRun: true };

    public bool HasChanged(int hart, ulong physical, int length) =>
        _pages[Ram.PageIndex(physical)]?.Before[hart] is { } before
        && !before.AsSpan(Page.Offset(physical), length).SequenceEqual(_ram.View(physical, length));

    /// <summary>Names the store that changed the halfword that is being fetched.</summary>
    public Finding Blame(Use use, ulong physical)
    {
        var changed = HasChanged(use.Site.Hart, physical, 1) ? physical : physical + 1;
        var (store, isSure) = PageAt(physical).Stores.LastTo(Page.Offset(changed));
        return new Finding(isSure ? Mistake.WroteCode : Mistake.WroteCodeOrLater, use, store, physical);
    }

    public void NoteFetch(ulong physical)
    {
        if (PageAt(physical) is { HasRun: false } page)
        {
            page.HasRun = true;
            Watch(page, StoresToCode);
        }
    }

    /// <summary>Comes before the write.</summary>
    public void Note(Site writer, ulong physical, int length)
    {
        // Others guard pages too, and which they do depends on the engine.
        if (PageAt(physical) is not { IsWatched: true } page)
        {
            return;
        }

        byte[]? copy = null;
        for (var hart = 0; hart < _written.Length; hart++)
        {
            if (page.Before[hart] is null)
            {
                page.Before[hart] = copy ??= WrittenPage.CopyOf(_ram.View(page.Address, Page.Size));
                _written[hart].Add(page);
            }
        }

        page.Stores.Add(writer, Page.Offset(physical), length);
        if (writer.Hart != Site.Device)
        {
            Charge(page);
        }
    }

    public void Fence(int hart)
    {
        _lastFence[hart] = _lastFence.Max() + 1;
        Settle(hart);
    }

    /// <summary>
    /// A hart leaves M mode for the first time. OpenSBI starts a parked hart with no fence.i, which hardware forgives
    /// as the hart has not been near the kernel. So it is given what the boot hart has fenced.
    /// </summary>
    public void NoteStart(int hart)
    {
        var boot = _bootHart ??= hart;
        if (_lastFence[boot] > _lastFence[hart])
        {
            _written[hart].ForEach(page => page.Before[hart] = page.Before[boot]);
            _written[hart].RemoveAll(page => page.Before[hart] is null);
        }
    }

    /// <summary>Does what a fence.i on every hart would, for one page.</summary>
    public void Forget(ulong physical)
    {
        var page = PageAt(physical);
        for (var hart = 0; hart < _written.Length; hart++)
        {
            page.Fence(hart);
            _written[hart].Remove(page);
        }

        Watch(page, StoresToData);
    }

    public void ForgetAll()
    {
        for (var hart = 0; hart < _written.Length; hart++)
        {
            Settle(hart);
        }

        // A page that has been let go has been written, so all are guarded again by now.
        Array.Clear(_pages);
    }

    public void ListState(Snapshot state)
    {
        var addresses = _pages.OfType<WrittenPage>().Select(page => page.Address).ToList();
        state.Field(ref _spareStores).Field(ref _bootHart).Items(_lastFence).Items(addresses);
        if (state.IsRestoring)
        {
            ForgetAll();
        }

        foreach (var page in addresses.Select(PageAt))
        {
            page.ListState(state);
            if (state.IsRestoring)
            {
                Adopt(page);
            }
        }
    }

    private WrittenPage PageAt(ulong physical) => _pages[Ram.PageIndex(physical)] ??=
        new WrittenPage(Page.Start(physical), _written.Length) { IsWatched = true, StoresLeft = StoresToData };

    private void Settle(int hart)
    {
        foreach (var page in _written[hart])
        {
            page.Fence(hart);
            Watch(page, StoresToData);
        }

        _written[hart].Clear();
    }

    private void Adopt(WrittenPage page)
    {
        for (var hart = 0; hart < _written.Length; hart++)
        {
            if (page.Before[hart] is not null)
            {
                _written[hart].Add(page);
            }
        }

        if (!page.IsWatched)
        {
            _ram.Pages.Release(page.Address);
        }
    }

    private void Watch(WrittenPage page, int stores)
    {
        page.StoresLeft = Math.Max(page.StoresLeft, stores);
        if (!page.IsWatched)
        {
            page.IsWatched = true;
            _ram.Pages.Guard(page.Address);
        }
    }

    private void Charge(WrittenPage page)
    {
        if (page.StoresLeft > 0)
        {
            page.StoresLeft--;
        }
        else if (_spareStores > 0)
        {
            _spareStores--;
        }
        else
        {
            LetGo(page);
        }
    }

    private void LetGo(WrittenPage page)
    {
        page.IsWatched = false;
        page.Stores.NoteGap();
        _ram.Pages.Release(page.Address);
        if (page.HasRun)
        {
            // The next fetch must be seen.
            page.HasRun = false;
            foreach (var hart in _harts)
            {
                hart.Mmu.Tlbs.FlushCode();
            }
        }
    }
}
