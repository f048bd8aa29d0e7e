using Ccc.Testing;
using NUnit.Framework;

public class GoldenTests
{
    private static readonly GoldenSuite Suite = new("golden");

    public static IEnumerable<string> Scripts => Suite.Scripts;

    [TestCaseSource(nameof(Scripts))]
    public void Matches(string script) => Suite.Check(script, Assert.Ignore);
}
