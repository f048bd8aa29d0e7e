namespace Ccc.Emulator.Sources.Dwarf;

/// <summary>How a value is encoded (DWARF 5, section 7.5.6).</summary>
internal enum Form
{
    Addr = 0x01, Block2 = 0x03, Block4, Data2, Data4, Data8, String, Block, Block1, Data1, Flag, Sdata, Strp, Udata,
    RefAddr = 0x10, Ref1, Ref2, Ref4, Ref8, RefUdata, Indirect, SecOffset, Exprloc, FlagPresent, Strx, Addrx,
    RefSup4 = 0x1C, StrpSup, Data16, LineStrp,
    RefSig8 = 0x20, ImplicitConst, Loclistx, Rnglistx, RefSup8, Strx1, Strx2, Strx3, Strx4,
    Addrx1 = 0x29, Addrx2, Addrx3, Addrx4,
    GnuRefAlt = 0x1F20, GnuStrpAlt,
}

/// <summary>A value as it is stored: a constant, an offset or an index, as its form says.</summary>
internal readonly record struct Value(Form Form, ulong Number, Cursor? Text = null)
{
    public bool IsAddressIndex => Form is Form.Addrx or (>= Form.Addrx1 and <= Form.Addrx4);

    public bool IsStringIndex => Form is Form.Strx or (>= Form.Strx1 and <= Form.Strx4);

    public static Value Read(Cursor at, Form form, int addressSize, int version)
    {
        form = form == Form.Indirect ? (Form)at.Unsigned() : form;
        if (form == Form.String)
        {
            var text = at.At((ulong)at.Position);
            at.SkipText();
            return new Value(form, 0, text);
        }

        return new Value(form, form switch
        {
            Form.Addr => at.Number(addressSize),
            Form.RefAddr when version == 2 => at.Number(addressSize),
            Form.Data1 or Form.Flag or Form.Ref1 or Form.Strx1 or Form.Addrx1 => at.Byte(),
            Form.Data2 or Form.Ref2 or Form.Strx2 or Form.Addrx2 => at.Number(2),
            Form.Strx3 or Form.Addrx3 => at.Number(3),
            Form.Data4 or Form.Ref4 or Form.RefSup4 or Form.Strx4 or Form.Addrx4 => at.Number(4),
            Form.Data8 or Form.Ref8 or Form.RefSup8 or Form.RefSig8 => at.Number(8),
            Form.Sdata => (ulong)at.Signed(),
            Form.Udata or Form.RefUdata or Form.Strx or Form.Addrx or Form.Loclistx or Form.Rnglistx => at.Unsigned(),
            Form.Strp or Form.LineStrp or Form.StrpSup or Form.RefAddr or Form.SecOffset => at.Offset(),
            Form.GnuRefAlt or Form.GnuStrpAlt => at.Offset(),
            Form.FlagPresent => 1,
            Form.Data16 => Skipped(16),
            Form.Block1 => Skipped(at.Byte()),
            Form.Block2 => Skipped(at.Number(2)),
            Form.Block4 => Skipped(at.Number(4)),
            Form.Block or Form.Exprloc => Skipped(at.Unsigned()),
            _ => throw Cursor.Damaged(),
        });

        ulong Skipped(ulong length)
        {
            at.Skip(length);
            return 0;
        }
    }
}
