using Ccc.Emulator.Cpu;
using static Ccc.Conformance.Tests.Encode;

namespace Ccc.Conformance.Tests.Differential;

/// <summary>
/// For each thing that the JIT assumes when it shares a TLB look-up or reuses a value, a program that just breaks it.
/// The monitor maps two writable pages whose frames are apart, then a read-only one, then nothing.
/// </summary>
public class PreconditionTests
{
    private const int Pointer = 3;
    private const int Data = Generator.DataPointer;
    private const int Sum = 8;
    private const int Value = 9;
    private const int Odd = 10;
    private const int Other = 11;
    private const int Laps = 30;
    private const int Counter = 31;
    private const int ReadOnlyPage = 1;
    private const int Inexact = 1;

    private static readonly Dictionary<string, Piece[]> Programs = new()
    {
        ["two ways into a block give a pointer different offsets"] =
            [Point(64), Load(0), OnOddLaps(Move(8), Count()), Load(4), Store(12)],
        ["each way into a block moves the pointer by its own amount"] =
            [Point(64), Load(0), OnOddLaps(Move(8), Count()), OnEvenLaps(Move(-24), Count()), Load(4)],
        ["one way into a block replaces the pointer"] =
            [Point(64), Load(0), OnOddLaps(Piece.Of(I("xori", Pointer, Pointer, 0x100)), Count()), Load(4)],
        ["a branch skips the one instruction that moves the pointer"] =
            [Point(64), Load(0), OnOddLaps(Move(8)), Load(4)],
        ["the first access is on only one way to the second"] =
            [Point(0), Piece.Of(R("add", Pointer, Pointer, Laps)), OnOddLaps(Load(0), Count()), Load(4)],
        ["the pointer is set between two look-ups"] =
            [Piece.Of(I("lw", Other, Data, -64), I("andi", Pointer, Laps, 0x3C), R("add", Pointer, Pointer, Data)),
                Load(0)],
        ["a load replaces its own pointer"] =
            [Point(64), Piece.Of(I("lbu", Pointer, Pointer, 0), R("add", Pointer, Pointer, Data)), Load(4)],
        ["a register is added to the pointer"] =
            [Point(64), Load(0), Piece.Of(R("add", Pointer, Pointer, Laps)), Load(4)],
        ["accesses lie on both sides of a page's end"] =
            [Point(0), Load(-8), Store(-4), Load(-2), Store(0), Load(4)],
        ["a store follows a load from a read-only page"] =
            [Point(64, ReadOnlyPage), Load(0), Store(4), Load(4)],
        ["a store that may not run follows a load from a read-only page"] =
            [Point(64, ReadOnlyPage), Load(0), OnOddLaps(Store(4), Count()), Load(4)],
        ["an atomic is misaligned on some laps"] =
            [Point(64), Piece.Of(R("add", Pointer, Pointer, Odd), R("amoadd.w", Value, Pointer, Laps)), Load(0)],
        ["a loop walks up off its page"] = [Point(-40), Turns(Load(0), Store(4), Move(12))],
        ["a loop walks down off its page"] = [Point(40), Turns(Load(0), Store(4), Move(-12))],
        ["a loop walks onto a read-only page"] = [Point(-24, ReadOnlyPage), Turns(Store(0), Move(8))],
        ["a loop replaces its pointer"] =
            [Point(64), Turns(Load(0), Piece.Of(I("xori", Pointer, Pointer, 0x100)))],
        ["a loop's stride depends on a branch"] = [Point(64), Turns(Load(0), OnOddLaps(Move(8), Count()), Move(4))],
        ["two ways back to a loop's head have different strides"] = [Point(64), TwoWaysBack(4, 12)],
        ["flw replaces a float between two uses"] = [Reused("s", S("fsw", 2, Data, 64), I("flw", 1, Data, 64))],
        ["fld replaces a float between two uses"] = [Reused("d", S("fsd", 2, Data, 64), I("fld", 1, Data, 64))],
        ["flh replaces a single between two uses"] = [Reused("s", I("flh", 1, Data, 64))],
        ["flw replaces a double between two uses"] = [Reused("d", I("flw", 1, Data, 64))],
        ["a move replaces a float between two uses"] = [Reused("s", R("fmv.w.x", 1, Laps, 0))],
        ["a single replaces a double between two uses"] = [Reused("d", R("fcvt.s.w", 1, Laps, 0))],
        ["a sign is changed between two uses"] = [Reused("d", R("fsgnjn.d", 1, 1, 1))],
        ["a maximum replaces a float between two uses"] = [Reused("s", R("fmax.s", 1, 1, 2))],
        ["one instruction reads a result twice"] =
            [Piece.Of(R("xor", Value, Sum, Laps), R("add", Value, Value, Value), R("add", Sum, Sum, Value))],
    };

    public static TheoryData<string> Names => [.. Programs.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_engines_agree_when(string name)
    {
        foreach (var seed in (int[])[0, 1])
        {
            var program = Generator.Heated(Generator.Generate(seed, portable: true) with
            {
                Mode = Privilege.Supervisor,
                Paged = true,
                Start = 0,
                Fcsr = Inexact,
                Pieces = [Piece.Of(I("andi", Odd, Laps, 1)), .. Programs[name]],
            });
            foreach (var runner in (Runner[])[Batch.Jit, Batch.Profiled])
            {
                var found = new Comparison(Batch.Interpreter, runner).Check([program]);
                Assert.True(found is null, found?.ToString());
            }
        }
    }

    /// <summary>Counts from the boundary between the two writable pages.</summary>
    private static Piece Point(int offset, int page = 0) =>
        Piece.Of(U("lui", Pointer, page), R("add", Pointer, Pointer, Data), I("addi", Pointer, Pointer, offset));

    private static Piece Move(int by) => Piece.Of(I("addi", Pointer, Pointer, by));

    // Every value goes into the sum, so that a wrong one on any lap shows at the end.
    private static Piece Load(int offset) => Piece.Of(I("lw", Value, Pointer, offset), R("add", Sum, Sum, Value));

    private static Piece Store(int offset) => Piece.Of(S("sw", Sum, Pointer, offset));

    /// <summary>Makes a body too long to be compiled as a skip.</summary>
    private static Piece Count() => Piece.Of(I("addi", Sum, Sum, 1), I("xori", Sum, Sum, 5));

    /// <summary>Uses f1, changes it, and uses it again. The host's FPU takes only plain numbers.</summary>
    private static Piece Reused(string format, params uint[] change) => Piece.Of(
    [
        I("addi", Other, Laps, 7), R($"fcvt.{format}.w", 1, Laps, 0), R($"fcvt.{format}.w", 2, Other, 0),
        R($"fadd.{format}", 3, 1, 2), .. change, R($"fadd.{format}", 4, 1, 2),
    ]);

    private static Piece OnOddLaps(params Piece[] body) => Shapes.Branch("beq", Odd, 0, body);

    private static Piece OnEvenLaps(params Piece[] body) => Shapes.Branch("bne", Odd, 0, body);

    private static Piece Turns(params Piece[] body) => Shapes.Loop(Counter, count: 8, body);

    private static Piece TwoWaysBack(int oddStride, int evenStride) => Piece.Of(
        I("addi", Counter, 0, 8),
        I("lw", Value, Pointer, 0),
        R("add", Sum, Sum, Value),
        I("addi", Pointer, Pointer, oddStride),
        I("addi", Counter, Counter, -1),
        I("andi", Other, Counter, 1),
        B("bne", Other, 0, -20),
        I("addi", Pointer, Pointer, evenStride - oddStride),
        B("bne", Counter, 0, -28));
}
