using Ccc.Terminal.Parsing;

namespace Ccc.Terminal.State;

/// <summary>SGR, "select graphic rendition": <c>ESC [ ... m</c>.</summary>
internal static class Rendition
{
    private const int TrueColor = 2;
    private const int PaletteColor = 5;
    private const int FirstBright = 8;

    public static Style Apply(Style pen, Sequence sequence)
    {
        for (var index = 0; index < sequence.Count;)
        {
            var code = sequence[index++];
            var details = 0;
            while (sequence.IsSubParameter(index + details))
            {
                details++;
            }

            if (code is 38 or 48 or 58)
            {
                // 58 colours the underline. We do not keep it, but its numbers must not be read as effects.
                var color = ReadColor(sequence, index, ref details);
                pen = code == 38 ? pen with { Foreground = color ?? pen.Foreground } : pen;
                pen = code == 48 ? pen with { Background = color ?? pen.Background } : pen;
            }
            else
            {
                var isUnderlineOff = code == 4 && details > 0 && sequence[index] == 0;
                pen = Apply(pen, isUnderlineOff ? 24 : code);
            }

            index += details;
        }

        return pen;
    }

    private static Style Apply(Style pen, int code) => code switch
    {
        0 => default,
        1 => Add(pen, Effects.Bold),
        2 => Add(pen, Effects.Dim),
        3 => Add(pen, Effects.Italic),
        4 or 21 => Add(pen, Effects.Underline),
        5 => Add(pen, Effects.Blink),
        7 => Add(pen, Effects.Inverse),
        8 => Add(pen, Effects.Hidden),
        9 => Add(pen, Effects.Strike),
        22 => Remove(pen, Effects.Bold | Effects.Dim),
        23 => Remove(pen, Effects.Italic),
        24 => Remove(pen, Effects.Underline),
        25 => Remove(pen, Effects.Blink),
        27 => Remove(pen, Effects.Inverse),
        28 => Remove(pen, Effects.Hidden),
        29 => Remove(pen, Effects.Strike),
        >= 30 and <= 37 => pen with { Foreground = Color.Indexed(code - 30) },
        39 => pen with { Foreground = Color.Default },
        >= 40 and <= 47 => pen with { Background = Color.Indexed(code - 40) },
        49 => pen with { Background = Color.Default },
        >= 90 and <= 97 => pen with { Foreground = Color.Indexed(code - 90 + FirstBright) },
        >= 100 and <= 107 => pen with { Background = Color.Indexed(code - 100 + FirstBright) },
        _ => pen,
    };

    private static Style Add(Style pen, Effects effects) => pen with { Effects = pen.Effects | effects };

    private static Style Remove(Style pen, Effects effects) => pen with { Effects = pen.Effects & ~effects };

    /// <summary>
    /// Reads <c>5;N</c> or <c>2;R;G;B</c>, or the same with colons, and says how many numbers it took.
    /// </summary>
    private static Color? ReadColor(Sequence sequence, int start, ref int length)
    {
        var kind = sequence[start];
        var needed = kind switch { TrueColor => 4, PaletteColor => 2, _ => 1 };
        length = length == 0 ? needed : length;
        if (length < needed || start + needed > sequence.Count)
        {
            return null;
        }

        // With colons, a colour space may stand before the red.
        var red = start + (length > needed ? 2 : 1);
        return kind switch
        {
            TrueColor => Color.Rgb(sequence[red], sequence[red + 1], sequence[red + 2]),
            PaletteColor => Color.Indexed(sequence[start + 1]),
            _ => null,
        };
    }
}
