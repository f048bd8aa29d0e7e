namespace Ccc.Terminal;

[Flags]
internal enum Effects
{
    None = 0,
    Bold = 1,
    Dim = 2,
    Italic = 4,
    Underline = 8,
    Blink = 16,
    Inverse = 32,
    Hidden = 64,
    Strike = 128,
}

/// <summary>How a cell looks. The default value is plain text.</summary>
internal readonly record struct Style(Color Foreground, Color Background, Effects Effects)
{
    public bool IsPlain => this == default;

    /// <summary>Words such as <c>bold fg=red bg=#102030</c>, or nothing for plain text.</summary>
    public override string ToString()
    {
        var words = new List<string>();
        if (Effects != Effects.None)
        {
            words.AddRange(Effects.ToString().ToLowerInvariant().Split(", "));
        }

        if (!Foreground.IsDefault)
        {
            words.Add($"fg={Foreground}");
        }

        if (!Background.IsDefault)
        {
            words.Add($"bg={Background}");
        }

        return string.Join(' ', words);
    }
}
