using System.Collections.Concurrent;
using Ccc.Emulator.Isa;

namespace Ccc.Conformance.Tests.Differential;

/// <summary>The opcode table sorted by kind, so that a new row is in the random programs from the start.</summary>
internal sealed class Menu
{
    private static readonly ConcurrentDictionary<(int Xlen, bool Portable), Menu> Menus = new();

    private static readonly Extension[] NotInQemu =
        [Extension.Zicond, Extension.Zimop, Extension.Zfa, Extension.Zcb, Extension.Zcmop];

    private Menu(int xlen, bool portable)
    {
        var rows = OpcodeTable.Rows.Where(row => row.IsIn(IsaProfile.Full(xlen)) && (!portable || IsPortable(row)));
        Opcode[] Of(params Format[] formats) => [.. rows.Where(row => formats.Contains(row.Format))];

        Xlen = xlen;
        Integer = Of(Format.R, Format.I, Format.Shift, Format.Unary, Format.U);
        Branches = Of(Format.B);
        Atomics = Of(Format.Amo);
        Accesses = [.. Of(Format.Load, Format.S, Format.FloatLoad, Format.FloatStore).Where(row => row.Op != Op.Jalr)];
        ShortAccesses = Of(Format.ShortLoad, Format.ShortStore);
        StackAccesses = Of(Format.SpLoad, Format.SpStore);
        Float = Of(
            Format.FloatR, Format.FloatR4, Format.FloatUnary, Format.FloatCompare, Format.FloatToInt,
            Format.IntToFloat, Format.FloatConstant, Format.PairToFloat);
        Compressed = Of(
            Format.Addi4Sp, Format.Ci, Format.CiNonZero, Format.Li, Format.Addi16Sp, Format.Lui, Format.Slli,
            Format.ShortShift, Format.ShortI, Format.ShortR, Format.ShortUnary, Format.Mv, Format.Cr);
    }

    public int Xlen { get; }

    public Opcode[] Integer { get; }

    public Opcode[] Compressed { get; }

    public Opcode[] Float { get; }

    public Opcode[] Branches { get; }

    public Opcode[] Atomics { get; }

    public Opcode[] Accesses { get; }

    public Opcode[] ShortAccesses { get; }

    public Opcode[] StackAccesses { get; }

    /// <summary>QEMU 7.2 lacks some extensions, and its ctzw is wrong.</summary>
    public static bool IsPortable(Opcode row) => !NotInQemu.Contains(row.Extension) && row.Name != "ctzw";

    public static Menu For(int xlen, bool portable) =>
        Menus.GetOrAdd((xlen, portable), key => new Menu(key.Xlen, key.Portable));
}
