using Ccc.Emulator.Isa;
using Ccc.Emulator.Loading;
using static Ccc.Emulator.Sources.Unwinding.FrameRule;

namespace Ccc.Emulator.Sources.Unwinding;

/// <summary>Works out from a file's instructions what its call frame information does not say.</summary>
internal sealed class FunctionCode(DebugFile file, IsaProfile isa)
{
    private const int LongestFunction = 4096;
    private const int LongestEpilogue = 32;

    private readonly Decoder _decoder = new(isa);

    /// <summary>
    /// Whether a call that returns to this address can have led to <paramref name="callee"/>, if that is in the same
    /// file. Few of the values on a corrupt stack pass this test, and few that are left over in ra.
    /// </summary>
    public bool FollowsCall(ulong address, ulong? callee) =>
        CallEndsAt(address, 4, callee) || CallEndsAt(address, 2, callee);

    /// <summary>Whether the function ends in a return from a trap. What it keeps in ra is then no caller's.</summary>
    public bool IsTrapHandler(Label function) => Body(function).Any(each => each.Instruction.Op is Op.Mret or Op.Sret);

    /// <summary>
    /// The rule for an instruction from which the function runs straight to its return, or null. Clang 19 leaves
    /// epilogues out of its call frame information.
    /// </summary>
    public FrameRule? FromEpilogue(ulong address)
    {
        var (rule, loads) = (new FrameRule(), new List<(byte Register, long Offset)>());
        var constants = new long?[Instruction.Sink + 1];
        foreach (var (_, i) in From(address, LongestEpilogue))
        {
            var addend = i.Rs2 == 0 ? i.Imm : constants[i.Rs2];
            if (i is { Op: Op.Jalr, Rd: Instruction.Sink, Rs1: Ra, Imm: 0 })
            {
                return loads.Aggregate(
                    rule, (soFar, load) => soFar.With(load.Register, new(Kept.OnStack, load.Offset - rule.Offset)));
            }

            if (i is { Op: Op.Add, Rd: Sp, Rs1: Sp } && addend is not null)
            {
                rule = rule with { Offset = rule.Offset + addend.Value };
            }
            else if (i is { Kind: Kind.Load, Rs1: Sp, Rd: not Sp })
            {
                loads.Add((i.Rd, rule.Offset + i.Imm));
            }
            else if (i.Rd is Ra or Sp or Fp || i.Kind is not (Kind.Arithmetic or Kind.Load or Kind.FloatLoad))
            {
                return null;
            }

            Track(constants, i);
        }

        return null;
    }

    /// <summary>The rule that the instructions from the function's start to this address imply, or null.</summary>
    public FrameRule? FromPrologue(Label function, ulong address)
    {
        var rule = new FrameRule();
        var constants = new long?[Instruction.Sink + 1];
        (long? Size, long? FromFp) frame = (0, null);
        foreach (var (_, i) in From(function.Address, LongestFunction).TakeWhile(each => each.Address < address))
        {
            var operand = i.Rs2 == 0 ? i.Imm : constants[i.Rs2];
            if (i is { Op: Op.Add or Op.Sub, Rd: Sp, Rs1: Sp })
            {
                // What shrinks the frame is the epilogue of some other path.
                var growth = i.Op == Op.Sub ? operand : -operand;
                frame.Size += growth < 0 ? 0 : growth;
            }
            else if (i is { Op: Op.Add, Rd: Fp, Rs1: Sp, Rs2: 0 })
            {
                frame.FromFp ??= frame.Size - i.Imm;
            }
            else if (i is { Kind: Kind.Store, Rs1: Sp, Rs2: Ra or Fp } && frame.Size is { } size)
            {
                var isFirst = !rule.Registers.ContainsKey(i.Rs2);
                rule = isFirst ? rule.With(i.Rs2, new Keeping(Kept.OnStack, i.Imm - size)) : rule;
            }
            else if (i.Rd == Ra && !rule.Registers.ContainsKey(Ra))
            {
                return null;
            }
            else if (i.Rd == Sp)
            {
                frame.Size = null;
            }

            Track(constants, i);
        }

        return frame switch
        {
            ({ } size, _) => rule with { Offset = size },
            (_, { } offset) => rule with { Base = Fp, Offset = offset },
            _ => null,
        };
    }

    // A large frame's size is built in a register, by lui and addi.
    private static void Track(long?[] constants, Instruction i) =>
        constants[i.Rd] = i is { Op: Op.Add, Rs2: 0 } ? (i.Rs1 == 0 ? 0 : constants[i.Rs1]) + i.Imm : null;

    private bool CallEndsAt(ulong end, uint length, ulong? callee)
    {
        var address = end - length;
        if (At(address) is not { Kind: Kind.Jump, Rd: not Instruction.Sink } call || call.Length != length)
        {
            return false;
        }

        ulong? target = call.Op == Op.Jal ? address + (ulong)call.Imm
            : At(address - 4) is { Op: Op.Auipc } upper && upper.Rd == call.Rs1
                ? address - 4 + (ulong)upper.Imm + (ulong)call.Imm
                : null;
        return target is null || callee is null || file.LabelAt(target.Value) is not { } function
            || IsIn(function, callee.Value) || MayGoOn(function);
    }

    /// <summary>Whether a function can hand over to another, by a tail call or by running into it.</summary>
    private bool MayGoOn(Label function)
    {
        var body = Body(function).ToList();
        var runsOn = function.Size == 0 && body is not [.., (_, { Op: Op.Jalr, Rd: Instruction.Sink })];
        return runsOn || body.Exists(each => each.Instruction switch
        {
            { Op: Op.Jalr, Rd: Instruction.Sink } jump => jump.Rs1 != Ra,
            { Op: Op.Jal, Rd: Instruction.Sink } or { Kind: Kind.Branch } =>
                !IsIn(function, each.Address + (ulong)each.Instruction.Imm),
            _ => false,
        });
    }

    // Assembly seldom gives a function's size.
    private bool IsIn(Label function, ulong address) =>
        function.Size > 0 ? address - function.Address < function.Size : file.LabelAt(address) == function;

    private IEnumerable<(ulong Address, Instruction Instruction)> Body(Label function) =>
        From(function.Address, LongestFunction).TakeWhile(each => IsIn(function, each.Address));

    private IEnumerable<(ulong Address, Instruction Instruction)> From(ulong address, int count)
    {
        for (; count > 0 && At(address) is { } instruction; count--, address += instruction.Length)
        {
            yield return (address, instruction);
        }
    }

    private Instruction? At(ulong address)
    {
        if (file.CodeAt(address) is not { } code || address - code.Address >= (ulong)code.Bytes.Length)
        {
            return null;
        }

        var rest = code.Bytes.Span[(int)(address - code.Address)..];
        Span<byte> raw = stackalloc byte[sizeof(uint)];
        rest[..Math.Min(rest.Length, Instruction.LengthOf(rest[0]))].CopyTo(raw);
        return _decoder.Decode(BitConverter.ToUInt32(raw));
    }
}
