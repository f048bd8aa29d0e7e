namespace Ccc.Testing.Suites;

internal enum TestKind
{
    Script,
    Elf,

    /// <summary>A golden with no script, which can only fail.</summary>
    Orphan,
}

/// <summary>One file that is a test.</summary>
internal sealed record TestCase(string Path, TestKind Kind)
{
    public TestResult Run(TestOptions options) => Kind switch
    {
        TestKind.Script => ScriptTest.Run(Path, options),
        TestKind.Elf => IsaTest.Run(Path, options),
        _ => ScriptTest.Orphan(Path),
    };
}
