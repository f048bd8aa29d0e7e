namespace Ccc.Conformance.Tests.Suites;

/// <summary>One prebuilt ELF of conformance/isa, as its manifest describes it.</summary>
/// <param name="Source">Its folder and file under suites/, as in <c>mi/csr</c>.</param>
/// <param name="Extensions">What it needs beyond IMA, as the end of an ISA string.</param>
/// <param name="Way">How a hart gets those: "" if it has them by default, "attributes", "isa" or "isa64".</param>
internal sealed record Suite(string Source, int Xlen, string Environment, string Extensions, string Way)
{
    public static string Folder { get; } = Repository.PathOf("conformance", "isa");

    public static IReadOnlyList<Suite> All { get; } =
    [
        .. from line in Lines("manifest.txt")
           let fields = line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
           let way = fields.ElementAtOrDefault(3) ?? ""
           from xlen in (int[])(way == "isa64" ? [64] : [32, 64])
           from environment in fields[1].Split(',')
           select new Suite(fields[0], xlen, environment, fields.ElementAtOrDefault(2) ?? "", way),
    ];

    /// <summary>All but the long runners. A user suite's v build has the same code as its p, and fewer rows.</summary>
    public static IEnumerable<Suite> Short =>
        All.Where(suite => !suite.IsHot && (suite.IsPaged || suite.Source[0] != 'u'));

    public string Name => $"rv{Xlen}{Source.Replace("/", $"-{Environment}-", StringComparison.Ordinal)}";

    public string Elf => Path.Combine(Folder, NeedsIsa ? "prebuilt-isa" : "prebuilt", Name + ".elf");

    public string SmallestIsa => $"rv{Xlen}ima{Extensions}";

    public bool NeedsIsa => Way is "isa" or "isa64";

    public bool IsPaged => Environment == "v";

    public bool IsHot => Source.EndsWith("/hot", StringComparison.Ordinal);

    public static Suite Named(string name) => All.Single(suite => suite.Name == name);

    public void ShouldPassOn(string engine)
    {
        if (NeedsIsa)
        {
            Guest.Run(Guest.Options(Elf) with { Isa = SmallestIsa }, engine).ShouldPass();
        }
        else
        {
            Guest.Test(Elf, engine).ShouldPass();
        }
    }

    /// <summary>The lines of a list in conformance/isa, without comments and blanks.</summary>
    public static IEnumerable<string> Lines(string file) =>
        File.ReadLines(Path.Combine(Folder, file)).Where(line => line.Length > 0 && line[0] != '#');
}
