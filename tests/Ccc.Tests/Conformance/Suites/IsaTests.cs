namespace Ccc.Conformance.Tests.Suites;

// Each engine has a class of its own, so that they run side by side.
public class InterpreterIsaTests
{
    public static TheoryData<string> Names => [.. Suite.All.Select(suite => suite.Name)];

    public static TheoryData<string> HotNames => [.. Suite.All.Where(suite => suite.IsHot).Select(suite => suite.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Passes(string suite) => Suite.Named(suite).ShouldPassOn(nameof(EngineKind.Interpreter));

    [Theory]
    [MemberData(nameof(HotNames))]
    public void Passes_while_hot_code_moves_to_the_JIT(string suite) =>
        Guest.Run(Guest.Options(Suite.Named(suite).Elf), Guest.Profiled).ShouldPass();

    [Fact]
    public void The_manifest_lists_every_source_and_every_binary()
    {
        var sources = Path.Combine(Suite.Folder, "suites");

        Directory.GetDirectories(Suite.Folder, "prebuilt*").SelectMany(Directory.GetFiles)
            .Should().BeEquivalentTo(Suite.All.Select(suite => suite.Elf));
        Directory.GetFiles(sources, "*.S", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(sources, path).Replace('\\', '/'))
            .Should().BeEquivalentTo(Suite.All.Select(suite => suite.Source + ".S").Distinct());
    }

    [Fact]
    public void The_binaries_stay_under_5_MB() =>
        Suite.All.Sum(suite => new FileInfo(suite.Elf).Length).Should().BeLessThan(5_000_000);
}

public class JitIsaTests
{
    [Theory]
    [MemberData(nameof(InterpreterIsaTests.Names), MemberType = typeof(InterpreterIsaTests))]
    public void Passes(string suite) => Suite.Named(suite).ShouldPassOn(nameof(EngineKind.Jit));
}
