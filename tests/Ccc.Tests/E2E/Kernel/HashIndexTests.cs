namespace Ccc.E2E.Tests.Kernel;

/// <summary>The kernel updates no hash tree, so it must drop the flag for one, or Linux would lose names.</summary>
public class HashIndexTests
{
    private const uint IndexFlag = 0x1000;

    [Theory]
    [InlineData(": > /home/new")]
    [InlineData("mkdir /home/new")]
    [InlineData("ln -s old /home/new")]
    [InlineData("ln /etc/motd /home/new")]
    [InlineData("mv /etc/motd /home/new")]
    public void A_folder_that_gains_a_name_is_no_longer_marked_as_indexed(string command)
    {
        var disk = Unix.FreshDisk();
        var files = Unix.Open(disk);
        files.Get("/home").Flags = IndexFlag;
        files.Commit();
        Unix.Open(disk).Get("/home").Flags.Should().Be(IndexFlag);
        using var session = Unix.Boot(disk, Unix.Brief);

        session.Run($"{command}; sync").Should().BeEmpty();

        Unix.Open(disk).Get("/home").Flags.Should().Be(0);
    }
}
