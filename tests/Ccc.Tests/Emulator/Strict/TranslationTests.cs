using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Strict;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Strict.StrictGuest;

namespace Ccc.Emulator.Tests.Strict;

/// <summary>The expected verdicts are from the privileged manual's sections on sfence.vma and Svinval.</summary>
public sealed class TranslationTests
{
    private static readonly int[] Widths = [32, 64];

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void A_remapped_page_stops_the_machine_before_its_next_use_and_both_instructions_are_named(int xlen)
    {
        var guest = new StrictGuest(Load, Remap, Nop, Lw(A0, InWindow, 0)) { Xlen = xlen };
        using var rig = guest.Start();

        rig.RunFor(100).Should().Be(StopReason.Trapped);

        (rig.Machine.Pc, rig.Machine.Instructions, rig.Machine.Hart.GetRegister(A0)).Should().Be((PcOf(3), 3, 0));
        rig.Machine.Finding!.Value.Describe(rig.Machine).Should().Be($"""
            strict tlb: hart 0 used a translation that changed, with no sfence.vma that covers it
              store: hart 0 at 0x80000004 wrote the page-table entry at 0x{guest.LeafAddress:X}
              use:   hart 0 at 0x8000000C loads from 0x40001000
              The old translation leads to 0x80010000, and the new one leads to 0x80011000.
            """);
        rig.RunFor(100).Should().Be(StopReason.Trapped);
    }

    [Theory]
    [InlineData(Zero, Zero, false, true)]
    [InlineData(InWindow, Zero, false, true)]
    [InlineData(Zero, OwnAsid, false, true)]
    [InlineData(InWindow, OwnAsid, false, true)]
    [InlineData(Elsewhere, Zero, false, false)]
    [InlineData(Zero, OtherAsid, false, false)]
    [InlineData(InWindow, OtherAsid, false, false)]
    [InlineData(Elsewhere, OwnAsid, false, false)]
    [InlineData(Zero, Zero, true, true)]
    [InlineData(InWindow, Zero, true, true)]
    [InlineData(Zero, OwnAsid, true, false)]
    [InlineData(InWindow, OwnAsid, true, false)]
    public void A_fence_covers_only_its_address_and_its_asid_and_then_no_global_page(
        int address, int asid, bool isGlobal, bool covers)
    {
        var bits = isGlobal ? All | G : All;
        var guest = new StrictGuest(Load, Remap, Sfence(address, asid), Load)
        {
            Before = Pte(FrameA, bits),
            After = Pte(FrameB, bits),
        };

        ShouldFind(guest, covers ? null : Mistake.ChangedLeaf);
    }

    [Fact]
    public void A_page_below_a_global_pointer_is_global() => ShouldFind(
        new StrictGuest(Load, Remap, Sfence(Zero, OwnAsid), Load) { PointerBits = V | G }, Mistake.ChangedLeaf);

    [Fact]
    public void A_fence_before_the_store_covers_nothing_that_is_used_between() =>
        ShouldFind(new StrictGuest(Load, Sfence(), Load, Remap, Load), Mistake.ChangedLeaf);

    [Theory]
    [InlineData(All, 0, false, true)]
    [InlineData(All, All & ~W, true, true)]
    [InlineData(All, All & ~W, false, false)]
    [InlineData(All & ~W, All, true, false)]
    [InlineData(All, All & ~A, false, false)]
    [InlineData(All, All & ~D, false, false)]
    [InlineData(All & ~D, All & ~D & ~W, true, false)]
    [InlineData(All, All | 0x300, true, false)]
    public void Only_a_change_that_could_let_this_access_through_wrongly_needs_a_fence(
        ulong before, ulong after, bool stores, bool isFinding)
    {
        var guest = new StrictGuest(Load, Remap, stores ? Store : Load)
        {
            Before = Pte(FrameA, before),
            After = Pte(FrameA, after),
        };

        ShouldFind(guest, isFinding ? Mistake.ChangedLeaf : null);
    }

    [Fact]
    public void A_new_mapping_may_be_fenced_lazily() => ShouldFind(new StrictGuest(Remap, Load) { Before = 0 }, null);

    [Fact]
    public void A_store_after_D_was_cleared_could_leave_the_page_looking_clean() => ShouldFind(
        new StrictGuest(Store, Remap, Store) { Before = Pte(FrameA, All & ~D), After = Pte(FrameA, All & ~D) },
        Mistake.ClearedDirtyBit);

    [Fact]
    public void The_A_and_D_bits_that_the_hart_sets_are_no_change() =>
        ShouldFind(new StrictGuest(Hot(Load, Store, Call)) { Before = Pte(FrameA, V | R | W | X) }, null);

    [Theory]
    [InlineData(InWindow, Mistake.ChangedPointer)]
    [InlineData(Zero, null)]
    internal void A_fence_that_names_an_address_does_not_cover_a_pointer(int address, Mistake? expected)
    {
        var guest = new StrictGuest(Load, SwapTable, Sfence(address), Load);

        ShouldFind(guest, expected);
        guest.Run()?.Written.Should().Be(guest.PointerAddress);
    }

    [Fact]
    public void A_stale_pointer_is_harmless_only_while_its_table_agrees_with_the_new_one()
    {
        var guest = new StrictGuest([Load, SwapTable, .. Hot(Load), Sfence(InWindow), .. Hot(Load), Remap, Load])
        {
            Before = Pte(FrameB, All),
            After = 0,
        };

        guest.Run()!.Value.Use.Site.Pc.Should().Be(PcOf(guest.Program.Length - 1));
    }

    [Fact]
    public void An_asid_that_is_reused_needs_a_fence_and_the_write_to_satp_is_named()
    {
        var guest = new StrictGuest(Load, Csrw(Csr.Satp, OtherRoot), Nop, Load);

        ShouldFind(guest, Mistake.ChangedSatp);
        guest.Run()!.Value.Store.Pc.Should().Be(PcOf(1));
        ShouldFind(new StrictGuest(Load, Csrw(Csr.Satp, OtherRoot), Sfence(Zero, OwnAsid), Load), null);
    }

    [Fact]
    public void A_switch_between_asids_needs_no_fence_unless_a_global_page_differs()
    {
        var guest = new StrictGuest(Hot(Load, Csrw(Csr.Satp, OtherRootAndAsid), Load, Csrw(Csr.Satp, OwnSatp)));

        ShouldFind(guest, null);
        ShouldFind(guest with { Before = Pte(FrameA, All | G) }, Mistake.ChangedSatp);
    }

    [Fact]
    public void An_asid_keeps_its_entries_while_another_runs() => ShouldFind(
        new StrictGuest(
            Load, Csrw(Csr.Satp, OtherRootAndAsid), Remap, Sfence(Zero, OtherAsid), Csrw(Csr.Satp, OwnSatp), Load),
        Mistake.ChangedLeaf);

    [Theory]
    [InlineData(true, InWindow, true, true)]
    [InlineData(false, InWindow, true, false)]
    [InlineData(true, InWindow, false, false)]
    [InlineData(true, Elsewhere, true, false)]
    public void An_sinval_covers_a_store_only_between_its_two_fences(bool before, int address, bool after, bool covers)
    {
        var guest = new StrictGuest(
            Load, Remap, before ? SfenceWInval : Nop, Sinval(address), after ? SfenceInvalIr : Nop, Load);

        ShouldFind(guest, covers ? null : Mistake.ChangedLeaf);
    }

    [Fact]
    public void Compiled_code_whose_page_is_remapped_is_stopped_at_its_fetch()
    {
        var finding = new StrictGuest([.. Hot(Call), Remap, .. Hot(Call)]).Run()!.Value;

        (finding.Use.Access, finding.Use.Address, finding.Store.Pc).Should().Be((Access.Fetch, Window, PcOf(5)));
    }

    [Fact]
    public void A_page_that_only_the_compiler_has_looked_at_is_not_held()
    {
        // The loop is compiled with its call, and then runs after a fence without making it.
        uint[] loop = Hot(Bnez(A0, 2), Call);
        var guest = new StrictGuest(
            [.. loop, Bnez(A0, 4), Addi(A0, Zero, 1), Sfence(), Jump(-loop.Length - 3), Remap, Call]);

        ShouldFind(guest, null);
    }

    [Fact]
    public void A_hot_loop_that_fences_each_change_runs_on() =>
        ShouldFind(new StrictGuest(Hot(Load, Remap, Sfence(InWindow), Call, MapBack, Sfence())), null);

    [Fact]
    public void The_check_can_be_left_out() =>
        ShouldFind(new StrictGuest(Load, Remap, Load) { Checks = StrictChecks.Icache | StrictChecks.Pmp }, null);

    [Fact]
    public void A_clone_at_any_instruction_comes_to_the_same_finding()
    {
        var guest = new StrictGuest(
            Load, Remap, SfenceWInval, Sinval(InWindow), SfenceInvalIr, Load, MapBack, Sinval(), SfenceInvalIr, Load);
        var expected = guest.Run();
        expected!.Value.Use.Site.Pc.Should().Be(PcOf(9));
        using var rig = guest.Start();
        do
        {
            using var clone = new MachineRig(rig.Machine.Clone());
            clone.RunFor(100);
            clone.Machine.Finding.Should().Be(expected);
        }
        while (rig.RunFor(1) != StopReason.Trapped);
    }

    [Fact]
    public void A_write_by_a_device_is_a_finding_and_one_by_a_debugger_is_not()
    {
        var guest = new StrictGuest(Load, Load);
        using var rig = guest.Start();
        rig.RunFor(1);
        rig.Machine.Ram.Store(guest.LeafAddress, 4, guest.After);
        using var debugged = new MachineRig(rig.Machine.Clone());
        debugged.Machine.Strict!.Excuse(guest.LeafAddress);

        (rig.RunFor(9), debugged.RunFor(9)).Should().Be((StopReason.Trapped, StopReason.BudgetSpent));
        rig.Machine.Finding!.Value.Store.Hart.Should().Be(Site.Device);
    }

    private static void ShouldFind(StrictGuest guest, Mistake? expected)
    {
        foreach (var xlen in Widths)
        {
            ((guest with { Xlen = xlen }).Run()?.Mistake).Should().Be(expected, $"on RV{xlen}");
        }
    }
}
