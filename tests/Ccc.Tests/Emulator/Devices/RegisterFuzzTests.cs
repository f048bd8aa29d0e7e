using Ccc.Emulator.Cpu;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Devices;

/// <summary>Seeded abuse of every device register. Set CCC_FUZZ_SEEDS for a longer run.</summary>
public sealed class RegisterFuzzTests
{
    private static readonly int Seeds =
        int.TryParse(Environment.GetEnvironmentVariable("CCC_FUZZ_SEEDS"), out var seeds) ? seeds : 12;

    private static readonly (ulong Start, int Length)[] Registers =
    [
        (Msip, 8), (Mtimecmp, 8), (Mtime, 8), (PlicPriority, 48), (PlicPending, 4), (PlicEnable - 0x80, 4),
        (PlicEnable, 4), (PlicThreshold - 0x1000, 8), (PlicThreshold, 8), (Serial, 9), (Serial, 3), (DiskBase, 17),
        (DiskBase + 8, 1), (DiskBase + 0x50, 1), (DiskBase, 0x120),
    ];

    [Fact]
    public void Any_accesses_leave_a_machine_and_its_clone_on_the_other_engine_in_step()
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var options = (seed % 3 == 0 ? Small : SmallVirt) with
            {
                Virtio = seed % 3 == 1 ? VirtioMode.Legacy : VirtioMode.Modern,
                DiskLatency = seed % 2 * 30,
            };
            using var interpreted = Start(options, EngineKind.Interpreter);
            using var compiled = Start(options, EngineKind.Jit);

            var where = $"Seed {seed}, board {options.Board}, virtio {options.Virtio}";
            ShouldAgree(Abuse(interpreted, seed), Abuse(compiled, seed), $"{where}: the JIT");
            using var clone = compiled.Clone();
            ShouldAgree(Abuse(interpreted, ~seed), Abuse(clone, ~seed), $"{where}: the clone");
        }
    }

    [Fact]
    public void Any_descriptor_table_is_either_served_or_refused_and_only_a_successful_write_changes_the_disk()
    {
        var outcomes = new HashSet<uint>();
        using var rig = new VirtioRig();
        for (var seed = 0; seed < Seeds * 100; seed++)
        {
            var random = new Random(seed);
            var before = rig.Disk;
            var table = VirtioRig.Chain(512, deviceWrites: seed % 2 == 0);
            ref var victim = ref table[random.Next(table.Length)];
            victim = random.Next(4) switch
            {
                0 => victim with { Address = Interesting(random) },
                1 => victim with { Length = (uint)Interesting(random) },
                2 => victim with { Flags = random.Next(8) },
                _ => victim with { Next = random.Next(10) },
            };
            rig.Initialize();
            rig.PutHeader((uint)seed % 2, (ulong)random.Next(10));
            rig.PutTable(VirtioRig.Table, table);

            rig.Submit();

            var outcome = rig[0x060];
            outcomes.Add(outcome);
            if (outcome != 1 && !rig.Disk.SequenceEqual(before))
            {
                Assert.Fail($"Seed {seed}: a refused request changed the disk. Its table:\n{string.Join('\n', table)}");
            }
        }

        outcomes.Should().BeEquivalentTo([1u, 2u]);
    }

    private static Machine Start(MachineOptions options, EngineKind engine) =>
        new(WithCode(options with { Engine = engine, Disk = new MemoryMedium(Pattern(3 * 4096)) }));

    private static void ShouldAgree(List<string> expected, List<string> actual, string who)
    {
        const int StepsShown = 10;
        var same = expected.Zip(actual).TakeWhile(pair => pair.First == pair.Second).Count();
        if (!expected.SequenceEqual(actual))
        {
            Assert.Fail(
                $"{who} differs from the interpreter after\n{string.Join('\n', expected[..same].TakeLast(StepsShown))}"
                + $"\nexpected: {expected.ElementAtOrDefault(same)}\nbut got:  {actual.ElementAtOrDefault(same)}");
        }
    }

    /// <summary>A line for each of a run of random accesses, with all that a guest or host could see of it.</summary>
    private static List<string> Abuse(Machine machine, int seed)
    {
        var random = new Random(seed);
        var seen = new List<string>();
        machine.Output = value => seen.Add($"the UART prints 0x{value:x2}");
        for (var step = 0; step < 600; step++)
        {
            var (start, length) = Registers[random.Next(Registers.Length)];
            var size = 1 << random.Next(4);
            var address = start + (ulong)(random.Next(length) & (random.Next(8) == 0 ? ~0 : -size));
            var place = $"{size} bytes at 0x{address:x}";
            switch (random.Next(10))
            {
                case 0:
                    machine.Send([(byte)step]);
                    var time = random.Next(20);
                    seen.Add($"step {step}: a key, and run for {time}: {machine.Run(time)}, "
                        + $"next deadline {machine.NextDeadline}, {machine.PendingInput} keys unread");
                    break;
                case < 5:
                    var result = machine.Bus.TryRead(address, size, out var value) ? $"0x{value:x}" : "fault";
                    seen.Add($"step {step}: read {place}: {result}");
                    break;
                default:
                    var written = Interesting(random);
                    var isTaken = machine.Bus.TryWrite(address, size, written);
                    seen.Add($"step {step}: write 0x{written:x} as {place}: {(isTaken ? "done" : "fault")}");
                    break;
            }
        }

        return seen;
    }

    private static ulong Interesting(Random random) => random.Next(6) switch
    {
        0 or 1 => (ulong)random.Next(4),
        2 => (ulong)random.Next(1100),
        3 => RamBase + 0x8_0000 + (ulong)random.Next(0x8_1000),
        4 => ulong.MaxValue - (ulong)random.Next(600),
        _ => (ulong)random.NextInt64(),
    };
}
