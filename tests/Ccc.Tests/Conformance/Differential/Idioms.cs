using static Ccc.Conformance.Tests.Encode;

namespace Ccc.Conformance.Tests.Differential;

/// <summary>
/// Random programs made of what the JIT treats specially and chance would seldom produce: long runs of plain
/// arithmetic, branches over one instruction, nested loops, and loops that walk a pointer from one page into the next.
/// </summary>
internal sealed class Idioms
{
    private const int Pointer = 3;
    private const int Counter = 31;
    private const int OuterCounter = 29;
    private const int FirstFree = 6;

    private readonly Dice _dice;
    private readonly Menu _menu;
    private readonly int _registers;

    private Idioms(int seed, int xlen)
    {
        _dice = new Dice(seed);
        _menu = Menu.For(xlen, portable: true);
        _registers = _dice.Pick(3, 6, 12, 20);
    }

    /// <summary>Gives a program new code, and keeps the state in which it starts.</summary>
    public static RandomProgram For(RandomProgram program)
    {
        var idioms = new Idioms(program.Seed, program.Xlen);
        return program with { Pieces = [.. idioms.Arithmetic(120), idioms.Walk(), idioms.Walk(), idioms.Nest()] };
    }

    private int Register() => _dice.OneIn(30) ? 0 : FirstFree + _dice.Next(_registers);

    /// <summary>The name, or at random its W form.</summary>
    private string AnyWidth(string name) => _menu.Xlen == 64 && _dice.OneIn(2) ? name + "w" : name;

    private Piece[] Arithmetic(int most) => [.. Enumerable.Range(0, _dice.Next(most)).Select(_ => _dice.Next(12) switch
    {
        0 => Skip(Plain()),
        1 => Rotation(),
        2 => Narrowing(),
        _ => Plain(),
    })];

    private Piece Plain() => Piece.Of(_dice.Next(40) switch
    {
        < 10 => R(AnyWidth(_dice.Pick("add", "sub", "mul")), Register(), Register(), Register()),
        < 20 => R(_dice.Pick("and", "or", "xor", "xor", "slt", "sltu"), Register(), Register(), Register()),
        < 27 => I(AnyWidth(_dice.Pick("slli", "srli", "srai")), Register(), Register(), _dice.Next(32)),
        < 30 => I(_dice.Pick("slli", "srli", "srai"), Register(), Register(), _menu.Xlen - _dice.Pick(1, 16, 24, 32)),
        < 35 => I(_dice.Pick(AnyWidth("addi"), "xori", "ori", "sltiu"), Register(), Register(), (int)_dice.Integer()),
        < 37 => I("andi", Register(), Register(), _dice.Pick(1, 31, 255, -1, -16)),
        < 38 => U("lui", Register(), _dice.Pick(0x80000, 0x7FFFF, _dice.Next(1 << 20))),
        _ => R(AnyWidth(_dice.Pick("sll", "srl", "sra", "remu")), Register(), Register(), Register()),
    });

    private Piece Skip(params Piece[] body) =>
        Shapes.Branch(_dice.Pick(_menu.Branches).Name, Register(), Register(), body);

    private Piece Rotation()
    {
        var (word, source, right, left, count) = (AnyWidth(""), Register(), Register(), Register(), _dice.Next(1, 32));
        return Piece.Of(
            I("srli" + word, right, source, count),
            I("slli" + word, left, source, 32 - count),
            R("or", right, right, left));
    }

    /// <summary>A shift left and back, mostly by the same count, which extends a byte, a halfword or a word.</summary>
    private Piece Narrowing()
    {
        var (word, result) = (AnyWidth(""), Register());
        var width = word == "" ? _menu.Xlen : 32;
        var count = width - _dice.Pick(8, 16, 32);
        return Piece.Of(
            I("slli" + word, result, Register(), count),
            I(_dice.Pick("srli", "srai") + word, result, result, _dice.OneIn(8) ? _dice.Next(width) : count));
    }

    /// <summary>Each loop keeps its own registers dirty, unless it has an instruction for the executor.</summary>
    private Piece Nest()
    {
        var inner = _dice.OneIn(2) ? Walk() : Shapes.Loop(Counter, _dice.Next(1, 4), Turn());
        return Shapes.Loop(OuterCounter, _dice.Next(2, 4), [.. Turn(), inner, .. Arithmetic(4)]);

        Piece[] Turn() => [.. Arithmetic(8), _dice.OneIn(4) ? MoveFromFloat() : Skip(Arithmetic(4)), Plain()];
    }

    private Piece MoveFromFloat() => Piece.Of(R("fmv.x.w", Register(), _dice.Next(32), 0));

    /// <summary>It ends up in another frame, a read-only page or an unmapped one, whichever way it goes.</summary>
    private Piece Walk()
    {
        var stride = _dice.Pick(0, 1, 2, 3, 4, 8, 8, 12, 24, 128, 136) * _dice.Pick(1, -1);
        var turns = _dice.Next(2, 8);
        var step = Piece.Of(I("addi", Pointer, Pointer, stride));
        var extra = _dice.Pick(Plain(), Skip(Access(), Plain()), Skip(step), Skip(step, Plain()));
        Piece[] body = [Access(), Access(), step, extra];
        _dice.Shuffle(body);
        var loop = _dice.OneIn(3)
            ? Shapes.LoopEnteredMidway(Counter, turns, Piece.Code([Plain(), Skip(Plain())]), body)
            : Shapes.Loop(Counter, turns, body);
        uint[] setUp =
        [
            U("lui", Pointer, _dice.Pick(0, 0, 0, 1, 2)),
            R("add", Pointer, Pointer, Generator.DataPointer),
            I("addi", Pointer, Pointer, -stride * _dice.Next(turns)),
        ];
        return new Piece(code => [.. setUp, .. code], [loop, Access()], BodyStandsAlone: false);
    }

    private Piece Access()
    {
        var (offset, wide) = (_dice.Pick(0, 0, 0, 1, -1, 4, -8, 40), _menu.Xlen == 64 ? "d" : "w");
        var atomic = _dice.Pick("amoswap.", "amoadd.", "amominu.") + _dice.Pick("w", wide);
        return Piece.Of(_dice.Next(10) switch
        {
            < 5 => I(_dice.Pick("lbu", "lh", "lw", "l" + wide), Register(), Pointer, offset),
            < 9 => S(_dice.Pick("sb", "sh", "sw", "s" + wide), Register(), Pointer, offset),
            _ => R(atomic, Register(), Pointer, Register()),
        });
    }
}
