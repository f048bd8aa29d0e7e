using Ccc.Emulator.Sources.Unwinding;

namespace Ccc.Emulator.Sources.Dwarf;

/// <summary>
/// The call frame information in .debug_frame and .eh_frame (DWARF 5, section 6.4). It does not evaluate expressions,
/// which compilers do not use for RISC-V's integer registers.
/// </summary>
internal sealed class CallFrames
{
    private const int LongestProgram = 16 << 10;
    private const int MostRememberedRules = 64;

    // How .eh_frame encodes an address: its size in the low bits, and what it starts from in the high ones.
    private const int SizeBits = 0x0F;
    private const int OriginBits = 0x70;
    private const int FromItself = 0x10;

    private readonly Sections _sections;
    private readonly List<Description> _descriptions = [];

    public CallFrames(Sections sections)
    {
        _sections = sections;
        _sections.Tolerate(() => Index(".debug_frame", isLoaded: false));
        _sections.Tolerate(() => Index(".eh_frame", isLoaded: true));
    }

    private enum Opcode
    {
        Nop, AdvanceLoc1 = 2, AdvanceLoc2, AdvanceLoc4, OffsetExtended, RestoreExtended, Undefined, SameValue,
        Register, RememberState, RestoreState, DefCfa, DefCfaRegister, DefCfaOffset,
        OffsetExtendedSf = 0x11, DefCfaSf, DefCfaOffsetSf,

        // These have an operand in their low six bits.
        AdvanceLoc = 0x40, Offset = 0x80, Restore = 0xC0,
    }

    /// <summary>Null if the file does not say, or says it in a way that is not understood.</summary>
    public FrameRule? RuleAt(ulong address)
    {
        FrameRule? rule = null;
        if (_descriptions.FindLast(each => each.Code.Holds(address)) is var (code, common, instructions))
        {
            _sections.Tolerate(() =>
            {
                var initial = Run(common.Instructions, common, new FrameRule(), 0, ulong.MaxValue);
                rule = Run(instructions, common, initial, code.Start, address);
            });
        }

        return rule;
    }

    private void Index(string name, bool isLoaded)
    {
        var section = _sections.Open(name);
        var origin = _sections.AddressOf(name);
        while (!section.AtEnd && section.Table() is { AtEnd: false } at)
        {
            var (position, link) = ((ulong)at.Position, at.Offset());
            var isCommon = isLoaded ? link == 0 : link is uint.MaxValue or ulong.MaxValue;
            if (!isCommon)
            {
                var common = ReadCommon(section.At(isLoaded ? position - link : link).Table());
                var start = (common.Encoding & OriginBits) == FromItself ? origin + (ulong)at.Position : 0;
                start = (start + Address(at, common.Encoding)) & (ulong.MaxValue >> (64 - (8 * _sections.AddressSize)));
                var code = new AddressRange(start, start + Address(at, common.Encoding));
                at.Skip(common.HasAugmentation ? at.Unsigned() : 0);
                _sections.Keep(_descriptions, new Description(code, common, at));
            }
        }
    }

    private Common ReadCommon(Cursor at)
    {
        at.Offset();
        var (version, augmentation) = (at.Byte(), _sections.Keep(at.Text()));
        at.Skip(version >= 4 ? 2u : 0u); // address_size, segment_selector_size
        var (codeFactor, dataFactor) = (at.Unsigned(), at.Signed());
        _ = version == 1 ? at.Byte() : at.Unsigned(); // the return address is always in ra
        var (hasAugmentation, encoding) = (augmentation.StartsWith('z'), 0);
        var data = at.Take(hasAugmentation ? at.Unsigned() : 0);
        foreach (var letter in hasAugmentation ? augmentation : "")
        {
            var operand = letter is 'R' or 'L' or 'P' ? data.Byte() : 0;
            encoding = letter == 'R' ? operand : encoding;
            _ = letter == 'P' ? Address(data, operand) : 0;
        }

        return new Common(codeFactor, dataFactor, encoding, hasAugmentation, at);
    }

    private ulong Address(Cursor at, int encoding) => (encoding & SizeBits) switch
    {
        0x0 => at.Number(_sections.AddressSize),
        0x3 => at.Number(sizeof(uint)),
        0xB => (ulong)(int)at.Number(sizeof(int)),
        0x4 or 0xC => at.Number(sizeof(ulong)),
        _ => throw Cursor.Damaged(),
    };

    private static FrameRule Run(Cursor instructions, Common common, FrameRule initial, ulong location, ulong address)
    {
        var at = instructions.At((ulong)instructions.Position);
        var rule = initial;
        var remembered = new Stack<FrameRule>();
        while (!at.AtEnd && location <= address)
        {
            var code = at.Position - instructions.Position < LongestProgram ? at.Byte() : throw Cursor.Damaged();
            var (opcode, operand) = code >= 0x40 ? ((Opcode)(code & 0xC0), code & 0x3FUL) : ((Opcode)code, 0);
            switch (opcode)
            {
                case Opcode.AdvanceLoc:
                    location += operand * common.CodeFactor;
                    break;
                case Opcode.AdvanceLoc1 or Opcode.AdvanceLoc2 or Opcode.AdvanceLoc4:
                    location += at.Number(1 << (opcode - Opcode.AdvanceLoc1)) * common.CodeFactor;
                    break;
                case Opcode.RememberState when remembered.Count < MostRememberedRules:
                    remembered.Push(rule);
                    break;
                default:
                    rule = Changed(opcode, operand);
                    break;
            }
        }

        return rule;

        FrameRule Changed(Opcode opcode, ulong operand) => opcode switch
        {
            Opcode.Nop => rule,
            Opcode.RestoreState when remembered.Count > 0 => remembered.Pop(),
            Opcode.DefCfa => rule with { Base = at.Unsigned(), Offset = (long)at.Unsigned() },
            Opcode.DefCfaSf => rule with { Base = at.Unsigned(), Offset = at.Signed() * common.DataFactor },
            Opcode.DefCfaRegister => rule with { Base = at.Unsigned() },
            Opcode.DefCfaOffset => rule with { Offset = (long)at.Unsigned() },
            Opcode.DefCfaOffsetSf => rule with { Offset = at.Signed() * common.DataFactor },
            Opcode.Offset => Saved(operand, (long)at.Unsigned()),
            Opcode.OffsetExtended => Saved(at.Unsigned(), (long)at.Unsigned()),
            Opcode.OffsetExtendedSf => Saved(at.Unsigned(), at.Signed()),
            Opcode.Restore => Restored(operand),
            Opcode.RestoreExtended => Restored(at.Unsigned()),
            Opcode.Undefined => rule.With(at.Unsigned(), new Keeping(Kept.Nowhere)),
            Opcode.SameValue => rule.With(at.Unsigned(), default),
            Opcode.Register => rule.With(at.Unsigned(), new Keeping(Kept.InRegister, (long)at.Unsigned())),
            _ => throw Cursor.Damaged(),
        };

        FrameRule Saved(ulong register, long slot) =>
            rule.With(register, new Keeping(Kept.OnStack, slot * common.DataFactor));

        FrameRule Restored(ulong register) => rule.With(register, initial.Registers.GetValueOrDefault(register));
    }

    /// <summary>A CIE: what many functions have in common.</summary>
    private sealed record Common(
        ulong CodeFactor, long DataFactor, int Encoding, bool HasAugmentation, Cursor Instructions);

    /// <summary>An FDE: one function's own part.</summary>
    private sealed record Description(AddressRange Code, Common Common, Cursor Instructions);
}
