using Ccc.Emulator.Cpu;
using Ccc.Emulator.Engines;
using Ccc.Emulator.Engines.Jit;
using Ccc.Emulator.Tests.Rigs;

namespace Ccc.Emulator.Tests.Engines;

/// <summary>Guests whose code is spread wide, or is more than the caches hold.</summary>
public sealed class LargeCodeTests
{
    private const int PageSize = 4096;

    [Fact]
    public void A_little_code_on_each_of_thousands_of_pages_all_stays_decoded()
    {
        const int Pages = 3000;
        using var rig = Chain(Pages, spacing: PageSize);

        rig.RunFor(2 * Pages);

        DecodedPages(rig, Pages).Should().Be(Pages);
    }

    [Fact]
    public void A_full_cache_of_decoded_code_loses_only_a_part_and_the_guest_nothing()
    {
        // A slot takes eight times the room of its halfword, so this is a tenth more than fits.
        const int Pages = CodeCache.Capacity / (8 * PageSize) * 11 / 10;
        const int Links = Pages * (PageSize / 256);
        using var rig = Chain(Links, spacing: 256);

        rig.RunFor(2 * Links);
        DecodedPages(rig, Pages).Should().BeInRange(Pages * 2 / 3, Pages - 1);
        rig.Machine.Hart.Pc = Ram.Base;
        rig.RunFor(2 * Links);

        rig.Machine.Hart.GetRegister(Code.A0).Should().Be(2 * Links);
    }

    [Fact]
    public void A_full_library_loses_only_its_oldest_regions()
    {
        var library = new RegionLibrary(capacity: 80);

        for (var entry = 0UL; entry < 9; entry++)
        {
            library.Add(new Region([entry, 100], size: 10, source: [], (_, _) => 0));
        }

        Enumerable.Range(0, 9).Where(entry => library.At((ulong)entry) is [_]).Should().Equal(3, 4, 5, 6, 7, 8);
        library.At(100).Select(region => region.Entries[0]).Should().Equal(8, 7, 6, 5, 4, 3);
    }

    [Fact]
    public void A_guest_runs_on_while_its_regions_are_evicted()
    {
        const int Loops = 12;
        uint[] loop = [Code.Addi(Code.A0, Code.A0, 1), Code.Andi(Code.T0, Code.A0, 255), Code.Bnez(Code.T0, -2)];
        uint[] code = [.. Enumerable.Repeat(loop, Loops).SelectMany(each => each), Code.Jump(-3 * Loops)];
        using var rig = new MachineRig(MachineRig.Small with { Engine = EngineKind.Auto }, code);
        rig.Machine.Hart.CompileInForeground(new RegionLibrary(capacity: 16));

        rig.RunFor(2 * ((Loops * 256 * 3) + 1));

        (rig.Machine.Hart.GetRegister(Code.A0), rig.Machine.Hart.Pc).Should().Be((2 * Loops * 256, Ram.Base));
    }

    /// <summary>Each link counts in a0, and jumps to the next.</summary>
    private static MachineRig Chain(int links, int spacing)
    {
        var rig = new MachineRig(MachineRig.Small with { MemoryMiB = 16 });
        var link = Code.Bytes(Code.Addi(Code.A0, Code.A0, 1), Code.Jump((spacing / 4) - 1));
        for (var n = 0; n < links; n++)
        {
            rig.Machine.Ram.Write(Ram.Base + (ulong)(n * spacing), link);
        }

        rig.Machine.Hart.SetRegister(Code.A0, 0);
        return rig;
    }

    private static int DecodedPages(MachineRig rig, int among) =>
        Enumerable.Range(0, among).Count(page => rig.Machine.Ram.Pages.IsGuarded(Ram.PageAddress(page)));
}
