namespace Ccc.Emulator.Scheduling;

/// <summary>
/// Picks the instructions after which a hart is held. A switch at a random instruction almost never falls in a window
/// of two, so this looks at accesses one by one, and counts by site: a line that runs once is as likely to be picked
/// as one that runs a million times. Looking is slow, so it goes in spells, and leaves tight loops alone.
/// </summary>
internal sealed class Aim(Chance chance, Timeline timeline)
{
    /// <summary>So many accesses are all seen, which is the whole of a small program.</summary>
    private const long OpeningAccesses = 1 << 18;

    private const long SpellAccesses = 1 << 17;
    private const long LongestBlindness = 1 << 21;

    // A site is in a tight loop when it comes round this often, each time within so many instructions.
    private const int TightRounds = 8;
    private const int TightGap = 48;

    private readonly Site[] _sites = new Site[1 << 13];

    // A seed aims at one site in so many. With nobody else at work, a hold is slow and seldom finds anything.
    private readonly long _rarity = 1L << (int)chance.Below(6, Draw.Rarity);
    private readonly long _reluctance = 1 + chance.Below(2, Draw.Eagerness);
    private readonly long _reluctanceAlone = 4L << (int)chance.Below(4, Draw.Solitude);

    private long _seen;
    private long _spell;
    private long _blindUntil;

    public bool IsOpening => _seen <= OpeningAccesses;

    /// <summary>Call at the start of a turn. Says whether the turn's accesses are to be seen.</summary>
    public bool StartTurn()
    {
        if (_seen >= OpeningAccesses + ((_spell + 1) * SpellAccesses))
        {
            _blindUntil = timeline.Now + chance.Below(LongestBlindness, Draw.Blindness, (ulong)++_spell);
            Array.Clear(_sites);
        }

        return timeline.Now >= _blindUntil;
    }

    /// <summary>Counts a visit to a site. True if it is in a tight loop, whose page need not be watched.</summary>
    public bool Visit(ulong place)
    {
        ref var site = ref SiteAt(place);
        var now = (uint)timeline.Now;
        site = new Site(now, site.Visits + 1, now - site.LastVisit <= TightGap ? site.Rounds + 1 : 0);
        _seen++;
        return !IsOpening && site.Rounds >= TightRounds;
    }

    /// <summary>Names the hold to make after this visit, if there is to be one.</summary>
    public ulong? Pick(ulong place, bool isAlone)
    {
        if (!chance.OneIn(_rarity, Draw.Site, place + ((ulong)_spell << 32)))
        {
            return null;
        }

        var visits = SiteAt(place).Visits;
        var hold = Hash.Of(place, (ulong)((_spell << 32) + visits));
        var odds = visits * _reluctance * (isAlone && !IsOpening ? _reluctanceAlone : 1);
        return chance.OneIn(odds, Draw.Visit, hold) ? hold : null;
    }

    public void ListState(Snapshot state) =>
        state.Items(_sites).Field(ref _seen).Field(ref _spell).Field(ref _blindUntil);

    private ref Site SiteAt(ulong place) => ref _sites[(int)((place >> 1) ^ (place >> 14)) & (_sites.Length - 1)];

    private record struct Site(uint LastVisit, int Visits, int Rounds);
}
