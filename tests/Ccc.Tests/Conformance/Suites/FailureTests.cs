using Ccc.Testing.Suites;

namespace Ccc.Conformance.Tests.Suites;

/// <summary>Proof that the suites can fail, and that a failure says what went wrong.</summary>
public class FailureTests
{
    [Theory]
    [InlineData(32, nameof(EngineKind.Interpreter))]
    [InlineData(64, nameof(EngineKind.Jit))]
    public void A_failing_ELF_fails_with_its_first_failing_case(int xlen, string engine)
    {
        var result = Guest.Test(Guest.Program("failing", xlen), engine);

        result.Outcome.Should().Be(Outcome.Failed);
        result.Message.Should().Contain("case 2 failed").And.Contain("gets a wrong value");
    }

    [Fact]
    public void Each_kind_of_failure_prints_a_line_and_the_later_cases_still_run()
    {
        var ending = Guest.Run(Guest.Options(Guest.Program("failing", 32)));

        ending.Output.Should().Match("""
            case 2 "gets a wrong value": line 11 got 0x29 and wanted 0x2a
            case 3 "traps": unexpected trap with cause 0x5 at 0x8000???? and tval 0x8
            case 4 "does not trap": line 17 should have trapped or been skipped
            case 5 "traps for another reason": line 20 got 0x3 and wanted 0x2
            case 6 "traps in S-mode": unexpected trap with cause 0x5 at 0x8000???? and tval 0x10

            """);
    }

    [Theory]
    [InlineData(0x0C05_72D7, "the vector extension (V)")] // vsetvli t0, a0, e8, m1, ta, ma
    [InlineData(0x2200_0073, "the hypervisor extension (H)")] // hfence.vvma
    [InlineData(0x04A5_7553, "Zfh (it is fadd.h)")]
    public void A_failure_names_the_extension_of_an_instruction_that_the_guest_trapped_on(uint raw, string need)
    {
        using var folder = new TempFolder();
        var elf = File.ReadAllBytes(Suite.Named("rv64uzihint-v-hints").Elf);
        var at = elf.AsSpan().IndexOf(BitConverter.GetBytes(Encode.Bare("pause")));
        BitConverter.GetBytes(raw).CopyTo(elf, at);

        var result = Guest.Test(folder.Write("test.elf", elf), nameof(EngineKind.Interpreter));

        result.Message
            .Should().Match($"*: case 1 failed.\nNote: the illegal instruction 0x{raw:X8} at 0x* needs {need}, *");
    }

    // Each row is the operands and the answer: 7 * -7 = -49, and 3 + 3 = 6 in the first rounding mode.
    [Theory]
    [InlineData("rv32um-p-muldiv", new uint[] { 7, 0xFFFFFFF9, 0xFFFFFFCF },
        "case 1 \"mul\": tables.h line * got 0xffffffcf and wanted 0xffffffce, for 0x7, 0xfffffff9\n")]
    [InlineData("rv32uf-p-single", new uint[] { 0x40400000, 0x40400000, 0x40C00000 },
        "case 1 \"fadd.s\": floats.h line * got 0x40c00000 and wanted 0x40c00001, "
        + "for 0x40400000, 0x40400000 in rounding mode 0\n")]
    public void One_wrong_bit_in_a_table_fails_and_names_the_operands(string suite, uint[] row, string expected)
    {
        var elf = File.ReadAllBytes(Suite.Named(suite).Elf);
        var at = elf.AsSpan().IndexOf(row.SelectMany(BitConverter.GetBytes).ToArray());
        elf[at + (2 * sizeof(uint))] ^= 1;

        var ending = Guest.Run(new MachineOptions { Program = new GuestImage(suite, elf) });

        ending.ExitCode.Should().Be(1);
        ending.Output.Should().Match(expected);
    }
}
