using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Tests.Isa;

public sealed class IsaProfileTests
{
    private const string Implied = "_zicntr_zicsr_zifencei";

    [Theory]
    [InlineData("rv32i", "rv32i" + Implied)]
    [InlineData(" RV32IMA\n", "rv32ima" + Implied)]
    [InlineData("rv64gc", "rv64imafdc" + Implied)]
    [InlineData("rv64imafdcsu", "rv64imafdc" + Implied)]
    [InlineData("rv32id", "rv32ifd" + Implied)]
    [InlineData("rv32imb", "rv32im" + Implied + "_zba_zbb_zbs")]
    [InlineData("rv64izbc_sstc", "rv64i" + Implied + "_zbc_sstc")]
    [InlineData("rv32i2p1_m2p0_zicsr2p0", "rv32im" + Implied)]
    public void A_string_names_its_extensions_and_those_they_imply(string text, string canonical) =>
        IsaProfile.Parse(text).ToString().Should().Be(canonical);

    [Theory]
    [InlineData("", "not an ISA string")]
    [InlineData("rv32", "not an ISA string")]
    [InlineData("rv128i", "not an ISA string")]
    [InlineData("rv32ma", "not an ISA string")]
    [InlineData("rv32i m", "not an ISA string")]
    [InlineData("rv64gcv", "unsupported extension \"v\"")]
    [InlineData("rv64gc_zfh", "unsupported extension \"zfh\"")]
    public void A_wrong_string_is_refused_with_the_cause(string text, string cause) =>
        FluentActions.Invoking(() => IsaProfile.Parse(text))
            .Should().Throw<FormatException>().WithMessage($"*{cause}*");
}
