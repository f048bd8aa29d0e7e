using System.Threading.Tasks;
using Ccc.Testing.Xunit;
using Xunit;

public class GoldenTests
{
    [Theory, Goldens("golden")]
    public Task Matches(Golden script) => script.Verify();
}
