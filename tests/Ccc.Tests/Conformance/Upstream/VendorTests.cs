using Ccc.Conformance.Tests.Suites;

namespace Ccc.Conformance.Tests.Upstream;

/// <summary>Tries the vendoring script in a scratch checkout, with one of our ELFs under upstream's names.</summary>
public sealed class VendorTests : IDisposable
{
    private const string Script = "scripts/vendor-riscv-tests.sh";

    private static readonly byte[] Elf = File.ReadAllBytes(Suite.Named("rv32uzbc-v-carryless").Elf);

    private readonly TempFolder _temp = new();
    private readonly UpstreamFolder _vendored;

    public VendorTests()
    {
        _vendored = new UpstreamFolder(_temp.PathOf("checkout/conformance/riscv-tests"));
        _temp.Write($"checkout/{Script}", File.ReadAllText(Repository.PathOf(Script)));
        _temp.Write("up stream/LICENSE", "Their terms.\n");
        _temp.Write("up stream/isa/rv32ui-p-add.dump", "A listing.\n");
        foreach (var name in new[] { "rv32ui-p-add", "rv64uzba-v-add_uw", "rv64uv-p-vadd", "hypervisor-p-stage" })
        {
            _temp.Write($"up stream/isa/{name}", Elf);
        }
    }

    public void Dispose() => _temp.Dispose();

    [Fact]
    public void A_build_gives_its_supported_suites_and_any_other_ELF()
    {
        _temp.Write("up stream/isa/mine.elf", Elf);
        _temp.Write("up stream/isa/rv32um-p-empty", "");

        new UpstreamFolder(_temp.PathOf("up stream")).Tests()
            .Should().Equal("mine.elf", "rv32ui-p-add", "rv32um-p-empty", "rv64uzba-v-add_uw");
    }

    [SkippableTheory]
    [InlineData("up stream")]
    [InlineData("up stream/isa/")]
    public void The_script_copies_the_supported_suites_with_their_licence_and_a_manifest(string source)
    {
        _temp.Write("checkout/conformance/riscv-tests/rv32ui-p-stale", Elf);

        Vendor(source).ExitCode.Should().Be(0);

        _vendored.Tests().Should().Equal("rv32ui-p-add", "rv64uzba-v-add_uw");
        _vendored.Faults().Should().BeEmpty();
        File.ReadAllText(Path.Combine(_vendored.Root, "LICENSE")).Should().Be("Their terms.\n");
    }

    [SkippableFact]
    public void The_manifest_shows_a_binary_that_was_changed_removed_or_added()
    {
        Vendor("up stream");

        File.AppendAllText(Path.Combine(_vendored.Root, "rv32ui-p-add"), "!");
        File.Move(Path.Combine(_vendored.Root, "rv64uzba-v-add_uw"), Path.Combine(_vendored.Root, "rv64ui-p-new"));

        _vendored.Faults().Should().BeEquivalentTo(
            "rv32ui-p-add has changed", "rv64uzba-v-add_uw is missing", "rv64ui-p-new is not in SHA256SUMS");
    }

    [SkippableFact]
    public void Without_a_licence_file_the_script_says_so_and_names_the_licence()
    {
        File.Delete(_temp.PathOf("up stream/LICENSE"));

        Vendor("up stream").Error.Should().Contain("no LICENSE");

        File.ReadAllText(Path.Combine(_vendored.Root, "LICENSE")).Should().Contain("BSD-3-Clause");
    }

    [SkippableTheory]
    [InlineData("nowhere", "nowhere is not a folder")]
    [InlineData("checkout/scripts", "holds no riscv-tests binaries")]
    [InlineData("damaged", "rv32ui-p-sub is not an ELF file")]
    public void A_bad_source_is_refused_and_what_was_vendored_stays(string source, string cause)
    {
        _temp.Write("damaged/rv32ui-p-sub", "version https://git-lfs.github.com/spec/v1\n");
        Vendor("up stream");

        var result = Vendor(source);

        result.ExitCode.Should().Be(1);
        result.Error.Should().Contain(cause);
        _vendored.Tests().Should().HaveCount(2);
        _vendored.Faults().Should().BeEmpty();
    }

    private ToolResult Vendor(string source)
    {
        Skip.If(OperatingSystem.IsWindows(), "The script needs a Unix shell.");
        var bash = Tool.Require("bash", "bash") with { WorkingDirectory = _temp.Root };
        return bash.Run($"checkout/{Script}", source);
    }
}
