using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Strict;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Strict.StrictGuest;

namespace Ccc.Emulator.Tests.Strict;

/// <summary>By "Zifencei" in the unprivileged manual, a fetch need not see a store before a fence.i.</summary>
public sealed class CodeTests
{
    /// <summary>Returns as <see cref="Ret"/> does, with other bytes in its first half.</summary>
    private const uint OtherRet = Ret | (T1 << 7);

    [Fact]
    public void Code_that_has_never_run_needs_the_fence_too_and_both_instructions_are_named()
    {
        using var rig = new StrictGuest([.. Patch(OtherRet), Call]).Start();

        rig.RunFor(100);

        rig.Machine.Finding!.Value.Describe(rig.Machine).Should().Be("""
            strict icache: hart 0 ran code that was written since its last fence.i
              store: hart 0 at 0x80000008 wrote to 0x80010000
              use:   hart 0 at 0x40001000 fetches from 0x40001000
            """);
    }

    [Theory]
    [InlineData(Nop, true)]
    [InlineData(0x0FF0_000F, true)]
    [InlineData(0x1200_0073, true)]
    [InlineData(FenceI, false)]
    public void Only_fence_i_lets_compiled_code_be_rewritten(uint fence, bool isFinding) =>
        (new StrictGuest([.. Hot(Call), .. Patch(OtherRet), fence, .. Hot(Call)]).Run()?.Mistake)
            .Should().Be(isFinding ? Mistake.WroteCode : null);

    [Fact]
    public void Code_that_was_compiled_before_is_stale_when_it_is_put_back()
    {
        var guest = new StrictGuest([.. Hot(Call), .. Patch(OtherRet), FenceI, .. Patch(Ret), .. Hot(Call)]);

        guest.Run()!.Value.Store.Pc.Should().Be(PcOf(11));
    }

    [Fact]
    public void A_store_to_the_next_instruction_is_found_there()
    {
        var finding = new StrictGuest(Auipc(T0, 0), Sb(Zero, T0, 11), Addi(T1, T1, -1)).Run()!.Value;

        (finding.Store.Pc, finding.Use.Site.Pc, finding.Written).Should().Be((PcOf(1), PcOf(2), PcOf(2) + 2));
    }

    [Fact]
    public void Data_beside_code_and_a_store_that_changes_nothing_are_harmless() =>
        new StrictGuest([.. Hot(Sw(T2, InWindow, 4), Call), .. Patch(Ret), Call]).Run().Should().BeNull();

    [Fact]
    public void The_last_of_many_stores_to_a_page_is_the_one_named()
    {
        var guest = new StrictGuest([.. Hot(Sw(T2, InWindow, 0)), .. Patch(OtherRet), .. Hot(Store), Call]);

        var finding = guest.Run()!.Value;

        (finding.Mistake, finding.Store.Pc).Should().Be((Mistake.WroteCode, PcOf(7)));
    }

    [Theory]
    [InlineData(false, Mistake.WroteCodeOrLater)]
    [InlineData(true, Mistake.WroteCode)]
    internal void A_page_too_busy_to_follow_is_still_judged_and_is_followed_again_once_it_runs(
        bool runs, Mistake expected)
    {
        uint[] busy = [.. Li(T2, 260_000), Store, Addi(T2, T2, -1), Bnez(T2, -2)];
        var guest = new StrictGuest([.. busy, runs ? Call : Nop, .. Patch(OtherRet), Call]);
        using var rig = guest.Start(EngineKind.Auto);
        rig.RunFor(770_000);
        using var clone = new MachineRig(rig.Machine.Clone());

        rig.RunFor(20_000);
        clone.RunFor(20_000);

        rig.Machine.Finding!.Value.Mistake.Should().Be(expected);
        clone.Machine.Finding.Should().Be(rig.Machine.Finding);
    }

    [Fact]
    public void A_write_by_a_device_is_a_finding_and_one_by_a_debugger_is_not()
    {
        var guest = new StrictGuest(Call) { Prepare = machine => machine.Ram.Store(FrameA, 4, OtherRet) };
        var debugged = guest with { Prepare = guest.Prepare + (machine => machine.Strict!.Excuse(FrameA)) };

        guest.Run()!.Value.Store.Hart.Should().Be(Site.Device);
        debugged.Run().Should().BeNull();
    }

    [Fact]
    public void A_reset_forgets_what_was_written_before_it()
    {
        // Each boot changes an instruction that has run, and the reset loads it again.
        uint[] code = [.. TinyGuest.Print("b"), Auipc(T0, 0), Sw(Zero, T0, 0), .. Poke(MachineRig.Halt, 0x7777)];
        using var rig = new MachineRig(MachineRig.SmallVirt with { Strict = StrictChecks.All }, code);

        rig.RunFor(3 * code.Length).Should().Be(StopReason.BudgetSpent);

        rig.Output.Should().Be("bbb");
    }

    [Fact]
    public void A_finding_is_not_traced_as_an_instruction()
    {
        using var trace = new StringWriter();
        var options = MachineRig.Small with { Strict = StrictChecks.Icache, Trace = trace };
        using var rig = new MachineRig(options, Auipc(T0, 0), Sw(Zero, T0, 8), Nop);

        rig.RunFor(9).Should().Be(StopReason.Trapped);

        trace.ToString().Should().EndWith("sw\n");
        rig.Machine.Finding!.Value.Use.Should().Be(
            new Use(new Site(0, Ram.Base + 8, 2), Privilege.Machine, Access.Fetch, Ram.Base + 8));
    }

    private static uint[] Patch(uint instruction) => [.. Li(T0, instruction), Sw(T0, InWindow, 0)];
}
