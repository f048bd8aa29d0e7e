using Ccc.Testing;

[TestClass]
public class GoldenTests
{
    private static readonly GoldenSuite Suite = new("golden");

    public static IEnumerable<string> Scripts => Suite.Scripts;

    [TestMethod, DynamicData(nameof(Scripts))]
    public void Matches(string script) => Suite.Check(script, Assert.Inconclusive);
}
