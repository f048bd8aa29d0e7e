using Ccc.Testing.Xunit;

namespace Ccc.E2E.Tests;

/// <summary>Each script under golden/ is one test case. Adding a test takes no C#.</summary>
public class GoldenTests
{
    [SkippableTheory]
    [Goldens("golden", Command = "./ccc")]
    public Task Matches(Golden script) => script.Verify();
}
