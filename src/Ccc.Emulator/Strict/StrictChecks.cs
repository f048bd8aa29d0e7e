namespace Ccc.Emulator.Strict;

/// <summary>What the <c>strict</c> setting looks for: what this machine forgives, and hardware need not.</summary>
[Flags]
internal enum StrictChecks
{
    None = 0,
    Tlb = 1,
    Icache = 2,
    Pmp = 4,
    All = Tlb | Icache | Pmp,
}
