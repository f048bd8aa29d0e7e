using System.Globalization;

namespace Ccc.Terminal;

/// <summary>The default colour, one of xterm's 256, or a true colour.</summary>
internal readonly record struct Color
{
    /// <summary>How many colours at the start of the palette are left to the viewer's theme.</summary>
    public const int Themed = 16;

    private const int IndexedFlag = 1 << 24;
    private const int RgbFlag = 2 << 24;
    private const int ValueMask = 0xFFFFFF;
    private const int FirstGrey = 232;

    private readonly int _bits;

    private Color(int bits) => _bits = bits;

    public static Color Default => default;

    public bool IsDefault => _bits == 0;

    /// <summary>The number in the palette, or null for other kinds.</summary>
    public int? Index => (_bits & IndexedFlag) != 0 ? _bits & ValueMask : null;

    public static Color Indexed(int index) => new(IndexedFlag | (byte)index);

    public static Color Rgb(int red, int green, int blue) => new(RgbFlag | Pack(red, green, blue));

    /// <summary>The colour as xterm shows it, in the form <c>#rrggbb</c>, or null for the default.</summary>
    public string? ToHex()
    {
        var rgb = Index is { } index ? PaletteEntry(index) : _bits & ValueMask;
        return IsDefault ? null : "#" + rgb.ToString("x6", CultureInfo.InvariantCulture);
    }

    /// <summary>A name such as <c>red</c> or <c>bright-blue</c>, a palette number, or <c>#rrggbb</c>.</summary>
    public override string ToString()
    {
        string[] names = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
        return Index switch
        {
            null => ToHex() ?? "default",
            < Themed and int index => (index < names.Length ? "" : "bright-") + names[index % names.Length],
            int index => index.ToString(CultureInfo.InvariantCulture),
        };
    }

    private static int Pack(int red, int green, int blue) => ((byte)red << 16) | ((byte)green << 8) | (byte)blue;

    /// <summary>xterm's palette: 16 named colours, a 6x6x6 cube, and 24 greys.</summary>
    private static int PaletteEntry(int index)
    {
        ReadOnlySpan<int> named =
        [
            0x000000, 0xCD0000, 0x00CD00, 0xCDCD00, 0x0000EE, 0xCD00CD, 0x00CDCD, 0xE5E5E5,
            0x7F7F7F, 0xFF0000, 0x00FF00, 0xFFFF00, 0x5C5CFF, 0xFF00FF, 0x00FFFF, 0xFFFFFF,
        ];
        ReadOnlySpan<int> levels = [0, 95, 135, 175, 215, 255];
        var cube = index - Themed;
        var grey = 8 + (10 * (index - FirstGrey));
        return index switch
        {
            < Themed => named[index],
            < FirstGrey => Pack(levels[cube / 36], levels[cube / 6 % 6], levels[cube % 6]),
            _ => Pack(grey, grey, grey),
        };
    }
}
