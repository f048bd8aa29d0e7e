using System.Diagnostics.CodeAnalysis;
using System.Text;

namespace Ccc.Terminal;

/// <summary>What decides the bytes of a key, beside its name.</summary>
internal readonly record struct KeyModes(bool EnterIsReturn = false, bool ApplicationCursor = false)
{
    public byte Enter => (byte)(EnterIsReturn ? '\r' : '\n');
}

/// <summary>The names of keys and the bytes that they send, in both directions.</summary>
internal static class Keys
{
    private const string Alt = "Alt+";
    private const string Shift = "Shift+";

    /// <summary>Where two names send the same bytes, the first is the one that <see cref="TryName"/> gives.</summary>
    private static readonly (string Name, string Text)[] Table =
    [
        ("Enter", "\n"),
        ("Tab", "\t"),
        ("Space", " "),
        ("Backspace", "\x7F"),
        ("Esc", "\e"),
        ("Up", "\e[A"),
        ("Down", "\e[B"),
        ("Right", "\e[C"),
        ("Left", "\e[D"),
        ("Home", "\e[H"),
        ("End", "\e[F"),
        ("Insert", "\e[2~"),
        ("Delete", "\e[3~"),
        ("PageUp", "\e[5~"),
        ("PageDown", "\e[6~"),
        ("Shift+Tab", "\e[Z"),
        ("Ctrl+Up", "\e[1;5A"),
        ("Ctrl+Down", "\e[1;5B"),
        ("Ctrl+Right", "\e[1;5C"),
        ("Ctrl+Left", "\e[1;5D"),
        ("F1", "\eOP"),
        ("F2", "\eOQ"),
        ("F3", "\eOR"),
        ("F4", "\eOS"),
        ("F5", "\e[15~"),
        ("F6", "\e[17~"),
        ("F7", "\e[18~"),
        ("F8", "\e[19~"),
        ("F9", "\e[20~"),
        ("F10", "\e[21~"),
        ("F11", "\e[23~"),
        ("F12", "\e[24~"),
        ("Ctrl+Space", "\0"),
        .. Enumerable.Range(0, ' ').Select(code => ($"Ctrl+{(char)('@' + code)}", $"{(char)code}")),
    ];

    public static IEnumerable<string> Names => Table.Select(key => key.Name);

    /// <summary>Finds the bytes of a key, named in any letter case, or of a single character.</summary>
    public static bool TryGetBytes(string name, [NotNullWhen(true)] out byte[]? bytes, KeyModes modes = default)
    {
        // Alt may stand before or after another modifier.
        var alt = name.IndexOf(Alt, StringComparison.OrdinalIgnoreCase);
        var text = alt < 0 ? TextOf(name, modes) : WithAlt(name.Remove(alt, Alt.Length), modes);
        var isWellFormed = alt <= 0 || name[alt - 1] == '+';
        bytes = text is null || !isWellFormed ? null : Encoding.UTF8.GetBytes(text);
        return bytes is not null;
    }

    /// <summary>Names the longest key that the input starts with, and says how many bytes it takes.</summary>
    public static bool TryName(
        ReadOnlySpan<byte> input, [NotNullWhen(true)] out string? name, out int length, KeyModes modes = default)
    {
        (name, length) = (null, 0);
        foreach (var key in Table)
        {
            var text = InModes(key, modes);
            if (text.Length > length && text.Length <= input.Length && Ascii.Equals(input[..text.Length], text))
            {
                (name, length) = (key.Name, text.Length);
            }
        }

        return name is not null;
    }

    private static string? TextOf(string name, KeyModes modes)
    {
        if (Array.Find(Table, key => key.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is (not null, _) key)
        {
            return InModes(key, modes);
        }

        var isCharacter = name.Length > 0 && Rune.TryGetRuneAt(name, 0, out var rune)
            && rune.Utf16SequenceLength == name.Length;
        return isCharacter ? name : null;
    }

    private static string InModes((string Name, string Text) key, KeyModes modes) => key switch
    {
        ("Enter", _) => $"{(char)modes.Enter}",
        (_, ['\e', '[', (>= 'A' and <= 'D') or 'H' or 'F']) when modes.ApplicationCursor => $"\eO{key.Text[^1]}",
        _ => key.Text,
    };

    /// <summary>As in xterm: a function or cursor key gets a parameter, and any other an escape before it.</summary>
    private static string? WithAlt(string name, KeyModes modes)
    {
        if (name.StartsWith(Shift, StringComparison.OrdinalIgnoreCase) && name[Shift.Length..] is [var shifted])
        {
            return char.IsLetter(shifted) ? $"\e{char.ToUpperInvariant(shifted)}" : null;
        }

        return TextOf(name, modes with { ApplicationCursor = false }) switch
        {
            null => null,
            ['\e', '[', '1', ';', '5', var final] => $"\e[1;7{final}",
            ['\e', '[', .. var number, '~'] => $"\e[{number};3~",
            ['\e', '[' or 'O', not 'Z' and var final] => $"\e[1;3{final}",
            [var letter] => $"\e{char.ToLowerInvariant(letter)}",
            var text => $"\e{text}",
        };
    }
}
