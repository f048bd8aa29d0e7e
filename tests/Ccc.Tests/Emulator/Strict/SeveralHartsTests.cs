using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Strict;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Strict.StrictGuest;

namespace Ccc.Emulator.Tests.Strict;

/// <summary>By the manuals, a fence acts only on the hart that runs it.</summary>
public sealed class SeveralHartsTests
{
    private const long Second = Machine.InstructionsPerSecond;
    private const long Grace = Second / 10;
    private const int Flags = 23;

    private static readonly uint[] Sleep = [Wfi, Jump(-1)];
    private static readonly uint[] Rewrite = [.. Li(T0, Ret | (T1 << 7)), Sw(T0, InWindow, 0)];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_hart_that_never_fences_is_stopped_when_the_time_for_a_shootdown_is_up(bool isCode)
    {
        var guest = Change(isCode, then: [Call]);
        using var rig = guest.Start();

        rig.RunFor(Second).Should().Be(StopReason.Trapped);

        var finding = guest.Run(Second)!.Value;
        (finding.Store.Hart, finding.Use.Site.Hart, finding.Use.Address).Should().Be((0, 1, Window));
        rig.Machine.Time.Should().Be(finding.Store.Time + Grace);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_use_during_a_shootdown_is_forgiven(bool isCode) =>
        Change(isCode, then: [.. Hot(Call), isCode ? FenceI : Sfence(InWindow), Call]).Run(Second).Should().BeNull();

    [Fact]
    public void A_fence_for_another_address_ends_no_shootdown() =>
        Change(isCode: false, then: [Call, Sfence(Elsewhere)]).Run(Second).Should().NotBeNull();

    [Fact]
    public void A_shootdown_that_leaves_out_one_of_two_pages_is_found()
    {
        const int Entry = 24;
        uint[] both = [Load, Lw(T0, Elsewhere, 0)];
        var second = new StrictGuest().LeafAddress + 4;
        uint[] move = [Remap, .. Li(Entry, (uint)second), .. Li(T0, (uint)Pte(FrameB, All)), Sw(T0, Entry, 0)];
        var guest = new StrictGuest([.. Await(0), .. move, Sfence(), .. Raise(4), .. Sleep])
        {
            Other = [.. both, .. Raise(0), .. Await(4), .. both, Sfence(InWindow), .. Sleep],
            Prepare = machine => machine.Ram.Store(second, 4, Pte(FrameA, All)),
        };

        guest.Run(Second)!.Value.Use.Address.Should().Be(Window + 0x1000);
    }

    [Fact]
    public void A_guest_that_sleeps_with_a_use_in_doubt_is_waiting_as_ever()
    {
        using var rig = Change(isCode: false, then: [Load]).Start();

        rig.RunFor(Grace / 2);

        (rig.Machine.IsWaiting, rig.Machine.IsStuck).Should().Be((true, false));
    }

    [Fact]
    public void A_use_long_after_the_store_stops_the_machine_there()
    {
        using var rig = Change(isCode: false, then: [.. Await(8), Load, Sfence()]).Start();
        rig.RunFor(2 * Grace).Should().Be(StopReason.BudgetSpent);
        rig.Machine.Ram.Store(0x8000_4008, 4, 1);
        rig.Machine.NoteChange();

        rig.RunFor(Second).Should().Be(StopReason.Trapped);

        rig.Machine.Finding!.Value.Use.Site.Should().Be(new Site(1, rig.Machine.Pc, rig.Machine.Time));
    }

    [Fact]
    public void A_halt_does_not_hide_a_use_that_was_still_in_doubt_even_in_a_clone()
    {
        using var rig = Change(isCode: false, then: [Load]).Start();
        rig.RunFor(Grace / 2).Should().Be(StopReason.BudgetSpent);
        using var clone = new MachineRig(rig.Machine.Clone());

        clone.Write(MachineRig.Halt, 0x5555);

        clone.RunFor(1).Should().Be(StopReason.Trapped);
    }

    [Theory]
    [InlineData(FenceI, false)]
    [InlineData(Nop, true)]
    public void A_parked_hart_starts_with_the_code_that_the_boot_hart_has_fenced(uint fence, bool isFinding)
    {
        const uint Mret = 0x3020_0073;
        var guest = new StrictGuest([.. Rewrite, fence, .. Raise(0), .. Sleep])
        {
            Other = [.. Await(0), Mret, Call, .. Sleep],
        };
        guest = guest with
        {
            Prepare = machine =>
            {
                var parked = machine.Harts[1];
                parked.Privilege = Privilege.Machine;
                parked.TryWriteCsr(Csr.Mstatus, 1 << 11);
                parked.TryWriteCsr(Csr.Mepc, parked.Pc + (4 * (ulong)(Await(0).Length + 1)));
            },
        };

        (guest.Run(Second) is not null).Should().Be(isFinding);
    }

    /// <summary>Hart 1 calls the window. Hart 0 then changes it, fences for itself alone, and tells hart 1.</summary>
    private static StrictGuest Change(bool isCode, uint[] then) =>
        new([.. Await(0), .. isCode ? Rewrite : [Remap], FenceI, Sfence(), Call, .. Raise(4), .. Sleep])
        {
            Other = [Call, .. Raise(0), .. Await(4), .. then, .. Sleep],
        };

    private static uint[] Raise(int flag) => [Lui(Flags, 0x8000_4000), Sw(Flags, Flags, flag)];

    private static uint[] Await(int flag) => [Lui(Flags, 0x8000_4000), Lw(T1, Flags, flag), Beqz(T1, -1)];
}
