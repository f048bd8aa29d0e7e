namespace Ccc.Emulator.Isa;

/// <summary>A register width and a set of extensions.</summary>
internal sealed record IsaProfile(int Xlen, Extension Extensions)
{
    // The privileged architecture needs Zicsr, and the other two were part of I when most ISA strings were written.
    private const Extension Always = Extension.I | Extension.Zicsr | Extension.Zifencei | Extension.Zicntr;
    private const Extension General = Always | Extension.M | Extension.A | Extension.F | Extension.D;
    private const Extension BitManipulation = Extension.Zba | Extension.Zbb | Extension.Zbs;

    private static readonly Spelling[] Names =
    [
        new("i", Extension.I), new("m", Extension.M), new("a", Extension.A),
        new("f", Extension.F), new("d", Extension.D), new("c", Extension.C),
        new("zicntr", Extension.Zicntr), new("zicond", Extension.Zicond), new("zicsr", Extension.Zicsr),
        new("zifencei", Extension.Zifencei), new("zba", Extension.Zba), new("zbb", Extension.Zbb),
        new("zbc", Extension.Zbc), new("zbs", Extension.Zbs), new("sstc", Extension.Sstc),
    ];

    public ulong AddressMask => ulong.MaxValue >> (64 - Xlen);

    /// <summary>The bits that are clear in the address of every instruction.</summary>
    public ulong PcAlignmentMask => Has(Extension.C) ? 1u : 3u;

    public static IsaProfile Full(int xlen) =>
        new(xlen, General | Extension.C | BitManipulation | Extension.Zbc | Extension.Zicond | Extension.Sstc);

    /// <exception cref="FormatException">The text is no ISA string, or names an extension that we lack.</exception>
    public static IsaProfile Parse(string text)
    {
        var rest = text.Trim().ToLowerInvariant().AsSpan();
        var malformed = $"\"{text}\" is not an ISA string such as rv32ima or rv64gc_zba";
        if (rest is not ['r', 'v', _, _, 'i' or 'g', ..] || rest[2..4] is not ("32" or "64"))
        {
            throw new FormatException(malformed);
        }

        var xlen = rest[2] == '3' ? 32 : 64;
        var extensions = Always;
        for (rest = rest[4..]; !rest.IsEmpty; rest = SkipVersion(rest).TrimStart('_'))
        {
            var letters = CountLeading(rest, 'a', 'z');
            if (letters == 0)
            {
                throw new FormatException(malformed);
            }

            // A long name runs to the end of its letters. Any other letter is a name by itself.
            var name = rest[..(rest[0] is 'z' or 's' or 'x' && letters > 2 ? letters : 1)].ToString();
            extensions |= Named(name)
                ?? throw new FormatException($"\"{text}\" names the unsupported extension \"{name}\"");
            rest = rest[name.Length..];
        }

        return new IsaProfile(xlen, extensions);
    }

    public bool Has(Extension extension) => (Extensions & extension) == extension;

    public override string ToString()
    {
        var text = Xlen == 32 ? "rv32" : "rv64";
        foreach (var (name, extension) in Names)
        {
            text += !Has(extension) ? "" : name.Length > 1 ? "_" + name : name;
        }

        return text;
    }

    private static int CountLeading(ReadOnlySpan<char> text, char first, char last)
    {
        var count = 0;
        while (count < text.Length && text[count] >= first && text[count] <= last)
        {
            count++;
        }

        return count;
    }

    /// <summary>Passes over a version such as 2 or 2p1.</summary>
    private static ReadOnlySpan<char> SkipVersion(ReadOnlySpan<char> text)
    {
        var major = CountLeading(text, '0', '9');
        text = text[major..];
        var minor = major > 0 && text is ['p', ..] ? CountLeading(text[1..], '0', '9') : 0;
        return minor > 0 ? text[(1 + minor)..] : text;
    }

    private static Extension? Named(string name) => name switch
    {
        "g" => General,
        "b" => BitManipulation,
        "d" => Extension.D | Extension.F,
        "s" or "u" => Always,
        _ => Array.Find(Names, entry => entry.Name == name)?.Extension,
    };

    private sealed record Spelling(string Name, Extension Extension);
}
