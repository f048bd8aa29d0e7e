using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace Ccc.Conformance.Tests.Upstream;

/// <summary>A folder of binaries from upstream's riscv-tests: a build of it, or the copy that we vendor.</summary>
internal sealed class UpstreamFolder(string root)
{
    public const string Variable = "RISCV_TESTS_DIR";
    public const string Manifest = "SHA256SUMS";

    // scripts/vendor-riscv-tests.sh copies the same suites.
    private const string Supported =
        @"^rv(32|64)(u[imafdc]|uzb[abcs]|uzbk[bcx]|uzfh|uzicond|uziccid|mi|mzicbo|si|ssvnapot)-[pv]-[^.]+(\.elf)?$";
    private const string AnySuite = "^(rv(32|64)[a-z]+|hypervisor.*)-[pv]-";

    public static UpstreamFolder Vendored { get; } = new(Repository.PathOf("conformance", "riscv-tests"));

    /// <summary>The folder that the environment names, with a relative path taken from the checkout's root.</summary>
    public static UpstreamFolder? Named { get; } = Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } path
        ? new UpstreamFolder(Repository.PathOf(path))
        : null;

    public static UpstreamFolder Chosen => Named ?? Vendored;

    /// <summary>Upstream builds its ISA tests in isa/, so the top of its tree will do as well.</summary>
    public string Root { get; } = Directory.Exists(Path.Combine(root, "isa")) ? Path.Combine(root, "isa") : root;

    /// <summary>Every ELF, but for suites that need an extension we lack. A damaged test is kept, to fail.</summary>
    public List<string> Tests() =>
        [.. Files().Where(name => Regex.IsMatch(name, Supported) || (!Regex.IsMatch(name, AnySuite) && IsElf(name)))];

    /// <summary>Each way in which the files differ from the manifest.</summary>
    public List<string> Faults()
    {
        var manifest = Path.Combine(Root, Manifest);
        var listed = (File.Exists(manifest) ? File.ReadAllLines(manifest) : [])
            .Select(line => line.Split([' ', '*'], 2, StringSplitOptions.RemoveEmptyEntries))
            .Where(fields => fields.Length == 2)
            .ToDictionary(fields => fields[1], fields => fields[0]);
        return
        [
            .. Tests().Except(listed.Keys).Select(name => $"{name} is not in {Manifest}"),
            .. listed.Keys.Except(Files()).Select(name => $"{name} is missing"),
            .. listed.Keys.Intersect(Files()).Where(name => Hash(name) != listed[name])
                .Select(name => $"{name} has changed"),
        ];
    }

    private IEnumerable<string> Files() => Directory.Exists(Root)
        ? Directory.GetFiles(Root).Select(path => Path.GetFileName(path)).Order(StringComparer.Ordinal)
        : [];

    private string Hash(string name) =>
        Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Path.Combine(Root, name))));

    private bool IsElf(string name)
    {
        using var reader = new BinaryReader(File.OpenRead(Path.Combine(Root, name)));
        return reader.ReadBytes(4).AsSpan().SequenceEqual("\u007FELF"u8);
    }
}
