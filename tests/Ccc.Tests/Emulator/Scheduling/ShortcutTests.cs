using Ccc.Emulator.Isa;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Scheduling;

/// <summary>Loops that are counted and not run. The oracle is a machine that runs every instruction.</summary>
public sealed class ShortcutTests
{
    private const uint Data = (uint)RamBase + 0x8000;
    private const int LineStatus = 5;

    private static readonly uint[] Start = [.. Li(S0, (uint)Serial), .. Li(S1, Data)];
    private static readonly uint[] Poll = [Lbu(T0, S0, LineStatus), Andi(T0, T0, 1), Beqz(T0, -2)];
    private static readonly uint[] Echo = [Lbu(T0, S0, 0), Sb(T0, S0, 0), Csrr(A1, (int)Csr.Minstret), Add(A2, A2, A1)];

    private static readonly Dictionary<string, uint[]> Loops = new()
    {
        ["spin"] = [Spin],
        ["poll the status"] = Forever([.. Poll, .. Echo]),
        ["poll the data"] = Forever([Lbu(T0, S0, 0), Beqz(T0, -1), Sb(T0, S0, 0), Csrr(A1, (int)Csr.Mcycle)]),
        ["poll slowly"] = Forever([.. Work(300), Lbu(T0, S0, 0), Beqz(T0, -5), Sb(T0, S0, 0)]),
        ["count in memory"] = Forever([Lw(T0, S1, 0), Addi(T0, T0, 1), Sw(T0, S1, 0), Addi(T0, Zero, 0)]),
        ["store and undo"] = Forever([Sw(S1, S1, 0), Sw(Zero, S1, 0)]),
        ["print"] = Forever([.. Work(40), Sb(S0, S0, 0)]),
        ["watch the clock"] = Forever([Csrr(T0, (int)Csr.Time), Andi(T0, T0, -1024), Slli(T0, T0, 12), Bnez(T0, -3),
            Addi(A1, A1, 1)]),
        ["watch the timer's bit"] =
        [
            .. Poke(Mtimecmp, 333_333), .. Poke(Mtimecmp + 4, 0), Csrr(T0, (int)Csr.Mip), Beqz(T0, -1),
            Csrr(A1, (int)Csr.Mcycle), Spin,
        ],
        ["reserve"] = Forever([Sc(T0, Zero, S1), Lr(T1, S1), Addi(T0, Zero, 0)]),
    };

    public static TheoryData<string> Names => [.. Loops.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_loop_ends_in_the_state_that_running_it_gives(string name)
    {
        using var quick = new MachineRig([.. Start, .. Loops[name]]);
        using var slow = new MachineRig([.. Start, .. Loops[name]]);
        slow.Machine.StopsSlice = _ => false;

        foreach (var time in (long[])[1_100_001, 100_003, 100_000, 2_222_221, 3, 70_001, 400_009])
        {
            foreach (var rig in (MachineRig[])[quick, slow])
            {
                rig.Machine.Send(time < 100_000 ? "k"u8 : []);
                rig.RunFor(time);
            }

            Describe(quick).Should().Be(Describe(slow));
        }
    }

    [Theory]
    [InlineData("spin")]
    [InlineData("poll the status")]
    [InlineData("poll slowly")]
    public void A_year_of_it_can_pass(string name)
    {
        const long Year = 365L * 24 * 3600 * Machine.InstructionsPerSecond;
        using var rig = new MachineRig([.. Start, .. Loops[name]]);

        rig.RunFor(Year);

        (rig.Machine.Instructions, rig.Machine.IsWaiting).Should().Be((Year, name != "spin"));
    }

    [Fact]
    public void One_of_several_harts_that_polls_is_parked_until_a_key_comes()
    {
        using var rig = new MachineRig(
            Small with { Harts = 2 }, [.. Start, .. ByHart(Loops["poll the status"], [Wfi, Jump(-1)])]);

        rig.RunFor(1_000_000);
        rig.Machine.IsStuck.Should().BeTrue();
        rig.Machine.Send("ab"u8);
        rig.RunFor(1_000_000);

        (rig.Output, rig.Machine.IsStuck).Should().Be(("ab", true));
    }

    private static uint[] Forever(uint[] body) => [.. body, Jump(-body.Length)];

    private static string Describe(MachineRig rig) =>
        $"{rig.Machine.Time} {rig.Machine.Instructions} {rig.Machine.IsWaiting} {rig.Output.Length} "
        + $"{Convert.ToHexString(rig.ReadRam(Data, 4))}\n{rig.Machine.DumpRegisters()}";
}
