using System.Text;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Debugging;

/// <summary>Harts as GDB's threads.</summary>
public sealed class ThreadTests
{
    private const int Pc = 32;
    private const int Limit = 200_000;

    // Each hart has its ID in a0. Harts 0 and 2 add 1 to the word at 0x80001000 for ever, with no lock. Hart 1 sleeps.
    private static readonly uint[] Race =
    [
        Auipc(S0, 0x1000),
        Andi(T0, A0, 1),
        Bnez(T0, 6),
        Lw(T1, S0, 0), // 0x0c
        Addi(T1, T1, 1),
        Sw(T1, S0, 0), // 0x14
        Addi(T2, T2, 1),
        Jump(-4),
        Wfi, // 0x20
    ];

    [Fact]
    public void Each_hart_is_a_thread_with_its_own_registers()
    {
        using var rig = Start();
        using var gdb = new GdbRig(rig.Machine);

        (gdb.Ask("qfThreadInfo"), gdb.Ask("qsThreadInfo"), gdb.Ask("qC")).Should().Be(("m1,2,3", "l", "QC1"));
        (gdb.Ask("Hg3"), gdb.Register(A0), gdb.Ask("P9=07000000"), gdb.Ask("qC")).Should().Be(("OK", 2, "OK", "QC3"));
        (gdb.Ask("Hg2"), gdb.Register(A0), gdb.Register(9), gdb.Ask("T3")).Should().Be(("OK", 1, 0, "OK"));
        rig.Machine.Harts[2].GetRegister(9).Should().Be(7);

        string[] malformed = ["T4", "Hg4", "Hcx", "qThreadExtraInfo,4", "qThreadExtraInfo", "vCont;s:9", "vCont;t:1"];
        malformed.Select(gdb.Ask).ToList().Should().AllBe("E16");
        gdb.Ask("c");
        Encoding.ASCII.GetString(Convert.FromHexString(gdb.Ask("qThreadExtraInfo,2")))
            .Should().Be("hart 1, machine mode, in wfi");
    }

    [Fact]
    public void A_stop_names_and_selects_the_thread_and_only_resumed_threads_stop()
    {
        using var rig = Start();
        using var gdb = new GdbRig(rig.Machine);

        gdb.Ask("Z0,80000020,4");
        (gdb.Ask("vCont;c"), gdb.Register(A0)).Should().Be(("T05thread:2;", 1));
        gdb.Ask("Z2,80001000,4");

        (gdb.Ask("vCont;c:1"), gdb.Register(Pc)).Should().Be(("T05thread:1;watch:80001000;", RamBase + 0x14));
        rig.Machine.Harts[2].GetRegister(T2).Should().BePositive("hart 2 had its turn meanwhile");
    }

    [Fact]
    public void A_step_runs_the_machine_until_that_hart_has_done_one_instruction_and_back()
    {
        using var rig = Start();
        using var gdb = new GdbRig(rig.Machine);

        (gdb.Ask("vCont;s:3;c"), gdb.Register(Pc)).Should().Be(("T05thread:3;", RamBase + 4));
        rig.Machine.Harts.Select(hart => hart.Retired > 1).Should().Equal(true, true, false);
        gdb.Ask("c");

        (gdb.Ask("Hc2"), gdb.Ask("bs"), gdb.Register(Pc)).Should().Be(("OK", "T05thread:2;", RamBase + 0x20));
        (gdb.Ask("bs"), gdb.Register(Pc)).Should().Be(("T05thread:2;", RamBase + 8));
        (gdb.Ask("Hg3"), gdb.Register(Pc)).Should().Be(("OK", RamBase));
    }

    [Theory]
    [InlineData("Interpreter")]
    [InlineData("Jit")]
    public void Stepping_stopping_and_going_back_leave_the_schedule_as_it_was(string engine)
    {
        using var free = Start(limit: 5 * Limit);
        using var debugged = Start(Enum.Parse<EngineKind>(engine), 5 * Limit);
        using var gdb = new GdbRig(debugged.Machine);
        free.RunFor(5 * Limit);
        var random = new Random(3);
        string[] packets =
        [
            "vCont;s:1;c", "vCont;s:3", "s", "bs", "Hg1", "Hg3", "Z0,80000014,4", "z0,80000014,4", "Z3,80001000,4",
            "z3,80001000,4", "z3,80001000,4",
        ];

        random.GetItems(packets, 100).Select(gdb.Ask).ToList().Should().Contain(["T05thread:1;", "T05thread:3;"]);
        gdb.Leave();

        Outcome(debugged.Machine).Should().Equal(Outcome(free.Machine));
    }

    private static ulong[] Outcome(Machine machine) =>
        [machine.Ram.Load(RamBase + 0x1000, 4), .. machine.Harts.Select(hart => hart.GetRegister(T2))];

    private static MachineRig Start(EngineKind engine = EngineKind.Interpreter, long limit = Limit) =>
        new(Small with { Harts = 3, Engine = engine, InstructionLimit = limit }, Race);
}
