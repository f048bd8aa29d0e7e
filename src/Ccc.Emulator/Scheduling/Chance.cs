namespace Ccc.Emulator.Scheduling;

/// <summary>What a number is drawn for. Stored seeds rest on this order, so add only at the end.</summary>
internal enum Draw
{
    Quantum, Turn, NextHart, TimerLag, DiskSpeed, DiskDelay, EarlyKeys, Rarity, Site, Eagerness, Solitude, Visit,
    HoldLength, Meeting, MeetingDelay, Blindness, PowerCut,
}

/// <summary>
/// A seed's random numbers. Each is a hash of the seed and of the question, and not the next in a stream, so leaving
/// out one hold changes no other answer. Seeds differ in temperament too, since no one mix suits every bug.
/// </summary>
internal sealed class Chance(long seed)
{
    /// <summary>How long after mtime reaches mtimecmp the interrupt is pending, in ticks: at most 3 ms.</summary>
    public ulong TimerLag => OneIn(2, Draw.TimerLag) ? 0 : (ulong)Scale(4, 15, Draw.TimerLag, 1);

    /// <summary>What a disk request at this time takes beyond the setting: at most 2.6 ms.</summary>
    public long DiskDelay(long now) => Below(Scale(0, 18, Draw.DiskSpeed), Draw.DiskDelay, (ulong)now);

    public long Below(long limit, Draw draw, ulong about = 0) =>
        (long)(Hash.Of(Hash.Of((ulong)seed, (ulong)draw), about) % (ulong)limit);

    public bool OneIn(long odds, Draw draw, ulong about = 0) => Below(odds, draw, about) == 0;

    /// <summary>A number between two powers of two, with each order of magnitude as likely as the next.</summary>
    public long Scale(int least, int most, Draw draw, ulong about = 0)
    {
        var power = 1L << (least + (int)Below(most - least, draw, about));
        return power + Below(power, draw, ~about);
    }
}
