namespace Ccc.Conformance.Tests.Firmware;

/// <summary>Our SBI firmware on QEMU, with several harts. OpenSBI there shows that the checks are right.</summary>
[Trait("Category", "Oracle")]
public sealed class SbiOnQemuTests
{
    private const string OpenSbi = "/usr/lib/riscv64-linux-gnu/opensbi/generic/fw_dynamic.bin";

    /// <summary>These rest on the specification alone, since Debian 12's OpenSBI 1.1 does otherwise.</summary>
    private static readonly string[] BeyondOpenSbi =
    [
        // It implements SBI 1.0, which has no debug console.
        "the_version_is_2_0",
        "debug_console_writes",
        "debug_console_reads_what_is_waiting_and_fits",
        "debug_console_refuses_wild_buffers_and_moves_nothing",

        // It does not refuse these.
        "a_mask_with_a_missing_hart_is_invalid_and_reaches_none",
        "a_fence_of_a_range_that_wraps_is_an_invalid_address",
        "a_hart_cannot_start_outside_ram_or_at_an_odd_address",

        // It always returns 0.
        "legacy_clear_ipi_says_that_one_was_pending",
    ];

    [SkippableTheory]
    [InlineData(32, 8, "")]
    [InlineData(64, 8, "")]
    [InlineData(32, 3, ",sstc=false")]
    [InlineData(64, 3, ",sstc=false")]
    [InlineData(64, 2, ",h=true")]
    [InlineData(64, 2, ",priv_spec=v1.10.0")]
    public void Every_check_passes(int xlen, int harts, string processor)
    {
        var qemu = new Qemu(xlen) { Bios = Sbi.Firmware(xlen), Processor = processor };

        var result = qemu.Run(Sbi.Check(xlen), "-smp", $"{harts}");

        Sbi.Lines(result.Output).Should().Equal(Sbi.PassingReport(harts));
        result.ExitCode.Should().Be(0);
    }

    [SkippableTheory]
    [MemberData(nameof(SbiTests.Endings), MemberType = typeof(SbiTests))]
    public void A_reset_call_halts_or_boots_again(int xlen, string call, int boots, int exitCode)
    {
        var result = new Qemu(xlen) { Bios = Sbi.Firmware(xlen) }.Run(Sbi.Check(xlen), "-smp", "2", "-append", call);

        Sbi.Lines(result.Output).Should().Equal(Enumerable.Repeat("booted", boots));
        result.ExitCode.Should().Be(exitCode);
    }

    [SkippableFact]
    public void OpenSBI_passes_the_same_checks()
    {
        var qemu = new Qemu(64) { Bios = OpenSbi };
        Tool.Need(File.Exists(OpenSbi), "Needs OpenSBI: apt-get install opensbi");

        // With -icount the harts take turns, so the run does not depend on the host.
        var result = qemu.Run(Sbi.Check(64), "-smp", "2", "-icount", "shift=7,sleep=off");

        var expected = Sbi.PassingReport(harts: 2).Except(BeyondOpenSbi.Select(name => $"ok {name}"));
        Sbi.Lines(result.Output).Should().Contain(expected);
    }
}
