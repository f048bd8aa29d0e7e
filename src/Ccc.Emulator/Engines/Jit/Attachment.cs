namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// One machine's use of a <see cref="Region"/>: where its source was last found, and for how long that holds.
/// </summary>
internal sealed class Attachment(Region region)
{
    private readonly CodePage?[] _pages = new CodePage?[region.Source.Count];

    /// <summary>The region may run while this is the fetch TLB's <see cref="Cpu.Memory.Tlb.CodeEpoch"/>.</summary>
    public long Epoch { get; private set; }

    /// <summary>
    /// Checks the source against the present address space. Afterwards, any change to those bytes or to their mapping
    /// starts a new epoch.
    /// </summary>
    public bool TryRenew(CodeCache code, long epoch)
    {
        Epoch = 0;
        if (region.NeedsIdentity && !code.IsIdentity)
        {
            return false;
        }

        for (var n = 0; n < _pages.Length; n++)
        {
            var source = region.Source[n];
            if (_pages[n] is { } known && code.IsMapped(known, source.Address))
            {
                continue;
            }

            var page = code.PageAt(source.Address, lookingAhead: true);
            if (page is null || (page != _pages[n] && !page.Holds(source)))
            {
                return false;
            }

            _pages[n] = page;
        }

        Epoch = epoch;
        return true;
    }
}
