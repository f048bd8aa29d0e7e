namespace Ccc.Emulator.Isa;

/// <summary>
/// The table of extensions, in the order of an ISA string. It gives <c>--isa</c> its names, misa its letters, the
/// device tree its string and the tests their -march. scripts/build-conformance.sh reads the rows, so each is one line.
/// </summary>
internal sealed record Extension(
    string Name, string Implies, Extension? PartOf, int Xlen, bool IsHints, bool InToolchain, int Index)
{
    public static readonly List<Extension> All = [];

    // A row that no code names is a promise that this machine keeps with or without it, such as Zicclsm's.
    public static readonly Extension I = Row("i", inToolchain: true);
    public static readonly Extension M = Row("m", inToolchain: true);
    public static readonly Extension A = Row("a", inToolchain: true);
    public static readonly Extension F = Row("f", inToolchain: true);
    public static readonly Extension D = Row("d", implies: "f", inToolchain: true);
    public static readonly Extension C = Row("c", inToolchain: true);
    public static readonly Extension Zic64b = Row("zic64b");
    public static readonly Extension Zicbom = Row("zicbom", inToolchain: true);
    public static readonly Extension Zicbop = Row("zicbop", isHints: true, inToolchain: true);
    public static readonly Extension Zicboz = Row("zicboz", inToolchain: true);
    public static readonly Extension Ziccamoa = Row("ziccamoa");
    public static readonly Extension Ziccif = Row("ziccif");
    public static readonly Extension Zicclsm = Row("zicclsm");
    public static readonly Extension Ziccrse = Row("ziccrse");
    public static readonly Extension Zicntr = Row("zicntr");
    public static readonly Extension Zicond = Row("zicond");
    public static readonly Extension Zicsr = Row("zicsr", inToolchain: true);
    public static readonly Extension Zifencei = Row("zifencei", inToolchain: true);
    public static readonly Extension Zihintntl = Row("zihintntl", isHints: true);
    public static readonly Extension Zihintpause = Row("zihintpause", isHints: true, inToolchain: true);
    public static readonly Extension Zihpm = Row("zihpm");
    public static readonly Extension Zimop = Row("zimop");
    public static readonly Extension Zmmul = Row("zmmul", partOf: M);
    public static readonly Extension Za128rs = Row("za128rs");
    public static readonly Extension Za64rs = Row("za64rs");
    public static readonly Extension Zaamo = Row("zaamo", partOf: A);
    public static readonly Extension Zalrsc = Row("zalrsc", partOf: A);
    public static readonly Extension Zawrs = Row("zawrs", inToolchain: true);
    public static readonly Extension Zfa = Row("zfa", implies: "f");
    public static readonly Extension Zfh = Row("zfh", implies: "zfhmin", inToolchain: true);
    public static readonly Extension Zfhmin = Row("zfhmin", implies: "f", inToolchain: true);
    public static readonly Extension Zca = Row("zca", partOf: C);
    public static readonly Extension Zcb = Row("zcb", implies: "zca");
    public static readonly Extension Zcd = Row("zcd", implies: "zca d", partOf: C);
    public static readonly Extension Zcf = Row("zcf", implies: "zca f", partOf: C, xlen: 32);
    public static readonly Extension Zcmop = Row("zcmop", implies: "zca");
    public static readonly Extension Zba = Row("zba", inToolchain: true);
    public static readonly Extension Zbb = Row("zbb", inToolchain: true);
    public static readonly Extension Zbc = Row("zbc", inToolchain: true);
    public static readonly Extension Zbkb = Row("zbkb", inToolchain: true);
    public static readonly Extension Zbkc = Row("zbkc", partOf: Zbc);
    public static readonly Extension Zbkx = Row("zbkx", inToolchain: true);
    public static readonly Extension Zbs = Row("zbs", inToolchain: true);
    public static readonly Extension Zkt = Row("zkt");
    public static readonly Extension Ssccptr = Row("ssccptr");
    public static readonly Extension Sscounterenw = Row("sscounterenw");
    public static readonly Extension Sstc = Row("sstc");
    public static readonly Extension Sstvala = Row("sstvala");
    public static readonly Extension Sstvecd = Row("sstvecd");
    public static readonly Extension Ssu64xl = Row("ssu64xl", xlen: 64);
    public static readonly Extension Sv48 = Row("sv48", xlen: 64);
    public static readonly Extension Sv57 = Row("sv57", implies: "sv48", xlen: 64);
    public static readonly Extension Svade = Row("svade");
    public static readonly Extension Svbare = Row("svbare");
    public static readonly Extension Svinval = Row("svinval");
    public static readonly Extension Svnapot = Row("svnapot", xlen: 64);
    public static readonly Extension Svpbmt = Row("svpbmt", xlen: 64);

    /// <summary>The extension that people know it by: M for Zmmul, and itself for most.</summary>
    public Extension Whole => PartOf ?? this;

    /// <summary>What a name in an ISA string stands for, or null if there is no such name.</summary>
    public static List<Extension>? Named(string name) => name switch
    {
        "g" => AllNamed("i m a f d"),
        "b" => AllNamed("zba zbb zbs"),
        "s" or "u" or "sv32" or "sv39" or "ss1p11" or "ss1p12" => [],
        _ => All.Find(row => row.Name == name) is { } found ? [found, .. AllNamed(found.Implies)] : null,
    };

    public bool ExistsAt(int xlen) => Xlen == 0 || Xlen == xlen;

    public override string ToString() => char.ToUpperInvariant(Name[0]) + Name[1..];

    /// <param name="implies">The names that come with it, with spaces between.</param>
    /// <param name="partOf">An extension that has all of its instructions, and does not announce it.</param>
    /// <param name="xlen">The only register width that has it, or 0 when both do.</param>
    /// <param name="isHints">Whether it only gives names to instructions that do nothing anyway.</param>
    /// <param name="inToolchain">Whether GCC 12 and binutils 2.40, which build the suites, are given the name.</param>
    private static Extension Row(
        string name, string implies = "", Extension? partOf = null, int xlen = 0, bool isHints = false,
        bool inToolchain = false)
    {
        All.Add(new Extension(name, implies, partOf, xlen, isHints, inToolchain, Index: All.Count));
        return All[^1];
    }

    private static List<Extension> AllNamed(string names)
    {
        List<Extension> all = [];
        foreach (var name in names.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            all.AddRange(Named(name)!);
        }

        return all;
    }
}
