using System.Text.RegularExpressions;

namespace Ccc.Emulator.Isa;

/// <summary>A register width and a set of extensions.</summary>
internal sealed record IsaProfile(int Xlen, Extension Extensions)
{
    // The privileged architecture needs Zicsr, and the other two were part of I when most ISA strings were written.
    private const Extension Always = Extension.I | Extension.Zicsr | Extension.Zifencei | Extension.Zicntr;
    private const Extension General = Always | Extension.M | Extension.A | Extension.F | Extension.D;
    private const Extension BitManipulation = Extension.Zba | Extension.Zbb | Extension.Zbs;
    private const string Version = @"(?:\d+(?:p\d+)?)?";

    private static readonly (string Name, Extension Extension)[] Names =
    [
        ("i", Extension.I), ("m", Extension.M), ("a", Extension.A), ("f", Extension.F), ("d", Extension.D),
        ("c", Extension.C), ("zicntr", Extension.Zicntr), ("zicond", Extension.Zicond), ("zicsr", Extension.Zicsr),
        ("zifencei", Extension.Zifencei), ("zba", Extension.Zba), ("zbb", Extension.Zbb), ("zbc", Extension.Zbc),
        ("zbs", Extension.Zbs), ("sstc", Extension.Sstc),
    ];

    public ulong AddressMask => ulong.MaxValue >> (64 - Xlen);

    /// <summary>The bits that are clear in the address of every instruction.</summary>
    public ulong PcAlignmentMask => Has(Extension.C) ? 1u : 3u;

    public static IsaProfile Full(int xlen) =>
        new(xlen, General | Extension.C | BitManipulation | Extension.Zbc | Extension.Zicond | Extension.Sstc);

    /// <exception cref="FormatException">The text is no ISA string, or names an extension that we lack.</exception>
    public static IsaProfile Parse(string text)
    {
        var match = Regex.Match(
            text.Trim().ToLowerInvariant(),
            $"^rv(32|64)(?=[ig])(?:_?(?>(?<name>[zsx][a-z]{{2,}}|[a-z])){Version})+$");
        if (!match.Success)
        {
            throw new FormatException($"\"{text}\" is not an ISA string such as rv32ima or rv64gc_zba");
        }

        var extensions = Always;
        foreach (Capture name in match.Groups["name"].Captures)
        {
            extensions |= Named(name.Value)
                ?? throw new FormatException($"\"{text}\" names the unsupported extension \"{name.Value}\"");
        }

        return new IsaProfile(match.Groups[1].Value == "32" ? 32 : 64, extensions);
    }

    public bool Has(Extension extension) => (Extensions & extension) == extension;

    public override string ToString()
    {
        var present = Names.Where(entry => Has(entry.Extension)).Select(entry => entry.Name);
        return $"rv{Xlen}{string.Concat(present.Select(name => name.Length > 1 ? "_" + name : name))}";
    }

    private static Extension? Named(string name) => name switch
    {
        "g" => General,
        "b" => BitManipulation,
        "d" => Extension.D | Extension.F,
        "s" or "u" => Always,
        _ => Names.Where(entry => entry.Name == name).Select(entry => (Extension?)entry.Extension).FirstOrDefault(),
    };
}
