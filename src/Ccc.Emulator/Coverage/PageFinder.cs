using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Coverage;

/// <summary>
/// Says which page of which file a hart is running. Addresses cannot tell: user programs share them, and a kernel or
/// firmware also runs where it was not linked. So it goes by the bytes.
/// </summary>
/// <param name="booted">The program and the firmware.</param>
/// <param name="further">The files that <c>symbols</c> names.</param>
internal sealed class PageFinder(CoveredFile[] booted, CoveredFile[] further)
{
    /// <summary>How much of a page must be as in the file. It is not all, since kernels patch their code.</summary>
    private const double LeastLikeness = 0.75;

    /// <summary>How many pages of a user program are compared, beside the one that runs.</summary>
    private const int MostPagesCompared = 64;

    private readonly CoveredFile[] _files = [.. further.Union(booted)];

    /// <param name="hart">In the mode and the address space in which it runs the page.</param>
    /// <param name="pc">An instruction in the page.</param>
    /// <param name="bytes">The whole page.</param>
    /// <param name="searches">Whether to try pages that were linked for other addresses, which is slower.</param>
    public CoveredPage? Find(Hart hart, ulong pc, ReadOnlySpan<byte> bytes, bool searches)
    {
        var (best, likeness) = (default(CoveredPage), LeastLikeness);
        foreach (var file in _files)
        {
            Consider(file, file.CodeAt(pc), bytes);
        }

        foreach (var file in best is null && searches ? _files : [])
        {
            // A user program runs where it was linked, unless it is made not to.
            var mayMove = !IsUserProgram(file) || file.Debug.Elf.IsPositionIndependent;
            foreach (var page in mayMove ? file.Pages : [])
            {
                Consider(file, page.HasCode && page.Shares(bytes, Page.Offset(pc)) ? page : null, bytes);
            }
        }

        return best;

        bool IsUserProgram(CoveredFile file) => hart.Privilege == Privilege.User && !booted.Contains(file);

        void Consider(CoveredFile file, CoveredPage? page, ReadOnlySpan<byte> bytes)
        {
            var share = page is null || file.Debug.Elf.Xlen != hart.Isa.Xlen ? 0
                : !IsUserProgram(file) ? page.Likeness(bytes)
                : page.IsSameAs(bytes) && IsMapped(hart, file, Page.Start(pc) - page.Address) ? 1
                : 0;
            if (share > likeness)
            {
                (best, likeness) = (page, share);
            }
        }
    }

    /// <summary>Programs can have a page in common, so the others must agree too, as far as they are mapped.</summary>
    private static bool IsMapped(Hart hart, CoveredFile file, ulong offset)
    {
        Span<byte> seen = stackalloc byte[Page.Size];
        foreach (var page in file.Pages.Take(MostPagesCompared))
        {
            if (hart.Mmu.TryPeek(page.Address + offset, seen) && !page.IsSameAs(seen))
            {
                return false;
            }
        }

        return true;
    }
}
