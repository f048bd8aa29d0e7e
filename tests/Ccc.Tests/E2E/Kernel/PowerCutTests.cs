using System.Text.RegularExpressions;
using Ccc.Emulator;

namespace Ccc.E2E.Tests.Kernel;

/// <summary>The power is cut after every single disk write.</summary>
public partial class PowerCutTests
{
    [Fact]
    public void The_next_boot_finds_a_clean_disk_with_everything_that_was_synced()
    {
        foreach (var cut in Workload.Cuts(Unix.FreshDisk()))
        {
            Unix.Recover(cut.Disk);

            Unix.ProblemsOf(cut.Disk).Should().BeEmpty(cut.Description);
            cut.CheckFilesOn(cut.Disk);
        }
    }

    [Fact]
    public void Recovery_can_itself_be_cut_short()
    {
        var cut = Workload.Cuts(Unix.FreshDisk()).Last(cut => Unix.Open(cut.Disk).ReplayedTransactions > 0);
        var recovery = new WatchedDisk(cut.Disk.Clone());
        Unix.Recover(recovery);
        recovery.Writes.Should().NotBeEmpty();

        foreach (var disk in recovery.StatesFrom(cut.Disk))
        {
            Unix.Recover(disk);

            Unix.ProblemsOf(disk).Should().BeEmpty();
            Unix.TreeOf(disk, "/tmp").Should().Equal(cut.After);
        }
    }

    [Fact]
    public void Sync_makes_a_file_safe_while_the_system_is_still_busy()
    {
        var disk = Unix.FreshDisk();
        using var session = Unix.Boot(disk);

        session.Enter("cd /tmp; echo one > synced; sync; echo two > unsynced; echo $((6 * 7)); while :; do :; done");
        session.WaitFor("42");

        Unix.TreeOf(disk, "/tmp").Should().Equal(new Dictionary<string, string> { ["synced"] = "one\n" });
    }

    [Fact]
    public void A_block_that_looks_like_a_journal_record_is_replayed_intact()
    {
        var start = Unix.FreshDisk();
        var disk = new WatchedDisk(start.Clone());
        using var session = Unix.Boot(disk);

        // Data goes through the journal when its transaction has also freed a block.
        session.Run(@"rm /etc/motd; printf '\300\073\071\230' > /tmp/magic");
        var cut = disk.StatesFrom(start).First(state => Unix.Open(state).ReplayedTransactions > 0);
        Unix.Recover(cut);

        Unix.Open(cut).ReadFile("/tmp/magic").Should().Equal(0xC0, 0x3B, 0x39, 0x98);
    }

    [SkippableFact]
    [Trait("Category", "Oracle")]
    public void E2fsck_finds_the_disk_clean_after_the_next_boot()
    {
        using var tools = new E2fsprogs();
        foreach (var cut in Workload.Cuts(Unix.FreshDisk()))
        {
            Unix.Recover(cut.Disk);

            tools.ShouldBeClean(cut.Disk, cut.Description);
        }
    }

    [SkippableFact]
    [Trait("Category", "Oracle")]
    public void E2fsck_replays_our_journal_and_has_nothing_else_to_mend()
    {
        using var tools = new E2fsprogs();
        var replays = 0;
        foreach (var cut in Workload.Cuts(Unix.FreshDisk()))
        {
            var (repaired, remarks) = tools.Repair(cut.Disk);

            replays += remarks.RemoveAll(line => line.EndsWith("recovering journal", StringComparison.Ordinal));
            remarks.Where(line => !Routine().IsMatch(line)).Should().BeEmpty(cut.Description);
            cut.CheckFilesOn(repaired);
        }

        replays.Should().BePositive();
    }

    // A small machine has small transactions, so this file takes several to write, to truncate and to delete.
    [SkippableTheory]
    [Trait("Category", "Oracle")]
    [InlineData("-t ext3 -b 4096", "rm /tmp/a")]
    [InlineData("-t ext3 -b 1024", ": > /tmp/a")]
    public void Work_that_spans_transactions_is_finished_by_the_next_boot(string format, string command)
    {
        using var tools = new E2fsprogs();
        var start = tools.Format(format);
        using (var setup = Unix.Boot(start))
        {
            setup.Run("misbehave scatter > /tmp/a");
        }

        var disk = new WatchedDisk(start.Clone());
        using var session = Unix.Boot(disk, new MachineOptions { MemoryMiB = 4 });
        session.Run(command).Should().BeEmpty();

        foreach (var state in disk.StatesFrom(start))
        {
            Unix.Recover(state);

            tools.ShouldBeClean(state);
        }
    }

    /// <summary>What e2fsck says that is not a repair.</summary>
    [GeneratedRegex("^Clearing orphaned inode|^Backing up journal inode|FILE SYSTEM WAS MODIFIED")]
    private static partial Regex Routine();
}
