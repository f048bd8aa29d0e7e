using Ccc.Emulator;
using Ccc.Testing;

namespace Ccc.E2E.Tests.Kernel;

/// <summary>Disks that fail, are damaged, or are not there: a message, never a panic, and no further harm.</summary>
public class DiskFaultTests
{
    private const string Change = "mkdir /tmp/d; echo text > /tmp/d/a; mv /etc/motd /tmp/d; rm /bin/yes";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_failed_read_is_an_error_for_that_command_only(bool virtio)
    {
        var disk = new WatchedDisk(Unix.FreshDisk());
        using var session = Unix.Boot(disk, new MachineOptions { Board = virtio ? BoardKind.Virt : BoardKind.Ccc });
        session.Run("ls /etc/motd /tmp");

        disk.FailsRead = _ => true;
        var failed = session.Run("cat /etc/motd");
        disk.FailsRead = _ => false;

        failed.Should().Be("kernel: disk error while reading\ncat: /etc/motd: Input/output error\n");
        session.Run("cat /etc/motd > /tmp/a; cat /tmp/a").Should().Be("hello from phase 3\n");
    }

    [Fact]
    public void A_failed_write_makes_the_file_system_read_only()
    {
        var disk = new WatchedDisk(Unix.FreshDisk()) { FailsWrite = _ => true };
        using var session = Unix.Boot(disk);

        session.Run("echo lost > /tmp/a; sync; echo after").Should().Match(
            "kernel: disk error while writing\nkernel: the file system is now read-only\n*after\n");
        session.Run("rm /etc/motd").Should().Be("rm: cannot remove '/etc/motd': Read-only file system\n");
        session.Run("cat /etc/motd").Should().Be("hello from phase 3\n");
    }

    [Fact]
    public void A_write_that_fails_on_the_way_to_the_prompt_still_leaves_a_prompt()
    {
        using var session = Unix.Boot(new WatchedDisk(Unix.FreshDisk()) { FailsWrite = _ => true });

        session.Enter("echo lost > /tmp/a");
        session.WaitForPrompt();

        session.Screen.TrimEnd().Should().Be("""
            $ echo lost > /tmp/a
            kernel: disk error while writing
            kernel: the file system is now read-only
            $
            """.ReplaceLineEndings("\n"));
    }

    [Theory]
    [InlineData(false, Change)]
    [InlineData(true, "echo a > /tmp/a")]
    public void Whichever_transfer_fails_the_disk_is_undamaged(bool isWrite, string command)
    {
        for (var victim = 0; ; victim++)
        {
            var medium = Unix.FreshDisk();
            var disk = new WatchedDisk(medium);
            using var session = Unix.Boot(disk, Unix.Brief);
            session.Run("ls /tmp");
            var (count, reads) = (0, disk.Reads);
            disk.FailsRead = read => !isWrite && read == reads + victim;
            disk.FailsWrite = _ => isWrite && count++ == victim;

            if (!session.Run(command).Contains("kernel: disk error", StringComparison.Ordinal))
            {
                (isWrite ? disk.Writes.Count : disk.Reads - reads).Should().Be(victim).And.BePositive();
                return;
            }

            Unix.Recover(medium);
            Unix.ProblemsOf(medium).Should().BeEmpty($"only transfer {victim} failed");
        }
    }

    [Fact]
    public void Damaged_metadata_never_panics_or_hangs_the_kernel()
    {
        // The blocks that a healthy run writes are the ones worth damaging.
        var healthy = new WatchedDisk(Unix.FreshDisk());
        using (var session = Unix.Boot(healthy))
        {
            session.Run(Change);
        }

        var keys = System.Text.Encoding.ASCII.GetBytes($"{Change}; ls /etc /tmp/d; cd /tmp/d; rm -r /tmp/d; exit\n");
        var random = new Random(1);
        var rounds = int.TryParse(Environment.GetEnvironmentVariable("CCC_DAMAGE_ROUNDS"), out var many) ? many : 10;
        for (var round = 0; round < rounds; round++)
        {
            var disk = Unix.FreshDisk();
            for (var wound = 0; wound < 4; wound++)
            {
                var (offset, bytes) = healthy.Writes[random.Next(healthy.Writes.Count)];
                var used = Enumerable.Range(0, bytes.Length).Where(index => bytes[index] != 0).ToArray();
                disk.Write(offset + (used[random.Next(used.Length)] ^ random.Next(4)), [(byte)random.Next(256)]);
            }

            using var session = Unix.Boot(disk, Unix.Brief);
            session.Machine.Send(keys);
            session.WaitForHalt();
        }
    }

    [Theory]
    [InlineData(0x7FFF_FFFFu, "a file holds a block that no file can")]
    [InlineData(2047u, "")]
    public void Deleting_a_file_whose_block_is_outside_the_disk_or_free_is_refused(uint block, string reason)
    {
        var disk = Unix.FreshDisk();
        var files = Unix.Open(disk);
        files.Get("/etc/motd").Set32(Disk.Ext2.Inode.PointersOffset, block);
        files.Commit();
        using var session = Unix.Boot(disk, Unix.Brief);

        session.Run("rm /etc/motd").Should().Contain($"kernel: the disk is damaged: {reason}");
    }

    [Fact]
    public void A_disk_with_no_journal_is_used_as_it_is()
    {
        var disk = Unix.FreshDisk();
        disk.Write(1024 + 92, [0]); // s_feature_compat
        disk.Write(1024 + 224, [0]); // s_journal_inum
        using var session = Unix.Boot(disk, Unix.Brief);

        session.Run("echo kept >/tmp/a; sync").Should().BeEmpty();

        Unix.TreeOf(disk, "/tmp").Should().Contain("a", "kept\n");
    }

    [Fact]
    public void No_disk_is_a_message() => Refusal(null).Should().Be("kernel: no disk\r\n");

    [Fact]
    public void No_virtio_disk_is_a_message() => Refusal(null, BoardKind.Virt).Should().Be("kernel: no disk\r\n");

    [Theory]
    [InlineData(1024 + 56, 0, "it holds no ext2 file system")]
    [InlineData(1024 + 24, 3, "its blocks are larger than 4 KiB")]
    [InlineData(1024 + 41, 0, "its superblock is damaged")]
    [InlineData(1024 + 5, 0x20, "it is shorter than its file system")]
    [InlineData(1024 + 96, 0xC2, "unsupported features: extent 64bit")]
    [InlineData(1024 + 101, 0x04, "unsupported features: metadata_csum")]
    [InlineData(1024 + 95, 0x80, "unsupported features: (unknown)")]
    [InlineData(1024 + 224, 0, "its journal is on another device")]
    [InlineData(1024 + 224, 2, "its journal is damaged")]
    public void A_disk_that_cannot_be_mounted_is_refused_and_not_written(int offset, byte value, string reason)
    {
        var medium = Unix.FreshDisk();
        medium.Write(offset, [value]);
        var disk = new WatchedDisk(medium);

        Refusal(disk).Should().Be($"kernel: cannot mount the disk: {reason}\r\n");
        disk.Writes.Should().BeEmpty();
    }

    internal static string Refusal(Medium? disk, BoardKind board = BoardKind.Ccc)
    {
        var kernel = BundledSystem.Program("os");
        using var session = Session.Boot(new MachineOptions { Program = kernel, Disk = disk, Board = board });
        session.WaitForHalt().Should().Be(1);
        return session.Output;
    }
}
