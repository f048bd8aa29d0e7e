using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Engines;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Loading;
using Ccc.Emulator.Strict;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Boards;

/// <summary>
/// Every field of a machine, its hart and its devices is state unless it is excused here. When a test names a field of
/// yours, add it to its owner's <c>ListState</c>.
/// </summary>
public sealed class StateTests
{
    /// <summary>These never change, so clones may share them.</summary>
    private static readonly Type[] Constant =
        [typeof(MachineOptions), typeof(BootPlan), typeof(IsaProfile), typeof(Emulator.Scheduling.Seed)];

    /// <summary>A clone has its own, but not field by field: caches, observers, and bytes copied whole.</summary>
    private static readonly Type[] Opaque =
    [
        typeof(Engine), typeof(TlbSet), typeof(Observers), typeof(Ram), typeof(Medium), typeof(HostFolder),
        typeof(Emulator.Scheduling.Shortcut),

        // Tables that grow. The tests of the strict checks clone them.
        typeof(StrictMonitor), typeof(HartMonitor),
    ];

    private static readonly string[] NotState =
    [
        // The host's.
        "SerialConsole.Output", "SerialConsole.KeyRead", "Machine._stateAtPowerOn", "Hart._disposed",
        "Machine.Faults", "Outside.Tape",

        // Set once, as the board is wired.
        "Hart.Semihost", "Mmu.Referee", "Mmu.Strict", "HartState.RamOffset",

        // Set before each use.
        "Machine._paused", "Timeline._running", "HartState.Budget", "Executor._nextPc",

        // Worked out from the state.
        "Hart._translationMode", "Hart._satp", "HartState.FloatsReady", "HartState.DataTlb", "HartState.FetchTlb",
        "HartState.Hart", "Mmu._dataSpace", "Mmu._fetchSpace", "Mmu._dataTlb", "Mmu.FetchTlb",
        "Reservation._guarded",
    ];

    /// <summary>Between them, these must have every kind of device.</summary>
    private static readonly Dictionary<string, MachineOptions> Machines = new()
    {
        ["ccc"] = Small,
        ["seeded"] = SmallVirt with { Harts = 3, Seed = new(1) },
        ["virt"] = SmallVirt with
        {
            Harts = 3,
            HasClock = true,
            Semihosting = true,
            VirtioDevices = [new(Disk: null)],
        },
        ["strict"] = Small with { Strict = StrictChecks.All },
    };

    public static TheoryData<string> Names => [.. Machines.Keys];

    [Fact]
    public void Every_kind_of_device_is_in_a_machine_that_is_checked()
    {
        var kinds = typeof(Machine).Assembly.GetTypes().Where(type => !type.IsAbstract)
            .Where(type => type.IsSubclassOf(typeof(Emulator.Devices.Device))
                || type.IsAssignableTo(typeof(Emulator.Devices.Virtio.IVirtioBackend)));

        var built = Machines.Keys.SelectMany(name =>
        {
            using var machine = Build(name);
            return Walk(machine).References.Select(reference => reference.Target.GetType());
        });

        ShouldBeNone(kinds.Except(built).Select(type => type.Name), "is in none of StateTests.Machines");
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void State_is_held_only_in_forms_that_these_tests_can_check(string name)
    {
        using var machine = Build(name);

        ShouldBeNone(Walk(machine).Unchecked, "is no plain value, readonly array of values or readonly Queue<byte>");
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_clone_has_every_field_of_the_original(string name)
    {
        using var machine = Build(name);
        Walk(machine, scramble: true);

        using var clone = machine.Clone();

        ShouldBeNone(Differences(machine, clone), "is left out of a clone");
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_clone_shares_nothing_that_can_change(string name)
    {
        using var machine = Build(name);
        using var clone = machine.Clone();

        var theirs = Walk(clone).References.Select(field => field.Target).ToHashSet(ReferenceEqualityComparer.Instance);
        var shared = Walk(machine).References.Where(field => theirs.Contains(field.Target));

        ShouldBeNone(shared.Select(field => field.Name), "is shared between clones");
    }

    [Fact]
    public void A_reset_puts_back_every_field_but_the_keys_and_the_counts_that_hosts_see()
    {
        using var machine = Build("virt");
        using var fresh = Build("virt");
        Walk(machine, scramble: true);

        machine.Bus.TryWrite(Halt, 4, 0x7777);
        machine.Run(0);

        string[] kept =
            ["SerialConsole._keys", "Machine._timeAtReset", "Machine._instructionsAtReset", "Machine._sleepReported"];
        ShouldBeNone(Differences(machine, fresh).Except(kept), "outlives a reset");
    }

    private static Machine Build(string name) => new(Machines[name] with
    {
        // Where firmware would start it.
        Program = new ElfBuilder { Entry = RamBase + (2 << 20) }.Segment(RamBase + (2 << 20), Code.Bytes(Code.Spin))
            .Symbol("tohost", RamBase).Build(),
        MemoryMiB = 3,
        Disk = new MemoryMedium(new byte[4096]),
        HostFiles = new HostFolder(".", writesThrough: false),
    });

    private static FieldWalker Walk(Machine machine, bool scramble = false) =>
        new(machine, (name, type) => NotState.Contains(name) || Constant.Contains(type), Opaque, scramble);

    private static IEnumerable<string> Differences(Machine one, Machine other) =>
        Walk(one).Values.Zip(Walk(other).Values)
            .Where(pair => pair.First != pair.Second)
            .Select(pair => pair.First.Name);

    private static void ShouldBeNone(IEnumerable<string> names, string fault)
    {
        var lines = names.Distinct().Select(name => $"{name} {fault}").ToList();
        Assert.True(lines.Count == 0, string.Join('\n', lines));
    }
}
