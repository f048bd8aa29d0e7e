using CsCheck;
using Xunit.Sdk;

namespace Ccc.Testing.Tests;

public class SeededTests
{
    [Fact]
    public void A_failure_shows_the_shortest_value_whole_and_what_it_threw()
    {
        var text = new string('x', 500);
        byte[][] values = [[], [0xFF, (byte)'\e', (byte)'a'], [1, 2, 3, 4, 5, 6]];
        var source = Seeded.OneOf(values).Select(bytes => (bytes, new[] { text }));

        source.Invoking(_ => source.Always(pair => pair.bytes.Length == 0 || pair.bytes[9] == 0, count: 30))
            .Should().Throw<XunitException>()
            .WithMessage($"""* of 30 values break it. The shortest is ("\xff\ea", ["{text}"])*IndexOutOfRange*""");
    }
}
