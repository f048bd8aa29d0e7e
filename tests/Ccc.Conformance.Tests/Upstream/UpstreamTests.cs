namespace Ccc.Conformance.Tests.Upstream;

/// <summary>Runs upstream's riscv-tests, when they are there.</summary>
public class UpstreamTests
{
    private const string None = "(none)";

    public static TheoryData<string, string> Cases
    {
        get
        {
            var cases = new TheoryData<string, string>();
            foreach (var name in UpstreamFolder.Chosen.Tests())
            {
                Array.ForEach(Guest.Engines, engine => cases.Add(name, engine));
            }

            return cases.Count > 0 ? cases : new() { { None, None } };
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void Passes(string test, string engine)
    {
        Assert.False(
            test == None && UpstreamFolder.Named is not null,
            $"{UpstreamFolder.Variable} names {UpstreamFolder.Chosen.Root}, which holds no test binaries.");
        Skip.If(
            test == None,
            "Upstream's riscv-tests are not here. To add them, run scripts/vendor-riscv-tests.sh DIR on a folder of "
            + $"built binaries, or set {UpstreamFolder.Variable} to that folder.");

        Guest.Test(Path.Combine(UpstreamFolder.Chosen.Root, test), engine).ShouldPass();
    }

    [Fact]
    public void Vendored_binaries_match_their_manifest()
    {
        var folder = UpstreamFolder.Chosen;

        // A plain build has no manifest, and neither has an ELF that someone has dropped in to try.
        var faults = File.Exists(Path.Combine(folder.Root, UpstreamFolder.Manifest)) ? folder.Faults() : [];

        faults.Should().BeEmpty("scripts/vendor-riscv-tests.sh wrote {0}", folder.Root);
    }
}
