using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Floats;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Conformance.Tests.Encode;

namespace Ccc.Conformance.Tests.Differential;

/// <summary>
/// Makes random programs that always end: computation, runs of accesses off one base, atomics and traps, nested in
/// branches, loops, calls and computed jumps. A few registers are kept for that, and the rest are free to clash.
/// </summary>
internal sealed class Generator
{
    /// <summary>The monitor points this register at a boundary between two writable pages.</summary>
    public const int DataPointer = 4;

    private const int Sp = 2;
    private const int Scratch = 3;
    private const int Laps = 30;
    private const int Inexact = 1;

    // One for each level of nesting, to hold its count or its return address.
    private static readonly int[] Controls = [1, 5, 31];
    private static readonly int[] Free =
        [.. Enumerable.Range(1, 31).Except([Scratch, DataPointer, Laps, .. Controls])];

    private readonly Dice _dice;
    private readonly Menu _menu;
    private readonly Decoder _decoder;
    private readonly bool _portable;

    // A program keeps to a few registers, so that its instructions feed each other.
    private readonly int[] _integers;
    private readonly int[] _halves;
    private readonly int[] _singles;
    private readonly int[] _doubles;

    private Generator(int seed, int xlen, bool portable)
    {
        _dice = new Dice(seed);
        _menu = Menu.For(xlen, portable);
        _decoder = new Decoder(IsaProfile.Full(xlen));
        _portable = portable;
        _integers = [.. Enumerable.Range(0, _dice.Next(3, 20)).Select(_ => _dice.Pick(Free))];
        var floats = Enumerable.Range(0, 32).ToArray();
        _dice.Shuffle(floats);
        (_singles, _doubles, _halves) = (floats[..5], floats[5..10], floats[10..15]);
    }

    /// <param name="portable">Leaves out what QEMU lacks or gets wrong, and all that shows the time.</param>
    public static RandomProgram Generate(int seed, bool portable)
    {
        var xlen = seed % 2 == 0 ? 32 : 64;
        return new Generator(seed, xlen, portable).Program(seed, xlen);
    }

    /// <summary>Repeats a whole program until a profile-guided compiler has taken it in.</summary>
    public static RandomProgram Heated(RandomProgram program) =>
        program with { Pieces = [Shapes.Loop(Laps, count: 200, program.Pieces)] };

    private RandomProgram Program(int seed, int xlen)
    {
        var mode = _dice.Pick(Privilege.Machine, Privilege.Supervisor, Privilege.User);
        return new RandomProgram(
            seed,
            xlen,
            mode,
            Paged: mode != Privilege.Machine && !_dice.OneIn(4),
            Start: _dice.OneIn(2) ? 0 : 4096 - (4 * _dice.Next(60)),
            Timer: _portable || _dice.OneIn(2) ? 0 : _dice.Next(8, 20),
            Fcsr: _dice.Pick(0, 0, 0, 1, 2, 3, 4) << 5 | _dice.Pick(0, Inexact, Inexact, _dice.Next(32)),
            X: [.. Enumerable.Range(0, 32).Select(_ => _dice.Integer())],
            F: [.. Enumerable.Range(0, 32).Select(n => _dice.Float(BitsOfFloat(n)))],
            Pieces: Pieces(_dice.Next(8, 24), depth: 0));
    }

    private Piece[] Pieces(int count, int depth) => [.. Enumerable.Range(0, count).Select(_ => AnyPiece(depth))];

    private Piece AnyPiece(int depth) => _dice.Next(depth < Controls.Length ? 100 : 82) switch
    {
        < 30 => Piece.Of(Computation(_dice.Pick(_menu.Integer), Destination())),
        < 38 => Piece.Of(Compressed(_dice.Pick(_menu.Compressed), Free)),
        < 42 => Constant(),
        < 64 => Piece.Of(FloatComputation(_dice.Pick(_menu.Float))),
        < 67 => Piece.Of(Transfer(DataPointer, _dice.Pick(-8, 8, 64, 1000), Destination())),
        < 75 => Accesses(depth),
        < 77 => Atomics(),
        < 80 => Piece.Of(CsrAccess()),
        < 82 => Piece.Of(_dice.Pick(Bare("ecall"), Bare("ebreak"), Bare("c.ebreak"), I("lw", Destination(), 0, 8), 0u)),
        _ => Structure(depth, Pieces(_dice.Next(1, 7), depth + 1)),
    };

    private Piece Structure(int depth, Piece[] body) => _dice.Next(6) switch
    {
        < 2 => Shapes.Branch(_dice.Pick(_menu.Branches).Name, Source(), Source(), body),
        < 4 => Shapes.Loop(Controls[depth], _dice.Next(2, 9), body),
        4 => Shapes.Calls(Controls[depth], Scratch, compressed: depth == 0 && _dice.OneIn(2), body),
        _ => Shapes.ComputedJump(Controls[depth], Scratch, Source(), body),
    };

    private int Destination() => _dice.OneIn(25) ? 0 : _dice.Pick(_integers);

    private int Source() => _dice.OneIn(8) ? _dice.Pick([0, Laps, .. Controls]) : _dice.Pick(_integers);

    private int BitsOfFloat(int register) => _halves.Contains(register) ? 16 : _singles.Contains(register) ? 32 : 64;

    private int FloatRegister(int bits) => _dice.Pick((_dice.OneIn(8) ? _dice.Pick(16, 32, 64) : bits) switch
    {
        16 => _halves,
        32 => _singles,
        _ => _doubles,
    });

    private uint AnyEncoding(Opcode row) => row.Match | ((uint)_dice.Bits() & ~row.Mask);

    /// <summary>Puts operands in the fields that the row leaves open.</summary>
    private static uint Fill(Opcode row, int rd, int rs1, int upper, int funct3 = 0) =>
        row.Match | (Code.TypeI((uint)funct3 << 12, rd, rs1, upper) & ~row.Mask);

    private uint Computation(Opcode row, int rd) => row.Format switch
    {
        Format.U => WithField(AnyEncoding(row), 7, 5, rd),
        Format.I => Fill(row, rd, Source(), (int)_dice.Integer()),
        Format.Shift => Fill(row, rd, Source(), _dice.Next(_menu.Xlen)),
        _ => Fill(row, rd, Source(), Source()),
    };

    /// <summary>A compiler folds these, so they reach other code than values that it cannot see.</summary>
    private Piece Constant()
    {
        var rd = _dice.Pick(_integers);
        var upper = U("lui", rd, _dice.Pick(0, 0, 0x80000, 0x7FFFF, _dice.Next(1 << 20)));
        return Piece.Of(upper, I("addi", rd, rd, _dice.Pick(0, 0, 1, -1, _dice.Next(-2048, 2048))));
    }

    /// <summary>Any encoding of the row that writes none but the given registers, and is not a jump.</summary>
    private uint Compressed(Opcode row, int[] writable)
    {
        while (true)
        {
            var raw = AnyEncoding(row) & 0xFFFF;
            var (rd, rs2) = ((int)(raw >> 7 & 31), (int)(raw >> 2 & 31));
            var allowed = row.Format switch
            {
                Format.ShortLoad => writable.Contains(8 + (rs2 & 7)),
                Format.Mv or Format.Cr => rs2 != 0 && writable.Contains(rd),
                _ => rd == 0 || writable.Contains(rd),
            };
            if (allowed && (!_portable || Menu.IsPortable(_decoder.Find(raw)!)))
            {
                return raw;
            }
        }
    }

    private uint FloatComputation(Opcode row)
    {
        var toInteger = row.Format is Format.FloatCompare or Format.FloatToInt;
        var rs2 = Decoder.Field(row.Match, 24, 20);
        var sourceBits = row.Op == Op.FcvtFromFloat ? FloatFormat.OfField(rs2).Bits : row.Bits;
        var rd = toInteger ? Destination() : FloatRegister(row.Bits);
        var rs1 = row.Format switch
        {
            Format.IntToFloat or Format.PairToFloat => Source(),
            Format.FloatConstant => _dice.Next(32),
            _ => FloatRegister(sourceBits),
        };
        var rounding = _dice.OneIn(2) ? 7 : _dice.OneIn(50) ? 5 : _dice.Next(5);
        return Fill(row, rd, rs1, FloatRegister(row.Bits) << 7 | FloatRegister(row.Bits), rounding);
    }

    private uint CsrAccess()
    {
        Csr[] portable = [Csr.Fflags, Csr.Fflags, Csr.Fcsr, Csr.Sscratch];
        return _dice.Next(_portable ? 3 : 4) switch
        {
            0 => I("csrrwi", Destination(), _dice.Pick(0, 0, 1, 2, 3, 4, 4, 5), (int)Csr.Frm),
            1 => I(_dice.Pick("csrrwi", "csrrsi", "csrrci"), Destination(), _dice.Next(32), (int)Csr.Fflags),
            2 => I(_dice.Pick("csrrw", "csrrs", "csrrc"), Destination(), Source(), (int)_dice.Pick(portable)),
            _ => I("csrrs", Destination(), 0, (int)_dice.Pick(Csr.Instret, Csr.Cycle, Csr.Time)),
        };
    }

    /// <summary>Points a register just past a page boundary, by a distance that depends on the data.</summary>
    private uint[] Point(int register, int boundary, int mask) =>
    [
        U("lui", Scratch, boundary),
        R("add", Scratch, Scratch, DataPointer),
        I("andi", register, Source(), mask),
        R("add", register, register, Scratch),
    ];

    /// <summary>Accesses off one pointer, which may creep, and may carry on into a branch, a loop or a call.</summary>
    private Piece Accesses(int depth)
    {
        var pointer = _dice.Pick(Sp, _dice.Next(8, 16), _dice.Pick(_integers));
        var setUp = Point(pointer, _dice.Pick(0, 0, 1, 2), _dice.Pick(0, 7, 0x18, 0x1F));
        var around = _dice.Pick(-8, -16, -24, -200, _dice.Next(-2000, 2000));
        Piece[] Run() => [.. Enumerable.Range(0, _dice.Next(1, 5)).Select(_ => Piece.Of(Access(pointer, around)))];

        Piece[] nested = depth < Controls.Length && _dice.OneIn(2) ? [Structure(depth, Run()), .. Run()] : [];
        Piece[] overwriting = _dice.OneIn(3) ? [Piece.Of(Transfer(pointer, around, rd: pointer))] : [];
        return new Piece(code => [.. setUp, .. code], [.. Run(), .. nested, .. overwriting], BodyStandsAlone: false);
    }

    private uint Access(int pointer, int around)
    {
        var rd = Destination() is var wanted && wanted != pointer ? wanted : 0;
        return _dice.Next(10) switch
        {
            < 2 => I("addi", pointer, pointer, _dice.Pick(-8, -1, 1, 4, 8)),
            2 => Computation(_dice.Pick(_menu.Integer), rd),
            < 5 when pointer is Sp or (>= 8 and < 16) => CompressedAccess(pointer),
            _ => Transfer(pointer, around, rd),
        };
    }

    private uint Transfer(int pointer, int around, int rd)
    {
        var offset = around + (_dice.OneIn(2) ? 8 * _dice.Next(-2, 3) : _dice.Next(-16, 16));
        var row = _dice.Pick(_menu.Accesses);
        return row.Format switch
        {
            Format.Load => I(row.Name, rd, pointer, offset),
            Format.FloatLoad => I(row.Name, FloatRegister(row.Bits), pointer, offset),
            Format.FloatStore => S(row.Name, FloatRegister(row.Bits), pointer, offset),
            _ => S(row.Name, Source(), pointer, offset),
        };
    }

    private uint CompressedAccess(int pointer)
    {
        var row = _dice.Pick(pointer == Sp ? _menu.StackAccesses : _menu.ShortAccesses);
        var raw = Compressed(row, [.. Free.Where(register => register != pointer)]);
        return pointer == Sp ? raw : WithField(raw, 7, 3, pointer - 8);
    }

    // Aligned and writable, because QEMU reports the faults of atomics wrongly.
    private Piece Atomics()
    {
        var (pointer, width) = (_dice.Pick(_integers), _menu.Xlen == 64 && _dice.OneIn(2) ? "d" : "w");
        var conditional = R($"sc.{width}", Destination(), pointer, Source());
        uint[] code = _dice.Next(4) switch
        {
            0 => [R($"lr.{width}", Scratch, pointer, 0), conditional],
            1 => [R($"lr.{width}", 0, pointer, 0), R($"sc.{width}", Scratch, pointer, Source()), conditional],
            _ => [Fill(_dice.Pick(_menu.Atomics), Destination(), pointer, _dice.Next(4) << 5 | Source())],
        };
        return Piece.Of([.. Point(pointer, boundary: 0, mask: 0x18), .. code]);
    }
}
