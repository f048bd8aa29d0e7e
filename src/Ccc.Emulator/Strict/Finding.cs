using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Strict;

/// <summary>One instruction of one hart, or else a device's write to memory.</summary>
internal readonly record struct Site(int Hart, ulong Pc, long Time)
{
    public const int Device = -1;
}

/// <summary>An access by an instruction, at the address that it gave.</summary>
internal readonly record struct Use(Site Site, Privilege Privilege, Access Access, ulong Address);

internal enum Mistake
{
    ChangedLeaf,
    ChangedPointer,
    ClearedDirtyBit,
    ChangedSatp,
    WroteCode,

    /// <summary>The same, on a page that was too busy for each store to be noted.</summary>
    WroteCodeOrLater,
    NoPmp,
}

/// <summary>A use that hardware might have got wrong, and the store that made it so.</summary>
/// <param name="Written">The physical address that the store changed.</param>
internal readonly record struct Finding(Mistake Mistake, Use Use, Site Store = default, ulong Written = 0)
{
    /// <summary>Where a stale translation leads, or null if it faults.</summary>
    public ulong? Was { get; init; }

    /// <summary>Where the page tables lead now.</summary>
    public ulong? Now { get; init; }

    public string Describe(Machine machine)
    {
        var hart = $"hart {Use.Site.Hart}";
        var verb = Use.Access switch { Access.Load => "loads from", Access.Store => "stores to", _ => "fetches from" };
        var use = $"  use:   {Place(machine, Use.Site)} {verb} 0x{Use.Address:X8}";
        var store = $"  store: {Place(machine, Store)}";
        var stale = $"strict tlb: {hart} used a translation that changed, with no sfence.vma that covers it";
        var entry = $"page-table entry at 0x{Written:X8}";
        var outcomes = $"{use}\n  The old translation {Outcome(Was)}, and the new one {Outcome(Now)}.";
        var code = $"strict icache: {hart} ran code that was written since its last fence.i";
        return Mistake switch
        {
            Mistake.ChangedLeaf => $"{stale}\n{store} wrote the {entry}\n{outcomes}",
            Mistake.ChangedPointer => $"{stale}\n{store} wrote the non-leaf {entry}\n{outcomes}\n"
                + "  Only an sfence.vma with rs1 = x0 covers a non-leaf entry.",
            Mistake.ClearedDirtyBit => $"{stale}\n{store} cleared D in the {entry}\n{use}\n"
                + "  The old translation would leave D clear.",
            Mistake.ChangedSatp => $"{stale}\n{store} wrote satp\n{outcomes}",
            Mistake.WroteCode => $"{code}\n{store} wrote to 0x{Written:X8}\n{use}",
            Mistake.WroteCodeOrLater =>
                $"{code}\n{store}, or a later write to that page, changed 0x{Written:X8}\n{use}",
            _ => $"strict pmp: {hart} used memory in {(Use.Privilege == Privilege.User ? 'U' : 'S')} mode, "
                + $"which no PMP entry has been set up to allow\n{use}",
        };
    }

    private static string Place(Machine machine, Site site)
    {
        if (site.Hart == Site.Device)
        {
            return "a device";
        }

        var places = machine.Sources.Locate(machine.Harts[site.Hart], site.Pc)?.Places;
        return $"hart {site.Hart} at 0x{site.Pc:X8}{(places is [var place, ..] ? $" ({place})" : "")}";
    }

    private static string Outcome(ulong? physical) => physical is null ? "faults" : $"leads to 0x{physical:X8}";
}
