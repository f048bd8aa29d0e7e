using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// Runs compiled code on a <see cref="Cpu.HartState"/> from one of its entries, and returns the next pc. The low bit
/// is set when the instruction there is for the interpreter: a TLB miss, a rare case, or too little budget.
/// </summary>
internal delegate ulong RegionCode(nint state, int entry);

/// <summary>Guest code within one page, at a virtual address.</summary>
internal sealed record SourceRun(ulong Address, byte[] Bytes);

/// <summary>
/// Compiled code, and the guest bytes it was made from. It knows nothing of the machine or the physical pages, so it
/// serves any process in any machine that has those bytes at those addresses.
/// </summary>
internal sealed record Region(ulong[] Entries, int Size, SourceRun[] Source, RegionCode Code)
{
    public const ulong Interpret = 1;

    /// <summary>
    /// Checks the source against the present address space. Afterwards, a change to those bytes or to their mapping
    /// flushes the fetch TLB, and with it the entry that the caller makes for this region.
    /// </summary>
    public bool TryAttach(CodeCache code)
    {
        foreach (var (address, bytes) in Source)
        {
            var offset = Page.Offset(address);
            if (code.PageAt(address, lookingAhead: true) is not { } page
                || !code.BytesOf(page)[offset..].StartsWith(bytes))
            {
                return false;
            }
        }

        foreach (var (address, bytes) in Source)
        {
            code.PageAt(address, lookingAhead: true)!.MarkAsCode(Page.Offset(address), bytes.Length);
        }

        return true;
    }
}
