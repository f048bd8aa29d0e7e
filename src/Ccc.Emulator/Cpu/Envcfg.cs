namespace Ccc.Emulator.Cpu;

/// <summary>The fields of menvcfg. Those in the low byte are in senvcfg too.</summary>
internal static class Envcfg
{
    /// <summary>A fence of I/O also orders memory.</summary>
    public const ulong Fiom = 1;

    /// <summary>Lower modes may use cbo.inval. Of its two bits, the upper alone is reserved.</summary>
    public const ulong Cbie = 3 << 4;
    public const ulong ReservedCbie = 2 << 4;

    /// <summary>They may use cbo.clean and cbo.flush.</summary>
    public const ulong Cbcfe = 1 << 6;

    /// <summary>They may use cbo.zero.</summary>
    public const ulong Cbze = 1 << 7;

    /// <summary>Page-table entries may give a memory type.</summary>
    public const ulong Pbmte = 1UL << 62;

    /// <summary>stimecmp drives the supervisor's timer interrupt.</summary>
    public const ulong Stce = 1UL << 63;
}
