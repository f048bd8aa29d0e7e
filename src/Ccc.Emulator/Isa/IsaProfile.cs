using static Ccc.Emulator.Isa.Extension;

namespace Ccc.Emulator.Isa;

/// <summary>
/// A register width and a set of extensions. A hart <see cref="Has"/> those that it announces, with their CSRs and
/// their rules. It may also accept just the instructions of others, because its program was built for them.
/// </summary>
internal sealed class IsaProfile
{
    private readonly List<Extension> _named;
    private readonly bool[] _has;
    private readonly bool[] _accepts;

    public IsaProfile(int xlen, List<Extension> extensions, List<Extension>? unannounced = null)
    {
        Xlen = xlen;
        _named = extensions;
        _has = WithParts(extensions);
        _accepts = unannounced is null ? _has : WithParts([.. extensions, .. unannounced]);
        foreach (var extension in extensions)
        {
            Letters |= extension.Name is [var letter] ? 1u << (letter - 'a') : 0;
        }

        PcAlignmentMask = Has(Zca) ? 1u : 3u;
    }

    public int Xlen { get; }

    /// <summary>The single-letter extensions, as misa shows them.</summary>
    public uint Letters { get; }

    public ulong AddressMask => ulong.MaxValue >> (64 - Xlen);

    /// <summary>The bits that are clear in the address of every instruction.</summary>
    public ulong PcAlignmentMask { get; }

    /// <summary>The bits of a virtual address in the largest mode of satp, as in the 39 of Sv39.</summary>
    public int VirtualBits => Xlen == 32 ? 32 : Has(Sv57) ? 57 : Has(Sv48) ? 48 : 39;

    /// <summary>What a hart has when no ISA is asked for. Stored goldens rest on it, so it never grows.</summary>
    public static IsaProfile Default(int xlen) =>
        new(xlen, [I, M, A, F, D, C, Zicntr, Zicond, Zicsr, Zifencei, Zba, Zbb, Zbc, Zbs, Sstc]);

    /// <summary>
    /// Everything supported, as QEMU's <c>-cpu max</c>. That leaves out Svade, which only takes something away.
    /// </summary>
    public static IsaProfile Full(int xlen) => new(xlen, All.FindAll(row => row.ExistsAt(xlen) && row != Svade));

    /// <exception cref="FormatException">The text is no ISA string, or names an extension that we lack.</exception>
    public static IsaProfile Parse(string text)
    {
        var (xlen, names) = IsaString.Split(text)
            ?? throw new FormatException($"\"{text}\" is not an ISA string such as rv32ima, rv64gc_zba or rva22u64");

        // The privileged architecture needs Zicsr. The other two were part of I when most ISA strings were written.
        List<Extension> extensions = [I, Zicsr, Zifencei, Zicntr];
        foreach (var name in names)
        {
            extensions.AddRange(Named(name)
                ?? throw new FormatException($"\"{text}\" names the unsupported extension \"{name}\"{Family(name)}"));
        }

        if (extensions.Find(extension => !extension.ExistsAt(xlen)) is { } misfit)
        {
            throw new FormatException($"\"{text}\" names \"{misfit.Name}\", which only RV{misfit.Xlen} has");
        }

        // A and C are there once all their parts are. Those of C depend on the floats that the hart has.
        var isa = new IsaProfile(xlen, extensions);
        var lacksFloatPart = (isa.Has(D) && !isa.Has(Zcd)) || (isa.Has(F) && !isa.Has(Zcf) && xlen == 32);
        extensions.AddRange(isa.Has(Zaamo) && isa.Has(Zalrsc) ? [A] : []);
        extensions.AddRange(isa.Has(Zca) && !lacksFloatPart ? [C] : []);
        return new IsaProfile(xlen, extensions);
    }

    /// <summary>
    /// The same hart, which also accepts the instructions that a program was built for. Names that we lack are left
    /// out: the program may never come to their instructions, and <see cref="Requirement"/> tells if it does.
    /// </summary>
    /// <param name="architectures">The ISA strings from the attributes of its ELF files.</param>
    public IsaProfile Accepting(params ReadOnlySpan<string?> architectures)
    {
        List<Extension> extensions = [];
        foreach (var text in architectures)
        {
            foreach (var name in IsaString.Split(text ?? "")?.Names ?? [])
            {
                extensions.AddRange(Named(name) ?? []);
            }
        }

        // Hints run anyway, and a trace goes on showing them as the instructions that they are encoded as.
        return new IsaProfile(Xlen, _named, extensions.FindAll(extension => !extension.IsHints));
    }

    public bool Has(Extension extension) => _has[extension.Index];

    public bool Accepts(Extension extension) => _accepts[extension.Index];

    public bool DecodesLike(IsaProfile other) => Xlen == other.Xlen && _accepts.AsSpan().SequenceEqual(other._accepts);

    /// <summary>The ISA string that the hart announces.</summary>
    public override string ToString() => (Xlen == 32 ? "rv32" : "rv64") + string.Concat(
        All.FindAll(row => _named.Exists(named => named.Index == row.Index))
            .ConvertAll(row => row.Name.Length > 1 ? "_" + row.Name : row.Name));

    private static string Family(string name) => name switch
    {
        "v" or ['z', 'v', ..] => " (vector)",
        "h" or ['s', 'h', ..] => " (hypervisor)",
        _ => "",
    };

    private static bool[] WithParts(List<Extension> extensions)
    {
        var set = new bool[All.Count];
        foreach (var extension in extensions)
        {
            set[extension.Index] = true;
        }

        foreach (var extension in All)
        {
            set[extension.Index] |= set[extension.Whole.Index];
        }

        return set;
    }
}
