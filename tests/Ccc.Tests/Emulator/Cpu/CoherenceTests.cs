using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Tests.Rigs;

namespace Ccc.Emulator.Tests.Cpu;

/// <summary>
/// No cache may show: with no fence at all, the guest sees page tables and code as they are in memory.
/// </summary>
public sealed class CoherenceTests
{
    private const ulong PageSize = 4096;
    private const ulong Frames = Ram.Base + 0x1_0000;
    private const ulong LeafTables = Ram.Base + 0x2_0000;
    private const ulong Roots = Ram.Base + 0x3_0000;
    private const int FrameCount = 6;
    private const int PageCount = 4;
    private const int TableCount = 3;
    private const int DataOffset = 0x7F0;
    private const ulong Sv32 = 1u << 31;
    private const ulong Valid = 0x01;
    private const ulong Everything = 0xCF;

    /// <summary>More than there are TLBs.</summary>
    private const int SpaceCount = 40;

    public static TheoryData<string> Engines => ["Interpreter", "Jit", "Foreground"];

    [Theory]
    [MemberData(nameof(Engines))]
    public void Random_changes_to_tables_and_code_take_effect_at_once(string engine)
    {
        using var rig = Rig(engine);
        var (hart, ram) = (rig.Machine.Hart, rig.Machine.Ram);
        var random = new Random(1);
        var marks = new int[FrameCount];
        var frames = new int[TableCount * PageCount];
        var tables = new int[SpaceCount];
        Action<int>[] changes = [WriteCode, MapPage, MapPage, PickTable];
        int[] counts = [FrameCount, frames.Length, frames.Length, SpaceCount];
        foreach (var (change, count) in changes.Zip(counts))
        {
            Enumerable.Range(0, count).ToList().ForEach(change);
        }

        for (var round = 0; round < 3000; round++)
        {
            if (random.Next(changes.Length + 2) is var kind && kind < changes.Length)
            {
                changes[kind](random.Next(counts[kind]));
            }

            var space = random.Next(round % 500 < 400 ? 2 : SpaceCount);
            var (codePage, dataPage) = (random.Next(PageCount), random.Next(PageCount));
            var data = At(Frames, frames[tables[space] * PageCount + dataPage]) + DataOffset;
            ram.Store(data, 8, (uint)round);
            hart.TryWriteCsr(Csr.Satp, Sv32 | At(Roots, space) / PageSize);
            hart.Privilege = Privilege.Supervisor;
            hart.Pc = At(0, codePage);
            hart.SetRegister(Code.S0, At(0, dataPage));

            rig.RunFor(100);

            var mark = (ulong)marks[frames[tables[space] * PageCount + codePage]];
            (hart.GetRegister(Code.T0), ram.Load(data + 4, 4)).Should().Be(((ulong)round, mark), $"round {round}");
        }

        void WriteCode(int frame)
        {
            marks[frame] = 1 + random.Next(3);
            ram.Write(At(Frames, frame), Code.Bytes(
                Code.Addi(Code.A0, Code.Zero, marks[frame]),
                Code.Lw(Code.T0, Code.S0, DataOffset),
                Code.Sw(Code.A0, Code.S0, DataOffset + 4),
                Code.Jump(-3)));
        }

        void MapPage(int entry)
        {
            frames[entry] = random.Next(FrameCount);
            var address = At(LeafTables, entry / PageCount) + (ulong)(entry % PageCount * 4);
            ram.Store(address, 4, At(Frames, frames[entry]) >> 2 | Everything);
        }

        void PickTable(int space)
        {
            tables[space] = random.Next(TableCount);
            ram.Store(At(Roots, space), 4, At(LeafTables, tables[space]) >> 2 | Valid);
        }
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void An_atomic_store_to_the_next_instruction_takes_effect_at_once(string engine)
    {
        // amoswap.w zero, t1, (s0), aimed at a word of data until the loop is hot.
        const uint Swap = 0x0864_202F;
        using var rig = Rig(engine, Swap, Code.Addi(Code.A0, Code.Zero, 1), Code.Jump(-2));
        var hart = rig.Machine.Hart;
        hart.SetRegister(Code.T1, Code.Addi(Code.A0, Code.A0, 1));
        hart.SetRegister(Code.S0, Frames);
        rig.RunFor(3 * 500);

        hart.SetRegister(Code.S0, Ram.Base + 4);
        rig.RunFor(3 * 100);

        hart.GetRegister(Code.A0).Should().Be(1 + 100);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_page_written_through_many_aliases_is_guarded_once_it_holds_code(string engine)
    {
        using var rig = Rig(engine);
        var (hart, ram) = (rig.Machine.Hart, rig.Machine.Ram);
        ram.Store(Roots, 4, LeafTables >> 2 | Valid);
        ram.Store(LeafTables, 4, Frames >> 2 | Everything);
        ram.Write(Frames, Code.Bytes(Code.Sw(Code.T1, Code.S0, 0), Code.Spin));
        ram.Store(At(Frames, 1) + 4, 4, Code.Spin);
        hart.TryWriteCsr(Csr.Satp, Sv32 | Roots / PageSize);
        hart.Privilege = Privilege.Supervisor;
        for (var alias = 1; alias <= 5; alias++)
        {
            ram.Store(LeafTables + (ulong)alias * 4, 4, At(Frames, 1) >> 2 | Everything);
        }

        for (var alias = 1; alias <= 5; alias++)
        {
            // Making the page data again lets every alias into the TLB.
            foreach (var other in (int[])[1, 2, 3, 4, 5])
            {
                StoreThrough(other, Code.Nop);
            }

            RunAt(At(0, 1));
            StoreThrough(alias, Code.Addi(Code.A0, Code.Zero, alias));
            RunAt(At(0, 1));
            hart.GetRegister(Code.A0).Should().Be((ulong)alias);
        }

        void StoreThrough(int alias, uint value)
        {
            hart.SetRegister(Code.S0, At(0, alias));
            hart.SetRegister(Code.T1, value);
            RunAt(0);
        }

        void RunAt(ulong pc)
        {
            hart.Pc = pc;
            rig.RunFor(100);
        }
    }

    private static ulong At(ulong start, int page) => start + (ulong)page * PageSize;

    private static MachineRig Rig(string engine, params uint[] code)
    {
        var kind = Enum.TryParse<EngineKind>(engine, out var named) ? named : EngineKind.Auto;
        var rig = new MachineRig(MachineRig.Small with { Engine = kind }, code);
        if (kind == EngineKind.Auto)
        {
            rig.Machine.Hart.CompileInForeground();
        }

        return rig;
    }
}
