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

    [SkippableFact]
    public void Vendored_binaries_match_their_manifest()
    {
        var folder = UpstreamFolder.Vendored;
        Skip.If(
            folder.Tests().Count == 0 && !File.Exists(Path.Combine(folder.Root, UpstreamFolder.Manifest)),
            "None of upstream's riscv-tests is vendored. To add them, run scripts/vendor-riscv-tests.sh DIR.");

        folder.Faults().Should().BeEmpty("only scripts/vendor-riscv-tests.sh should write {0}", folder.Root);
    }
}
