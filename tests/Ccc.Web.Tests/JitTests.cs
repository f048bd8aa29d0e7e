using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Web.Tests;

/// <summary>Guests that run long enough to be compiled, on a runtime whose pointers have 32 bits.</summary>
[Collection(nameof(Site))]
public class JitTests(Site site)
{
    private const uint ShiftA0Left32 = 0x0205_1513; // slli a0, a0, 32
    private const uint AddA0ToT0 = 0x00A2_82B3;     // add t0, t0, a0

    [SkippableTheory]
    [InlineData("rv32mi-p-hot.elf")]
    [InlineData("rv64si-p-hot.elf")]
    public async Task A_suite_of_hot_loops_passes(string suite)
    {
        await using var visitor = await site.VisitShell();

        await visitor.Drop((suite, File.ReadAllBytes(Repository.PathOf("conformance", "isa", "prebuilt", suite))));

        await Expect(visitor.Status).ToHaveTextAsync("Halted with exit code 0");
    }

    [SkippableFact]
    public async Task A_hot_load_reads_the_start_of_a_page_but_not_the_address_4_GiB_above_it()
    {
        await using var visitor = await site.VisitShell();
        var elf = new ElfBuilder(xlen: 64).Text(
        [
            Auipc(T0, 0x1000), Addi(A0, Zero, 1), ShiftA0Left32, Addi(S0, Zero, 1),
            .. Li(T2, 2_000_000),
            Lw(T1, T0, 0), Addi(T2, T2, -1), Beqz(T2, 2), Jump(-3),

            // The second time through, t0 has moved out of RAM. Only a jump leads back into compiled code.
            Beqz(S0, 6), Addi(S0, Zero, 0), AddA0ToT0, .. Li(T2, 2_000_000), Jump(-9),
            .. TinyGuest.Halt(1),
        ]);

        await visitor.Drop(("hot.elf", elf.Build().Bytes.ToArray()));

        await Expect(visitor.Status).ToContainTextAsync("load access fault at 0x80000018");
        await Expect(visitor.Report).ToContainTextAsync($"x7/t2   0x{2_000_000:X16}");
    }
}
