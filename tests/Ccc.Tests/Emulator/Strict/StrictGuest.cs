using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Strict;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Emulator.Tests.Strict;

/// <summary>
/// A program in S mode under the strict checks, with ASID 1. RAM is mapped at its own addresses, and the page at
/// <see cref="Window"/> leads to <see cref="FrameA"/>. Registers hold what its instructions need. A second set of
/// tables differs only in that the window leads to <see cref="FrameB"/>.
/// </summary>
internal sealed record StrictGuest(params uint[] Program)
{
    public const ulong Window = 0x4000_1000;
    public const ulong FrameA = Ram.Base + 0x1_0000;
    public const ulong FrameB = FrameA + 0x1000;
    public const ulong Tables = Ram.Base + 0x2_0000;
    public const ulong OtherTables = Ram.Base + 0x3_0000;

    // Bits of a page-table entry.
    public const ulong V = 0x01, R = 0x02, W = 0x04, X = 0x08, G = 0x20, A = 0x40, D = 0x80;
    public const ulong All = V | R | W | X | A | D;

    // Registers that hold the window's address and the next page's, the two ASIDs, and three values for satp.
    public const int InWindow = 11, Elsewhere = 12, OwnAsid = 13, OtherAsid = 14;
    public const int OwnSatp = 15, OtherRoot = 16, OtherRootAndAsid = 17;

    public const uint FenceI = 0x0000_100F;
    public const uint SfenceWInval = 0x1800_0073;
    public const uint SfenceInvalIr = 0x1810_0073;
    public const uint Ret = 0x0000_8067;

    private const int Leaf = 18, NewLeaf = 19, Pointer = 20, NewPointer = 21, OldLeaf = 22;

    public static uint Load => Lw(T0, InWindow, 0);

    public static uint Store => Sw(Zero, InWindow, 8);

    public static uint Call => TypeI(0x67, 1, InWindow, 0);

    /// <summary>Writes <see cref="After"/> to the window's entry. The halves that differ are the lower ones.</summary>
    public static uint Remap => Sw(NewLeaf, Leaf, 0);

    public static uint MapBack => Sw(OldLeaf, Leaf, 0);

    /// <summary>Makes the entry above the window's point to the other set's table.</summary>
    public static uint SwapTable => Sw(NewPointer, Pointer, 0);

    public int Xlen { get; init; } = 32;

    /// <summary>What a second hart runs, if there is one. It has the same registers and tables.</summary>
    public uint[]? Other { get; init; }

    public StrictChecks Checks { get; init; } = StrictChecks.All;

    public ulong Before { get; init; } = Pte(FrameA, All);

    public ulong After { get; init; } = Pte(FrameB, All);

    public ulong PointerBits { get; init; } = V;

    public Action<Machine> Prepare { get; init; } = _ => { };

    public ulong LeafAddress => TableAt(Tables, level: 0) + (ulong)(Xlen / 8);

    public ulong PointerAddress => EntryAt(Tables, level: 1, Window);

    private int Levels => Xlen == 32 ? 2 : 3;

    public static ulong Pte(ulong physical, ulong bits) => (physical >> 2) | bits;

    public static ulong PcOf(int instruction) => Ram.Base + (4 * (ulong)instruction);

    public static uint Sfence(int address = Zero, int asid = Zero) => TypeI(0x1200_0073, 0, address, asid);

    public static uint Sinval(int address = Zero, int asid = Zero) => TypeI(0x1600_0073, 0, address, asid);

    public static uint Csrw(Csr csr, int register) => TypeI(0x1073, Zero, register, (int)csr);

    /// <summary>Runs instructions often enough for them to be compiled. It takes four more, and t2.</summary>
    public static uint[] Hot(params uint[] body) =>
        [Addi(T2, Zero, 300), .. body, Addi(T2, T2, -1), Beqz(T2, 2), Jump(-body.Length - 2)];

    /// <summary>The finding, which must be the same at the same time on every engine.</summary>
    public Finding? Run(long time = 20_000)
    {
        var findings = Enum.GetValues<EngineKind>().Select(engine =>
        {
            using var rig = Start(engine);
            rig.RunFor(time).Should().Be(rig.Machine.Finding is null ? StopReason.BudgetSpent : StopReason.Trapped);
            return (rig.Machine.Finding, rig.Machine.Time);
        }).ToList();
        findings.Should().AllBeEquivalentTo(findings[0], options => options.ComparingRecordsByValue());
        return findings[0].Finding;
    }

    public MachineRig Start(EngineKind engine = EngineKind.Interpreter)
    {
        var options = MachineRig.Small with { Engine = engine, Strict = Checks, Isa = $"rv{Xlen}imac_svinval" };
        var rig = new MachineRig(options with { Harts = Other is null ? 1 : 2 }, [.. Program, Spin, .. Other ?? []]);
        var ram = rig.Machine.Ram;
        Map(ram, Tables, Before);
        Map(ram, OtherTables, Pte(FrameB, All));
        ram.Store(FrameA, 4, Ret);
        ram.Store(FrameB, 4, Ret);
        rig.Machine.Strict!.ExcuseLoading();
        foreach (var hart in rig.Machine.Harts)
        {
            SetUp(hart);
            if (engine == EngineKind.Auto)
            {
                hart.CompileInForeground();
            }
        }

        Prepare(rig.Machine);
        return rig;
    }

    private static ulong TableAt(ulong tables, int level) => tables + (0x1000 * (ulong)level);

    private ulong EntryAt(ulong tables, int level, ulong address) => TableAt(tables, level) + (Xlen == 32
        ? 4 * ((address >> (12 + (10 * level))) & 1023)
        : 8 * ((address >> (12 + (9 * level))) & 511));

    private ulong Satp(ulong tables, ulong asid) =>
        (TableAt(tables, Levels - 1) >> 12) | (Xlen == 32 ? (1u << 31) | (asid << 22) : (8UL << 60) | (asid << 44));

    private void Map(Ram ram, ulong tables, ulong leaf)
    {
        ram.Store(EntryAt(tables, Levels - 1, Ram.Base), 4, Pte(Ram.Base, All));
        ram.Store(EntryAt(tables, level: 0, Window), 4, leaf);
        for (var level = 1; level < Levels; level++)
        {
            ram.Store(EntryAt(tables, level, Window), 4, Pte(TableAt(tables, level - 1), PointerBits));
        }
    }

    private void SetUp(Hart hart)
    {
        (int, ulong)[] registers =
        [
            (InWindow, Window), (Elsewhere, Window + 0x1000), (OwnAsid, 1), (OtherAsid, 2),
            (OwnSatp, Satp(Tables, 1)), (OtherRoot, Satp(OtherTables, 1)), (OtherRootAndAsid, Satp(OtherTables, 2)),
            (Leaf, LeafAddress), (NewLeaf, After), (OldLeaf, Before),
            (Pointer, PointerAddress), (NewPointer, Pte(OtherTables, PointerBits)),
        ];
        foreach (var (number, value) in registers)
        {
            hart.SetRegister(number, value);
        }

        hart.TryWriteCsr(Csr.Pmpaddr0, ulong.MaxValue);
        hart.TryWriteCsr(Csr.Pmpcfg0, 0x1F);
        hart.TryWriteCsr(Csr.Mtvec, PcOf(Program.Length));
        hart.TryWriteCsr(Csr.Satp, Satp(Tables, 1));
        hart.Pc = PcOf(hart.Id == 0 ? 0 : Program.Length + 1);
        hart.Privilege = Privilege.Supervisor;
    }
}
