using System.Globalization;
using Ccc.Terminal;

namespace Ccc.Hosting;

/// <summary>Reads the values of settings and options. A wrong one is a <see cref="FormatException"/>.</summary>
internal static class Values
{
    public static long Number(string text, long least, long most) =>
        TryNumber(text, least, most) ?? throw Wrong(text, $"a whole number from {least} to {most}");

    /// <summary>A size in MiB, which may be written with M or G after it.</summary>
    public static int MiB(string text, int most)
    {
        var digits = text.TrimEnd(['k', 'K', 'm', 'M', 'g', 'G', 'i', 'B', 'b']);
        var kib = text[digits.Length..].ToUpperInvariant() switch
        {
            "K" or "KB" or "KIB" => 1,
            "" or "M" or "MB" or "MIB" => 1 << 10,
            "G" or "GB" or "GIB" => 1 << 20,
            _ => 0,
        };
        var size = (TryNumber(digits, 1, int.MaxValue) ?? 0) * kib;
        return size % 1024 == 0 && size / 1024 is >= 1 and var mib && mib <= most
            ? (int)mib
            : throw Wrong(text, $"a whole number from 1 to {most}");
    }

    /// <summary>The place of a word, in any letter case, among choices written as <c>a|b</c>.</summary>
    public static int Choice(string text, string choices)
    {
        var words = choices.Split('|');
        var index = Array.IndexOf(words, text.ToLowerInvariant());
        return index >= 0 ? index : throw Wrong(text, $"one of {string.Join(", ", words)}");
    }

    public static ulong Address(string text)
    {
        var digits = (text is ['0', 'x' or 'X', .. var rest] ? rest : text).Replace("_", "", StringComparison.Ordinal);
        return ulong.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var address)
            ? address
            : throw Wrong(text, "an address in hex, such as 0x80000000");
    }

    /// <summary>A span of virtual time that is not empty.</summary>
    public static TimeSpan Duration(string text)
    {
        var duration = Durations.Parse(text);
        return duration >= TimeSpan.FromMicroseconds(1) ? duration : throw Wrong(text, "at least 1us");
    }

    public static (int Columns, int Rows) Size(string text)
    {
        const int Most = VirtualTerminal.MaxSize;
        return text.Split('x', 'X') is [var left, var right]
            && TryNumber(left, 1, Most) is { } columns
            && TryNumber(right, 1, Most) is { } rows
                ? ((int)columns, (int)rows)
                : throw Wrong(text, $"a size such as 80x24, with sides from 1 to {Most}");
    }

    private static long? TryNumber(string text, long least, long most) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
        && number >= least && number <= most ? number : null;

    private static FormatException Wrong(string text, string wanted) =>
        new($"{Quoting.Quote(Excerpt.Of(text))} is not {wanted}");
}
