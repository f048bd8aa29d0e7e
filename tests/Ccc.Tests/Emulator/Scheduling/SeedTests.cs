using Ccc.Emulator.Isa;
using Ccc.Emulator.Scheduling;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Scheduling;

/// <summary>
/// Each program has a window of two instructions among 100,000, most of which read and write the same page. It halts
/// with 0 if all went well. Its mended twin closes the window.
/// </summary>
public sealed class SeedTests
{
    private const uint Data = (uint)RamBase + 0x8000;
    private const int Counter = 0, Flag = 64, Second = 128, Done = 192, Private = 256;
    private const int Mstatus = (int)Csr.Mstatus, Mie = 8;
    private const int Seeds = 300;

    private static readonly Dictionary<string, (int Harts, Func<bool, uint[]> Build)> Races = new()
    {
        ["lost update"] = (2, LostUpdate),
        ["flag before data"] = (2, FlagBeforeData),
        ["lock order"] = (2, LockOrder),
        ["update lost to an interrupt"] = (1, UpdateLostToInterrupt),
        ["key just before WFI"] = (1, KeyBeforeWfi),
    };

    public static TheoryData<string> Names => [.. Races.Keys];

    private static uint[] Sleep => [Wfi, Jump(-1)];

    private static uint[] HaltWithS1 => [Lui(T0, (uint)Halt), Sb(S1, T0, 0)];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_window_that_the_plain_schedule_misses_is_found(string name)
    {
        Passes(name, isMended: false, seed: null).Should().BeTrue();

        Enumerable.Range(1, Seeds).Should().Contain(seed => !Passes(name, false, seed));
    }

    // Scripts pin seeds, so these are frozen as they were first made, and must never be approved again.
    [Fact]
    public void What_each_seed_means_never_changes()
    {
        long[] ends = [.. from name in Races.Keys from seed in Enumerable.Range(1, 12) select EndOf(name, seed)];
        var chances = Enumerable.Range(1, 12).Select(seed => new Chance(seed)).ToList();

        (ends.Sum(), chances.Sum(chance => (long)chance.TimerLag), chances.Sum(chance => chance.DiskDelay(1000)))
            .Should().Be((9_701_811, 27_109, 16_182));

        static long EndOf(string name, int seed)
        {
            using var rig = Race(name, isMended: true, seed);
            return rig.Machine.Time;
        }
    }

    /// <summary>CCC_FUZZ_SEEDS makes the run longer.</summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void Its_mended_twin_never_fails(string name) =>
        Enumerable.Range(1, Seeds).Where(seed => !Passes(name, true, seed)).Should().BeEmpty();

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void A_run_is_the_same_on_each_engine_however_it_is_sliced_and_cloned(int seed)
    {
        const long Length = 2_500_000;
        var code = Contention();
        var random = new Random(seed);
        using var whole = Boot(3, code, seed == 0 ? null : seed, EngineKind.Interpreter);
        var sliced = Boot(3, code, seed == 0 ? null : seed, EngineKind.Jit);

        whole.RunFor(Length);
        while (sliced.Machine.Time < Length)
        {
            sliced.RunFor(Math.Min(Length - sliced.Machine.Time, 1 + random.Next(1 << random.Next(17))));
            if (random.Next(40) == 0)
            {
                using var original = sliced;
                sliced = new MachineRig(original.Machine.Clone());
            }
        }

        using var last = sliced;
        Outcome(last).Should().Equal(Outcome(whole));
    }

    // Users' scripts and goldens hold such results. So these were recorded once, and are never to be updated.
    [Theory]
    [InlineData(null, 0x8CF803189BE1B87E)]
    [InlineData(1, 0xAD8D074FF98BBBF5)]
    [InlineData(2, 0xB1D315B6B03B4F3E)]
    [InlineData(77, 0x3C533F2D0F8F9366)]
    [InlineData(999_999_999, 0xCD94D49F1499E36B)]
    public void A_schedule_keeps_its_meaning(int? seed, ulong outcome)
    {
        using var rig = Boot(3, Contention(), seed, EngineKind.Auto);

        rig.RunFor(4_000_000);

        Outcome(rig).Aggregate(Hash.Of).Should().Be(outcome);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void No_key_comes_early_for_a_wfi_that_is_jumped_over_or_has_an_interrupt_pending(bool isPending)
    {
        uint[] pend = isPending ? [.. Poke(Msip, 1), Csrsi((int)Csr.Mie, 1 << 3)] : [];
        uint[] code =
        [
            .. pend, Lw(T0, S0, Flag), isPending ? Nop : Beqz(T0, 2), Wfi, Lui(T0, (uint)Serial), Lbu(S1, T0, 0),
            .. HaltWithS1,
        ];

        Enumerable.Range(1, 50).Should().AllSatisfy(seed =>
        {
            using var rig = Boot(1, code, seed, EngineKind.Interpreter);
            rig.Machine.Send("k"u8);
            rig.RunFor(Machine.InstructionsPerSecond / 20);
            rig.Machine.ExitCode.Should().Be(0);
        });
    }

    [Fact]
    public void Seeds_give_the_disk_different_times()
    {
        var delays = Enumerable.Range(1, 20).Select(seed =>
        {
            using var rig = new MachineRig(Small with { Seed = new(seed), Disk = new MemoryMedium(new byte[512]) });
            rig.Write(DiskBase + 4, Data);
            rig.Write(DiskBase + 8, 1);
            return rig.Machine.NextDeadline!.Value;
        }).ToList();

        delays.Distinct().Should().HaveCountGreaterThan(10).And.OnlyContain(delay => delay < 300_000);
    }

    private static bool Passes(string name, bool isMended, int? seed)
    {
        using var rig = Race(name, isMended, seed);
        return rig.Machine is { IsHalted: true, ExitCode: 0 };
    }

    private static MachineRig Race(string name, bool isMended, int? seed)
    {
        var (harts, build) = Races[name];
        var rig = Boot(harts, build(isMended), seed, EngineKind.Interpreter);
        rig.Machine.Send(name.StartsWith("key", StringComparison.Ordinal) ? "k"u8 : []);
        rig.RunFor(Machine.InstructionsPerSecond / 20);
        return rig;
    }

    private static MachineRig Boot(int harts, uint[] code, int? seed, EngineKind engine) => new(
        Small with { Harts = harts, Engine = engine, Seed = seed is null ? null : new Seed(seed.Value) },
        [Lui(S0, Data), Addi(A1, Zero, 1), Slli(A2, A0, 6), Add(A2, A2, S0), .. code]);

    private static IEnumerable<ulong> Outcome(MachineRig rig) =>
    [
        .. rig.Machine.Harts.SelectMany(hart => new[] { hart.Pc, hart.GetRegister(S1), (ulong)hart.Retired }),
        rig.Machine.Ram.Load(Data + Counter, 4), rig.Machine.Ram.Load(Data + Second, 4),
    ];

    private static uint[] Contention()
    {
        uint[] round = [.. Lock(Flag), .. Increment(Second), .. Unlock(Flag), .. Increment(Counter), .. Busy(2_000)];
        return [.. round, Add(S1, S1, T1), Jump(-round.Length - 1)];
    }

    private static uint[] LostUpdate(bool isMended) =>
    [
        .. Busy(50_000), .. isMended ? [Amoadd(Zero, A1, S0)] : Increment(Counter), .. Busy(50_000), .. Join(),
        Lw(S1, S0, Counter), Addi(S1, S1, -2), .. HaltWithS1,
    ];

    private static uint[] FlagBeforeData(bool isMended) => ByHart(
        [Lw(T0, S0, Flag), Beqz(T0, -1), Lw(S1, S0, Counter), Addi(S1, S1, -1), .. HaltWithS1],
        [.. Busy(100_000), Sw(A1, S0, isMended ? Counter : Flag), Sw(A1, S0, isMended ? Flag : Counter), .. Sleep]);

    private static uint[] LockOrder(bool isMended)
    {
        uint[] Both(int outer, int inner) => [.. Lock(outer), .. Lock(inner), .. Unlock(inner), .. Unlock(outer)];
        var second = isMended ? Both(Flag, Second) : Both(Second, Flag);
        return
        [
            .. Busy(50_000), .. ByHart([.. Both(Flag, Second), Jump(second.Length + 1)], second), .. Busy(50_000),
            .. Join(), .. HaltWithS1,
        ];
    }

    /// <summary>The handler runs once, adds one to the counter, and sets the flag.</summary>
    private static uint[] UpdateLostToInterrupt(bool isMended) =>
    [
        .. Handler(
            1 << 7, [Lw(S1, S0, Counter), Addi(S1, S1, 1), Sw(S1, S0, Counter), Sw(A1, S0, Flag)]),
        .. Poke(Mtimecmp, 9_000), Csrsi(Mstatus, Mie), .. Busy(50_000),
        isMended ? Csrci(Mstatus, Mie) : Nop, .. Increment(Counter), Csrsi(Mstatus, Mie), .. Busy(50_000),
        Lw(T0, S0, Flag), Beqz(T0, -1), Lw(S1, S0, Counter), Addi(S1, S1, -2), .. HaltWithS1,
    ];

    /// <summary>It looks at the flag that the handler sets, and sleeps if that is clear.</summary>
    private static uint[] KeyBeforeWfi(bool isMended) =>
    [
        .. Handler(1 << 11, [Sw(A1, S0, Flag)]),
        .. Poke(PlicPriority + (4 * SerialSource), 1), .. Poke(0x0C00_2000, 1 << SerialSource),
        Lui(T0, (uint)Serial), Sb(A1, T0, 1), Csrsi(Mstatus, Mie), .. Busy(100_000),
        isMended ? Csrci(Mstatus, Mie) : Nop, Lw(T0, S0, Flag), Bnez(T0, 2), Wfi, .. HaltWithS1,
    ];

    /// <summary>Enables one interrupt, for a handler that switches it off again.</summary>
    private static uint[] Handler(uint interrupt, uint[] body) =>
    [
        Auipc(T0, 0), Addi(T0, T0, 4 * 4), Csrw((int)Csr.Mtvec, T0), Jump(body.Length + 3),
        .. body, Csrw((int)Csr.Mie, Zero), Mret,
        .. Li(T0, interrupt), Csrw((int)Csr.Mie, T0),
    ];

    /// <summary>Counts down in a word of the hart's own, for about this many instructions.</summary>
    private static uint[] Busy(uint instructions) =>
    [
        .. Li(T2, instructions / 10), Sw(T2, A2, Private),
        Lw(T2, A2, Private), Addi(T2, T2, -1), Sw(T2, A2, Private), Nop, Nop, Nop, Nop, Nop, Nop, Bnez(T2, -9),
    ];

    /// <summary>Hart 0 goes on once the other has come here, where that one stays.</summary>
    private static uint[] Join() => [Beqz(A0, 4), Sw(A1, S0, Done), .. Sleep, Lw(T0, S0, Done), Beqz(T0, -1)];

    private static uint[] Lock(int offset) => [Addi(T0, S0, offset), Amoswap(T1, A1, T0), Bnez(T1, -1)];

    private static uint[] Unlock(int offset) => [Sw(Zero, S0, offset)];

    private static uint[] Increment(int offset) => [Lw(T1, S0, offset), Addi(T1, T1, 1), Sw(T1, S0, offset)];
}
