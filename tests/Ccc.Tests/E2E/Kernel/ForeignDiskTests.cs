using System.Text;

namespace Ccc.E2E.Tests.Kernel;

/// <summary>Disks that e2fsprogs made, with the layouts and features that our own formatter never uses.</summary>
[Trait("Category", "Oracle")]
public sealed class ForeignDiskTests
{
    [SkippableTheory]
    [InlineData("-t ext3 -b 4096")]
    [InlineData("-t ext3 -b 2048 -g 1024 -N 400")]
    [InlineData("-t ext3 -b 1024")]
    [InlineData("-t ext2 -b 1024 -I 128 -O none,filetype")]
    public void The_system_call_tests_pass_and_e2fsck_agrees(string format)
    {
        using var tools = new E2fsprogs();
        var disk = tools.Format(format);
        using var session = Unix.Boot(disk);

        SystemCallTests.ShouldAllPass(session.Run(SystemCallTests.RunEverything));
        tools.ShouldBeClean(disk);

        session.Run("rm -r /tmp/*").Should().BeEmpty();
        tools.ShouldBeClean(disk);
    }

    [SkippableTheory]
    [InlineData("-t ext3 -O extent", "extent")]
    [InlineData("-t ext3 -O meta_bg,^resize_inode", "meta_bg")]
    [InlineData("-t ext3 -O sparse_super2,huge_file,flex_bg", "sparse_super2 flex_bg huge_file")]
    [InlineData("-t ext3 -O inline_data,uninit_bg,dir_nlink", "inline_data uninit_bg dir_nlink")]
    [InlineData("-t ext3 -O metadata_csum,quota,extra_isize", "extra_isize quota metadata_csum")]
    public void Other_features_are_refused_by_name(string format, string names)
    {
        using var tools = new E2fsprogs();
        var disk = new WatchedDisk(tools.Format(format));

        DiskFaultTests.Refusal(disk).Should().Be($"kernel: cannot mount the disk: unsupported features: {names}\r\n");
        disk.Writes.Should().BeEmpty();
    }

    [SkippableFact]
    public void The_oldest_revision_mounts()
    {
        using var tools = new E2fsprogs();
        var disk = tools.Format("-t ext2 -r 0 -O none");
        using var session = Unix.Boot(disk);

        session.Run("mkdir /tmp/d; mv /etc/motd /tmp/d; ls /tmp/d").Should().Be("motd\n");
        tools.ShouldBeClean(disk);
    }

    [SkippableFact]
    public void A_hashed_directory_can_be_read_and_changed()
    {
        using var tools = new E2fsprogs();
        var plain = tools.Format("-t ext3 -b 1024");
        using (var setup = Unix.Boot(plain))
        {
            setup.Run("cd /tmp; for i in $(seq 400); do : > file-number-$i; done");
        }

        var (hashed, _) = tools.Repair(plain, "-fyD");
        using var session = Unix.Boot(hashed);

        session.Run("cd /tmp; rm file-number-1?; : > another; ls | wc -l").Should().Be("391\n");
        tools.ShouldBeClean(hashed);
    }

    [SkippableFact]
    public void Deleting_a_file_frees_its_block_of_attributes()
    {
        using var tools = new E2fsprogs();
        var value = new string('v', 500);
        var disk = tools.Debug(
            tools.Format("-t ext3 -b 1024"), $"ea_set /etc/motd user.a {value}", $"ea_set /bin/cat user.a {value}");
        using var session = Unix.Boot(disk);

        session.Run("cat /etc/motd; rm /etc/motd /bin/cat").Should().Be("hello\n");
        tools.ShouldBeClean(disk);
    }

    [SkippableFact]
    public void A_journal_of_several_transactions_is_replayed_with_its_revocations()
    {
        const int Block = 4096;
        const int First = 4000;
        using var tools = new E2fsprogs();
        string Filled(char letter) => tools.WriteHostFile($"{letter}", [.. Enumerable.Repeat((byte)letter, 3 * Block)]);
        var disk = tools.Debug(
            tools.Format("-t ext3 -b 4096"),
            "journal_open",
            $"journal_write -b {First},{First + 1},{First + 2} {Filled('a')}",
            $"journal_write -r {First + 1},{First + 2}",
            $"journal_write -b {First + 2} {Filled('b')}",
            $"journal_write -b {First + 3} -c {Filled('c')}",
            "journal_close");

        Unix.Recover(disk);

        var firstBytes = disk.ToArray().Chunk(Block).Skip(First).Take(4).Select(block => block[0]).ToArray();
        Encoding.ASCII.GetString(firstBytes).Should().Be("a\0b\0", "revoked and uncommitted blocks are skipped");
        tools.ShouldBeClean(disk);
    }
}
