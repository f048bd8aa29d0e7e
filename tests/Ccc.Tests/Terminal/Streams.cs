using System.Text;
using CsCheck;

namespace Ccc.Terminal.Tests;

/// <summary>Random terminal output. The same seed always gives the same streams.</summary>
internal static class Streams
{
    private static readonly Gen<string> Number = Pick("", "0", "1", "2", "3", "4", "5", "9", "10", "11", "99");

    private static readonly Gen<string> Text = Pick("a", "bc", "lqk", "hello ", "0123456789", "é", "€");

    private static readonly Gen<string> Wide = Pick("漢", "字😀", "e\u0301", "漢\u0323");

    private static readonly Gen<string> Controls = Pick(
        "\r", "\n", "\r\n", "\b", "\t", "\v", "\a", "\eD", "\eE", "\eM", "\e[?25l", "\e[?25h", "\e[20h", "\e[20l",
        "\e]0;title\a", "\ePzdata\e\\", "\e[?1234h", "\e[5\x18", "\e[5n", "\e(0", "\e(B", "\e[?7h", "\e[?7l");

    private static readonly Gen<string> Pens = Pick(
        "", "0", "1", "2", "3", "4", "5", "7", "8", "9", "22", "23", "24", "25", "27", "28", "29", "31", "39", "42",
        "49", "95", "103", "38;5;123", "48;5;9", "38;2;1;2;3", "48:2::4:5:6").Select(code => $"\e[{code}m");

    private static readonly Gen<string> Moves = Gen.OneOf(
        Counted("ABCDEFG`adeI"),
        Gen.Select(Number, Number, Gen.Char["HHfr"], (first, second, final) => $"\e[{first};{second}{final}"));

    // These pieces step round the places where xterm.js departs from xterm. docs/terminal.md lists them.
    private static readonly Gen<string> Edits = Gen.OneOf(
        Counted("@PXLMS"),
        Number.Select(count => $"\e[49m\e[{count}T"),
        Number.Select(count => $"\e[D\e[{count}Z"),
        Number.Select(count => $"X\e[{count}b"),
        Gen.Select(Gen.Int[0, 2], Gen.Char["JKK"], (part, final) => $"\e[D\e[{part}{final}"),
        Pick("\e[4h", "\e[4l", "\e[D\eH", "\e[D\e[g", "\e[3g"));

    private static readonly Gen<string> Excursions = Gen.OneOf(
        Gen.Select(Moves, Pens, Text, (move, pen, text) => $"\e[D\e(B\e7{move}{pen}{text}\e8"),
        Gen.Select(Number, Number, Text, (row, column, text) => $"\e[?6h\e[{row};{column}H{text}\n{text}\e[?6l"),
        Text.Select(text => $"\e[r\e(B\e[?1049h{text}\n{text}\e[?1049l"));

    private static readonly Gen<string> ReverseWraps = Pick("\e[?45h", "\e[?1045h", "\e[?1045l", "\e[999D");

    // xterm takes an SD of 0 for mouse tracking, and an SU as tall as the region erases rows outside it.
    private static readonly Gen<string> Corners = Gen.OneOf(
        Counted("@PXLMZIjk"),
        Pick("\e[S", "\e[T", "\e[2T", "\e[9T"),
        Number.Select(count => $"X\e[{count}b"),
        Gen.Select(Number, Pick(" @", " A", "'}", "'~"), (count, final) => $"\e[{count}{final}"),
        Gen.Select(Pick("", "?"), Gen.Int[0, 2], Gen.Char["JKK"], (mark, part, final) => $"\e[{mark}{part}{final}"),
        Gen.Select(Pick("6", "47", "1047", "1048", "1049"), Gen.Char["hl"], (mode, final) => $"\e[?{mode}{final}"),
        Pick("\e[1\"qP\e[\"q", "\eVQ\eW", "\e[9G>>", "\e[9G>>"),
        Pick("\e7", "\e8", "\e[4h", "\e[4l", "\eH", "\e[g", "\e[3g", "\e[!p", "\e#8"));

    /// <summary>Narrow text with everything that acts on it, for comparing with a real xterm.</summary>
    public static Gen<byte[]> Unrestricted { get; } =
        Join(Pick("a", "hello ", "0123456789"), Controls, Moves, Corners, Corners);

    /// <summary>Well-formed output that moves, edits, scrolls and colours narrow text.</summary>
    public static Gen<byte[]> Editing { get; } = Join(Text, Text, Controls, Pens, Moves, Edits, Excursions);

    /// <summary>Wide and combining characters, wrapped, edited and written over each other.</summary>
    public static Gen<byte[]> Unicode { get; } = Join(Text, Wide, Wide, Moves, Edits);

    /// <summary>All of the above, broken up by stray bytes.</summary>
    public static Gen<byte[]> Noise { get; } = Gen.OneOf(
        Join(Text, Wide, Controls, Pens, Moves, Edits, Excursions, Corners, ReverseWraps),
        Gen.Byte.Array[1, 4],
        Gen.Char["\e\e[[]?;:0146789hlmrPc#(\\"].Select(code => (byte)code).Array[1, 12])
        .Array[1, 8].Select(parts => parts.SelectMany(part => part).ToArray());

    public static List<T> Take<T>(this Gen<T> source, int count)
    {
        var random = new PCG(stream: 1, seed: 2026);
        return [.. Enumerable.Range(0, count).Select(_ => source.Generate(random, null, out Size _))];
    }

    private static Gen<string> Pick(params string[] choices) =>
        Gen.Int[0, choices.Length - 1].Select(at => choices[at]);

    private static Gen<string> Counted(string finals) =>
        Gen.Select(Number, Gen.Char[finals], (count, final) => $"\e[{count}{final}");

    private static Gen<byte[]> Join(params Gen<string>[] pieces) =>
        Gen.OneOf(pieces).Array[1, 30].Select(parts => Encoding.UTF8.GetBytes(string.Concat(parts)));
}
