using System.Diagnostics.CodeAnalysis;
using System.Text;

namespace Ccc.Terminal;

/// <summary>The names of keys and the bytes that they send, in both directions.</summary>
internal static class Keys
{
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

    /// <summary>Finds the bytes of a key, named in any letter case.</summary>
    public static bool TryGetBytes(string name, [NotNullWhen(true)] out byte[]? bytes)
    {
        var text = Array.Find(Table, key => key.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Text;
        bytes = text is null ? null : Encoding.ASCII.GetBytes(text);
        return bytes is not null;
    }

    /// <summary>Names the longest key that the input starts with, and says how many bytes it takes.</summary>
    public static bool TryName(ReadOnlySpan<byte> input, [NotNullWhen(true)] out string? name, out int length)
    {
        (name, length) = (null, 0);
        foreach (var (candidate, text) in Table)
        {
            if (text.Length > length && text.Length <= input.Length && Ascii.Equals(input[..text.Length], text))
            {
                (name, length) = (candidate, text.Length);
            }
        }

        return name is not null;
    }
}
