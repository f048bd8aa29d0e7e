using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;
using static Ccc.Conformance.Tests.Encode;

namespace Ccc.Conformance.Tests.Differential;

/// <summary>Whichever instruction writes over hot code, the very next one is the new one, with no fence.</summary>
public class RewritingTests
{
    private const int Target = 8;
    private const int Replacement = 9;
    private const int Marks = 10;
    private const int Loaded = 11;
    private const int Counter = 12;
    private const int Laps = 500;
    private const int BlockWords = 16;
    private const ulong Elsewhere = Ram.Base + 0x8000;

    /// <summary>The start of a cache block, just after the store.</summary>
    private const ulong Victim = Ram.Base + (4 * BlockWords);

    private static readonly uint Mark = I("addi", Marks, Marks, 1);

    // Each leaves no instruction that marks: Replacement holds a nop, and a zeroed one traps.
    private static readonly Dictionary<string, uint[]> Stores = new()
    {
        ["sw"] = [S("sw", Replacement, Target, 0)],
        ["sh"] = [S("sh", Replacement, Target, 0)],
        ["fsw"] = [R("fmv.w.x", 1, Replacement, 0), S("fsw", 1, Target, 0)],
        ["amoswap.w"] = [R("amoswap.w", 0, Target, Replacement)],
        ["sc.w"] = [R("lr.w", Loaded, Target, 0), R("sc.w", Loaded, Target, Replacement)],
        ["cbo.zero"] = [WithField(Bare("cbo.zero"), 15, 5, Target)],
    };

    public static TheoryData<string> Names => [.. Stores.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Hot_code_is_rewritten_by(string store)
    {
        foreach (var xlen in (int[])[32, 64])
        {
            foreach (var engine in (string[])[.. Guest.Engines, Guest.Profiled])
            {
                MarksOf(Stores[store], xlen, engine)
                    .Should().Be(Laps, $"the lap that overwrites the mark must not run it (RV{xlen}, {engine})");
            }
        }
    }

    /// <summary>Aims the store at data until its loop is hot, and then at the next instruction for one lap.</summary>
    private static ulong MarksOf(uint[] store, int xlen, string engine)
    {
        const ulong FloatsOn = 1 << 13;
        var nop = I("addi", 0, 0, 0);
        uint[] code =
        [
            .. Enumerable.Repeat(nop, BlockWords - store.Length), .. store,
            Mark, .. Enumerable.Repeat(nop, BlockWords - 1),
            I("addi", Counter, Counter, -1), B("bne", Counter, 0, -4 * ((2 * BlockWords) + 1)), Jal(0, 0),
        ];
        var options = new MachineOptions
        {
            Program = new GuestImage("code.bin", Bytes(code)),
            RawAddress = Ram.Base,
            MemoryMiB = 1,
            Isa = IsaProfile.Full(xlen).ToString(),
        };
        using var machine = Guest.Boot(options, engine);
        var hart = machine.Hart;
        hart.TryWriteCsr(Csr.Mstatus, FloatsOn);
        hart.TryWriteCsr(Csr.Mtvec, Ram.Base + (4 * (ulong)(code.Length - 1)));
        hart.SetRegister(Replacement, nop);
        Run(Elsewhere, Laps);
        Run(Victim, 1);
        return hart.GetRegister(Marks);

        void Run(ulong target, int laps)
        {
            hart.Pc = Ram.Base;
            hart.SetRegister(Target, target);
            hart.SetRegister(Counter, (ulong)laps);
            machine.Run((laps * code.Length) + 2000);
        }
    }
}
