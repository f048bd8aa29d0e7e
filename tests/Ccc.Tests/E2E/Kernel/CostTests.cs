using Ccc.Emulator;

namespace Ccc.E2E.Tests.Kernel;

/// <summary>What the kernel costs, counted in instructions, which are the same on every host.</summary>
public class CostTests
{
    [Theory]
    [InlineData(4)]
    [InlineData(128)]
    [InlineData(2048)]
    public void Boot_is_short_silent_and_writes_nothing_whatever_the_memory(int memoryMiB)
    {
        var disk = new WatchedDisk(Unix.FreshDisk());
        using var session = Unix.Boot(disk, new MachineOptions { MemoryMiB = memoryMiB });

        session.WaitForPrompt();

        session.Output.Should().Be("$ ");
        session.Instructions.Should().BeLessThan(500_000);
        disk.Writes.Should().BeEmpty();
    }

    [Fact]
    public void The_kernel_needs_nothing_beyond_RV32IMA()
    {
        using var session = Unix.Boot(Unix.FreshDisk(), new MachineOptions { Isa = "rv32ima" });

        session.Run("sleep 1; echo awake | cat").Should().Be("awake\n");
    }

    [Theory]
    [InlineData(":")]
    [InlineData("seq 5000 | wc -l > /tmp/a; sleep 1")]
    [InlineData("sleep 100 & sleep 0.1; kill $!; wait")]
    [InlineData("sleep 100 & sleep 0.1; kill -STOP $!")]
    public void No_timer_is_set_at_the_prompt(string command)
    {
        using var session = Unix.Boot(Unix.FreshDisk());

        session.Run(command);

        session.Machine.IsStuck.Should().BeTrue();
    }

    [Fact]
    public void A_sleep_costs_the_same_however_long_it_is()
    {
        CostOf("sleep 25").Should().BeCloseTo(CostOf("sleep 01"), 2000);
    }

    [Theory]
    [InlineData("head -c {0} /dev/zero | cat > /tmp/a; cat /tmp/a | wc -c; rm /tmp/a", 30_000)]
    [InlineData("cd /tmp; for i in $(seq {0}); do : > $i; done; ls | wc -l; rm *", 60)]
    [InlineData("for i in $(seq {0}); do /bin/echo; done | wc -l", 3)]
    public void Ten_times_the_work_costs_about_ten_times_the_instructions(string command, int size)
    {
        ShouldScale(command, size);
    }

    [Fact]
    public void A_line_longer_than_the_consoles_buffer_arrives_whole_even_when_typed_ahead()
    {
        using var session = Unix.Boot(Unix.FreshDisk());
        session.Enter("stty -echo; sleep 1; wc -c");

        session.Type(new string('x', 5_000) + "\n\x04");

        session.WaitFor("5001");
    }

    [SkippableTheory]
    [InlineData("head -c {0} /dev/zero | cat > /tmp/a; cat /tmp/a | cat | wc -c", 1 << 20)]
    [InlineData("cd /tmp; for i in $(seq {0}); do : > $i; done; ls | wc -l", 1000)]
    [InlineData("/bin/echo $(seq {0}) | wc -w", 2200)]
    [Trait("Category", "Oracle")]
    public void So_it_does_at_full_size_on_a_larger_disk(string command, int size)
    {
        using var tools = new E2fsprogs();
        var disk = tools.Format("-t ext3 -b 4096 -N 11000", "32M");

        ShouldScale(command, size, disk.Clone);
    }

    private static void ShouldScale(string command, int size, Func<Medium>? disk = null)
    {
        long Cost(int count) =>
            CostOf(command.Replace("{0}", $"{count}", StringComparison.Ordinal), $"{count}\n", disk?.Invoke());

        Cost(10 * size).Should().BeLessThan(13 * Cost(size));
    }

    /// <summary>Leaves out the boot, the typing and the first loading of the utilities.</summary>
    private static long CostOf(string command, string expected = "", Medium? disk = null)
    {
        using var session = Unix.Boot(disk ?? Unix.FreshDisk());
        session.Run($"ls; work() {{ {command}; }}");
        var before = session.Instructions;
        session.Run("work").Should().Be(expected);
        return session.Instructions - before;
    }
}
