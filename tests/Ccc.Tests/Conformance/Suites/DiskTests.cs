namespace Ccc.Conformance.Tests.Suites;

/// <summary>Runs Programs/disk.S, which needs what <c>ccc test</c> does not give an ELF: a disk.</summary>
public class DiskTests
{
    private const int DiskSize = 4 * 4096;

    [Theory]
    [InlineData(32, nameof(EngineKind.Interpreter), 0)]
    [InlineData(32, nameof(EngineKind.Jit), 0)]
    [InlineData(32, Guest.Profiled, 200_000)]
    [InlineData(64, nameof(EngineKind.Interpreter), 1000)]
    [InlineData(64, nameof(EngineKind.Jit), 1000)]
    public void Code_that_the_disk_overwrites_runs_as_it_now_is(int xlen, string engine, int latency)
    {
        var options = Guest.Options(Guest.Program("disk", xlen));
        var disk = new MemoryMedium(new byte[DiskSize]);

        Guest.Run(options with { Disk = disk, DiskLatency = latency }, engine).ShouldPass();
    }
}
