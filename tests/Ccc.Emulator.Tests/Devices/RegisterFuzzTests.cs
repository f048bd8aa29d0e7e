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

            Abuse(compiled, seed).Should().Equal(Abuse(interpreted, seed), $"seed {seed}");
            using var clone = compiled.Clone();
            Abuse(clone, ~seed).Should().Equal(Abuse(interpreted, ~seed), $"seed {seed}");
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
            Assert.True(outcome == 1 || rig.Disk.SequenceEqual(before), $"seed {seed}");
        }

        outcomes.Should().BeEquivalentTo([1u, 2u]);
    }

    private static Machine Start(MachineOptions options, EngineKind engine) =>
        new(WithCode(options with { Engine = engine, Disk = new MemoryMedium(Pattern(3 * 4096)) }));

    /// <summary>Everything that a guest or host could see during a run of random accesses.</summary>
    private static List<ulong> Abuse(Machine machine, int seed)
    {
        var random = new Random(seed);
        var seen = new List<ulong>();
        machine.Output = value => seen.Add(value);
        for (var step = 0; step < 600; step++)
        {
            var (start, length) = Registers[random.Next(Registers.Length)];
            var size = 1 << random.Next(4);
            var address = start + (ulong)(random.Next(length) & (random.Next(8) == 0 ? ~0 : -size));
            switch (random.Next(10))
            {
                case 0:
                    machine.Send([(byte)step]);
                    seen.Add((ulong)machine.Run(random.Next(20)));
                    seen.Add((ulong)(machine.NextDeadline ?? 0) + (ulong)machine.PendingInput);
                    break;
                case < 5:
                    seen.Add(machine.Bus.TryRead(address, size, out var value) ? value : 0xFA17);
                    break;
                default:
                    machine.Bus.TryWrite(address, size, Interesting(random));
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
