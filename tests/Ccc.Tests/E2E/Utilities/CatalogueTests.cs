using Ccc.Testing;

namespace Ccc.E2E.Tests.Utilities;

/// <summary>The table in main.c, the links in rootfs.txt and the manual pages name the same utilities.</summary>
public sealed class CatalogueTests
{
    [Fact]
    public void Every_utility_has_a_link_and_a_manual_page()
    {
        using var guest = Session.Boot();

        var names = guest.Run("utils").Split('\n', StringSplitOptions.RemoveEmptyEntries);

        names.Should().Contain("ls");
        Words(guest.Run(@"ls -l /bin | sed -n 's/.* \([^ ]*\) -> utils$/\1/p'")).Should().Equal(names);
        Words(guest.Run("man | cut -d' ' -f1")).Should().Contain(names);
    }

    [Fact]
    public void Every_manual_page_fits_on_the_screen_with_its_command_and_a_prompt()
    {
        foreach (var page in Directory.GetFiles(Repository.PathOf("src/guest/rootfs/usr/share/man")))
        {
            var lines = File.ReadAllLines(page);
            lines.Length.Should().BeLessThanOrEqualTo(22, page);
            lines.Should().OnlyContain(line => line.Length < 80, page);
        }
    }

    private static string[] Words(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries);
}
