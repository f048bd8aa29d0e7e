using Ccc.Testing;
using Xunit;

public class GoldenTests
{
    private static readonly GoldenSuite Suite = new("golden");

    public static TheoryData<string> Scripts => new(Suite.Scripts);

    [Theory, MemberData(nameof(Scripts))]
    public void Matches(string script) => Suite.Check(script, Assert.Skip);
}
