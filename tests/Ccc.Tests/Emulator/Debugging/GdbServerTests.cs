using System.Net;
using System.Xml.Linq;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Debugging;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Debugging;

/// <summary>The packets of the GDB manual's appendix "GDB Remote Serial Protocol".</summary>
public sealed class GdbServerTests
{
    private const int Pc = 32;
    private const string Trap = "T05thread:1;";

    // Counts a0 down from 3, storing it at 0x80001000 and loading it back, then halts with 7.
    private static readonly uint[] Countdown =
    [
        Auipc(S0, 0x1000),
        Addi(A0, Zero, 3),
        Addi(A0, A0, -1), // 0x08
        Sw(A0, S0, 0), // 0x0c
        Lw(T2, S0, 0), // 0x10
        Beqz(T2, 2),
        Jump(-4),
        .. Poke(Halt, 7),
    ];

    [Fact]
    public void The_server_listens_on_loopback_only_and_names_a_port_that_is_taken()
    {
        using var server = new GdbServer(0, _ => { });

        server.Address.Address.Should().Be(IPAddress.Loopback);
        FluentActions.Invoking(() => new GdbServer(server.Address.Port, _ => { })).Should().Throw<LoadException>()
            .WithMessage($"127.0.0.1:{server.Address.Port}: cannot listen for a debugger: *");
    }

    [Theory]
    [InlineData("Interpreter")]
    [InlineData("Jit")]
    public void Breakpoints_watchpoints_and_steps_stop_at_their_instructions(string engine)
    {
        using var rig = new MachineRig(Small with { Engine = Enum.Parse<EngineKind>(engine) }, Countdown);
        using var gdb = new GdbRig(rig.Machine);
        (gdb.Ask("?"), gdb.Register(Pc)).Should().Be((Trap, RamBase));

        (gdb.Ask("Z0,80000008,4"), gdb.Ask("Z0,80000008,4")).Should().Be(("OK", "OK"));
        (gdb.Ask("c"), gdb.Register(A0)).Should().Be((Trap, 3));
        (gdb.Ask("c"), gdb.Register(A0)).Should().Be((Trap, 3), "that is what jump *$pc sends");
        (gdb.Ask("s"), gdb.Ask("vCont;c"), gdb.Register(A0)).Should().Be((Trap, Trap, 2));
        gdb.Ask("m80000008,4").Should().Be("1305f5ff", "no breakpoint is written into memory");
        gdb.Ask("z0,80000008,4");
        (gdb.Ask("vCont;s:1;c"), gdb.Register(Pc)).Should().Be((Trap, RamBase + 0x0C));

        foreach (var (kind, name, pc) in new[] { (3, "rwatch", 0x10u), (2, "watch", 0x0Cu), (4, "awatch", 0x10u) })
        {
            gdb.Ask($"Z{kind},80001002,1");
            (gdb.Ask("c"), gdb.Register(Pc)).Should().Be(($"{Trap}{name}:80001002;", RamBase + pc));
            gdb.Ask($"z{kind},80001002,1");
            gdb.Ask("s");
        }

        gdb.Ask("c").Should().Be("W07");
    }

    [Theory]
    [InlineData("Z0,80000008,4", Trap)]
    [InlineData("Z2,80001000,4", Trap + "watch:80001000;")]
    public void A_point_set_in_a_loop_that_is_already_compiled_stops_its_next_round(string point, string reply)
    {
        var options = Small with { Engine = EngineKind.Jit, InstructionLimit = 10_000 };
        using var rig = new MachineRig(options, Auipc(S0, 0x1000), Addi(A0, A0, 1), Sw(A0, S0, 0), Jump(-2));
        rig.RunFor(1 + (3 * 1000));
        using var gdb = new GdbRig(rig.Machine);

        gdb.Ask(point);

        (gdb.Ask("c"), gdb.Register(Pc), gdb.Register(A0)).Should().Be((reply, RamBase + 8, 1001));
        gdb.Ask("m80001000,2").Should().Be("e803");
    }

    [Theory]
    [InlineData("rv32gc", "Interpreter", 1)]
    [InlineData("rv32gc", "Jit", 1)]
    [InlineData("rv64gc", "Jit", 1)]
    [InlineData("rv32gc", "Auto", 1)]
    [InlineData("rv64gc", "Auto", 1)]
    [InlineData("rv64gc", "Auto", 2)]
    public void A_watchpoint_sees_just_its_own_stores_in_a_loop_over_its_page(string isa, string engine, int points)
    {
        // Stores a word at every byte in turn, with a register that is written both before and after each.
        var options = Small with { Isa = isa, Engine = Enum.Parse<EngineKind>(engine) };
        using var rig = new MachineRig(
            options, Auipc(S0, 0x1000), Addi(T0, A0, 7), Sw(A0, S0, 0), Addi(T0, A0, 9), Addi(A0, A0, 1),
            Addi(S0, S0, 1), Jump(-5));
        if (options.Engine == EngineKind.Auto)
        {
            rig.Machine.Hart.CompileInForeground(new Emulator.Engines.Jit.RegionLibrary());
        }

        using var gdb = new GdbRig(rig.Machine);
        string[] packets = [.. new[] { "2,80001ff0,1", "2,80001c00,2" }.TakeLast(points)];
        var counts = new List<ulong>();
        for (var stop = 0; stop < 5; stop++)
        {
            Array.ForEach(packets, packet => gdb.Ask($"Z{packet}"));
            gdb.Ask("c").Should().Contain("watch:80001c0");
            counts.Add(gdb.Register(A0));
            (gdb.Register(Pc), gdb.Register(T0)).Should().Be((RamBase + 8, counts[^1] + 7));
            Array.ForEach(packets, packet => gdb.Ask($"z{packet}"));
            gdb.Ask("s");
        }

        counts.Should().Equal(0xBFD, 0xBFE, 0xBFF, 0xC00, 0xC01);
        gdb.Ask("Z2,80002800,1");
        (gdb.Ask("c"), gdb.Register(A0), gdb.Ask("k")).Should().Be((Trap + "watch:80002800;", 0x17FD, "X09"));
    }

    [Theory]
    [InlineData("Interpreter")]
    [InlineData("Jit")]
    public void Stepping_through_sleep_keys_and_a_disk_transfer_changes_nothing(string engine)
    {
        uint[] code =
        [
            .. Poke(DiskBase + 8, 1), Wfi, .. Poke(PlicEnable, 1 << SerialSource), Wfi, Lui(S0, (uint)Serial),
            Lbu(A0, S0, 0), Sb(A0, S0, 0), .. Poke(Halt, 7),
        ];
        MachineRig Start()
        {
            var rig = new MachineRig(Small with { Engine = Enum.Parse<EngineKind>(engine), DiskLatency = 999 }, code);
            rig.Route(DiskSource);
            rig.Route(SerialSource);
            rig.WakeOn(Interrupt.SupervisorExternal);
            rig.Machine.Send("k"u8);
            return rig;
        }

        using var free = Start();
        using var stepped = Start();
        using var gdb = new GdbRig(stepped.Machine);
        free.RunFor(5000);

        var places = new List<ulong>();
        do
        {
            places.Add(gdb.Register(Pc) - RamBase);
        }
        while (gdb.Ask("s") == Trap);

        gdb.Leave();
        places.Should().Equal(Enumerable.Range(0, code.Length).Select(index => 4 * (ulong)index));
        (stepped.Output, stepped.Machine.Time).Should().Be(("k", free.Machine.Time));
    }

    [Theory]
    [InlineData("rv32ima", 4, 0)]
    [InlineData("rv32if", 4, 4)]
    [InlineData("rv32gc", 4, 8)]
    [InlineData("rv64gc", 8, 8)]
    public void Every_described_register_reads_at_its_described_size(string isa, int size, int floatSize)
    {
        using var rig = new MachineRig(Small with { Isa = isa }, Countdown);
        using var gdb = new GdbRig(rig.Machine);
        var xml = "";
        for (var part = "m"; part[0] == 'm'; xml += part[1..])
        {
            part = gdb.Ask($"qXfer:features:read:target.xml:{xml.Length:x},1000");
        }

        var registers = XDocument.Parse(xml).Descendants("reg").ToDictionary(
            register => (string)register.Attribute("name")!,
            register => (Number: (int)register.Attribute("regnum")!, Size: (int)register.Attribute("bitsize")! / 8));

        registers.Values.Should().OnlyContain(entry => gdb.Ask($"p{entry.Number:x}").Length == entry.Size * 2);
        (registers["t6"], registers["satp"], registers["pmpaddr5"])
            .Should().Be(((31, size), (449, size), (1014, size)));
        registers.GetValueOrDefault("ft11").Size.Should().Be(floatSize);
        gdb.Ask("g").Should().HaveLength(33 * size * 2);
    }

    [Fact]
    public void Registers_and_memory_can_be_written()
    {
        using var rig = new MachineRig(Countdown);
        using var gdb = new GdbRig(rig.Machine);
        var general = gdb.Ask("g");

        string[] writes =
        [
            "G" + general[..8] + "01020304" + general[16..], "P0=ffffffff", "P20=1c000080", "P21=0102030405060708",
            "P381=11000000", "P1041=01000000", "M8000002a,1:90",
        ];

        writes.Select(gdb.Ask).ToList().Should().AllBe("OK");
        new[] { 0, 1, 33, 65 + 0x340, 0x1041 }.Select(gdb.Register).ToList()
            .Should().Equal(0, 0x0403_0201, 0x0807_0605_0403_0201, 0x11, 1);
        gdb.Ask("c").Should().Be("W09");
    }

    [Fact]
    public void Memory_goes_through_the_page_table_without_touching_it_or_any_device()
    {
        const ulong root = RamBase + 0x8000;
        const ulong megapage = (RamBase >> 2) | 0x0F; // V, R, W and X, but neither A nor D
        using var rig = new MachineRig(Small with { InstructionLimit = 1 }, Nop);
        rig.Machine.Ram.Store(root + 4, 4, megapage);
        rig.Machine.Ram.Store(root + 8, 4, (Serial >> 2) | 0x0F);
        rig.Machine.Hart.TryWriteCsr(Csr.Satp, 0x8000_0000 | (root >> 12));
        rig.Machine.Hart.Privilege = Privilege.Supervisor;
        using var gdb = new GdbRig(rig.Machine);

        gdb.Ask("m400000,4").Should().Be("13000000");
        gdb.Ask("M4ffffe,2:abcd").Should().Be("OK");
        gdb.Ask("M4fffff,2:0000").Should().Be("E0e");
        gdb.Ask("m4ffffe,8").Should().Be("abcd", "RAM ends there");
        (gdb.Ask("m80000000,4"), gdb.Ask("m800000,1"), gdb.Ask("M800000,1:41")).Should().Be(("E0e", "E0e", "E0e"));
        gdb.Monitor("translate 0x400123").Should()
            .Be("level 1: 0x80008004 holds 0x2000000f VRWX----\n0x400123 is at 0x80000123.\n");
        gdb.Monitor("translate 5").Should().Be("level 1: 0x80008000 holds 0x0 --------\n0x5 is not mapped.\n");
        gdb.Monitor("translate x").Should().StartWith("That is not one of these").And.EndWith(gdb.Monitor("help"));
        gdb.Ask("m408004,4").Should().Be("0f000020");
    }

    [Fact]
    public void Ctrl_c_stops_a_running_guest_and_kill_ends_it()
    {
        using var rig = new MachineRig();
        using var gdb = new GdbRig(rig.Machine);
        gdb.Send("c");

        gdb.Write("\x03");

        (gdb.Reply(), gdb.Ask("?")).Should().Be(("T02thread:1;", "T02thread:1;"));
        gdb.Ask("k").Should().Be("X09");
        (gdb.Leave(), rig.Machine.ExitCode).Should().Be((StopReason.Halted, 137));
    }

    [Theory]
    [InlineData(Illegal, "T0bthread:1;", "Trapped")]
    [InlineData(Nop, "T18thread:1;", "InstructionLimit")]
    public void A_run_that_ends_badly_can_be_inspected_first(uint instruction, string reply, string reason)
    {
        using var rig = new MachineRig(Small with { HaltOnTrap = true, InstructionLimit = 50 }, instruction);
        using var gdb = new GdbRig(rig.Machine);

        (gdb.Ask("c"), gdb.Ask("m80000004,1"), gdb.Ask("c")).Should().Be((reply, "6f", "X09"));

        gdb.Leave().Should().Be(Enum.Parse<StopReason>(reason));
    }

    [Fact]
    public void Breakpoints_survive_a_reboot()
    {
        using var first = new MachineRig(Countdown);
        using var second = new MachineRig(Countdown);
        using var gdb = new GdbRig(first.Machine, second.Machine);
        gdb.Ask("Z1,80000004,4");

        "cscsc".Select(packet => gdb.Ask($"{packet}")).ToList().Should().Equal(Trap, Trap, Trap, Trap, "W07");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_guest_runs_on_without_breakpoints_when_the_debugger_goes(bool detaches)
    {
        using var rig = new MachineRig(Countdown);
        using var gdb = new GdbRig(rig.Machine);
        gdb.Ask("Z0,80000008,4");
        if (detaches)
        {
            gdb.Ask("D").Should().Be("OK");
            gdb.ShouldBeHungUpOn();
        }
        else
        {
            gdb.Write("$m8000");
        }

        (gdb.Leave(), rig.Machine.ExitCode).Should().Be((StopReason.Halted, 7));

        gdb.Messages.Last().Should().StartWith(detaches ? "waiting for a" : "the debugger's connection was lost");
    }

    [Fact]
    public void Malformed_packets_get_an_error_and_change_nothing()
    {
        using var rig = new MachineRig(Countdown);
        using var gdb = new GdbRig(rig.Machine);
        var registers = gdb.Ask("g");
        string[] malformed =
        [
            "m", "m80000000", "mxyz,4", "m80000000,-1", "m11111111111111111,4", "M80000000,2:00", "M80000000,1:zz",
            "M80000000,ffffffff:", "p", "p2000", "pffffffff", "P1", "P1=00", "P1041=02000000", "Pf52=00000000", "G00",
            "Z0", "Z0,g,4", "c80000004", "qXfer:features:read:target.xml:0",
        ];
        string[] unknown = ["", "vMustReplyEmpty", "Z9,0,0", "qXfer:auxv:read::0,1", "\xFF"];

        malformed.Select(gdb.Ask).ToList().Should().AllBe("E16");
        unknown.Select(gdb.Ask).ToList().Should().AllBe("");
        gdb.Ask("m80000000,7fffffff").Should().HaveLength(0x4000);
        foreach (var damaged in new[] { "$c#00", "noise$g$c#zz", GdbRig.Frame("c" + new string('0', 0x4000)) })
        {
            gdb.Write(damaged);
            gdb.ReadByte().Should().Be('-');
        }

        gdb.Ask("g").Should().Be(registers);
        gdb.Write("-");
        gdb.Reply().Should().Be(registers, "a negative acknowledgement asks for the last reply again");
    }

    [Fact]
    public void Random_packets_never_throw()
    {
        using var rig = new MachineRig(Countdown);
        using var target = new GdbTarget(rig.Machine, new HistoryLimits(), _ => { });
        var random = new Random(7);
        string[] pieces = [",", ",", ":", "=", "0", "1", "4", "20", "80000000", "ffffffff", "ffffffffffffffff", "x"];

        var answers = Enumerable.Range(0, 1500).Select(_ => target.Answer(
            "GpPmMZzqHT"[random.Next(10)] + string.Concat(random.GetItems(pieces, random.Next(7))))).ToList();

        answers.Should().Contain(["E16", "", "00000000"]);
    }
}
