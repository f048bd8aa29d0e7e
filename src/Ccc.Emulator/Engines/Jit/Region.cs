namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// Runs compiled code on a <see cref="Cpu.HartState"/> from one of its entries, and returns the next pc. The low bit
/// is set when the instruction there is for the interpreter: a TLB miss, a rare case, or too little budget.
/// </summary>
internal delegate ulong RegionCode(nint state, int entry);

/// <summary>The guest code that a region took from one virtual page.</summary>
internal sealed record SourcePage(ulong Address, List<SourceRun> Runs);

internal sealed record SourceRun(int Offset, byte[] Bytes);

/// <summary>
/// Compiled code, and the guest bytes it was made from. It knows nothing of the machine or the physical pages, so it
/// serves any process in any machine that has those bytes at those addresses.
/// </summary>
internal sealed class Region(ulong[] entries, int size, List<SourcePage> source, RegionCode code)
{
    public const ulong Interpret = 1;

    public ulong[] Entries => entries;

    /// <summary>In guest instructions.</summary>
    public int Size => size;

    public List<SourcePage> Source => source;

    public RegionCode Code => code;

    /// <summary>Whether it may run only while <see cref="Cpu.Memory.TlbSet.IsIdentity"/> holds.</summary>
    public bool NeedsIdentity { get; init; }

    public int EntryAt(ulong pc)
    {
        var number = 0;
        while (entries[number] != pc)
        {
            number++;
        }

        return number;
    }
}
