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
    [InlineData("rv32i2p1_m2p0_zmmul1p0", "rv32im" + Implied + "_zmmul")]
    [InlineData("rv32i_zca", "rv32ic" + Implied + "_zca")]
    [InlineData("rv32if_zca", "rv32if" + Implied + "_zca")]
    [InlineData("rv64i_zcd", "rv64ifdc" + Implied + "_zca_zcd")]
    [InlineData("rv32i_zalrsc_zaamo", "rv32ia" + Implied + "_zaamo_zalrsc")]
    [InlineData("rv32i_zfh", "rv32if" + Implied + "_zfh_zfhmin")]
    [InlineData("rv64izba1p0zbb2m", "rv64im" + Implied + "_zba_zbb")]
    [InlineData("rv64i_za64rs1p0_sv571p0", "rv64i" + Implied + "_za64rs_sv48_sv57")]
    [InlineData("rvi20u32", "rv32i" + Implied)]
    [InlineData("RVI20U64_m_zba", "rv64im" + Implied + "_zba")]
    public void A_string_names_its_extensions_and_those_they_imply(string text, string canonical) =>
        IsaProfile.Parse(text).ToString().Should().Be(canonical);

    // Each is what clang 19 writes into the attributes for that profile. Za64rs is also Za128rs.
    [Theory]
    [InlineData("rva20u64", "rv64i2p1_m2p0_a2p1_f2p2_d2p2_c2p0_ziccamoa1p0_ziccif1p0_zicclsm1p0_ziccrse1p0_"
        + "zicntr2p0_zicsr2p0_zmmul1p0_za128rs1p0")]
    [InlineData("rva22u64", "rv64i2p1_m2p0_a2p1_f2p2_d2p2_c2p0_zic64b1p0_zicbom1p0_zicbop1p0_zicboz1p0_"
        + "ziccamoa1p0_ziccif1p0_zicclsm1p0_ziccrse1p0_zicntr2p0_zicsr2p0_zihintpause2p0_"
        + "zihpm2p0_zmmul1p0_za64rs1p0_zfhmin1p0_zba1p0_zbb1p0_zbs1p0_zkt1p0")]
    [InlineData("rva22s64", "rv64i2p1_m2p0_a2p1_f2p2_d2p2_c2p0_zic64b1p0_zicbom1p0_zicbop1p0_zicboz1p0_"
        + "ziccamoa1p0_ziccif1p0_zicclsm1p0_ziccrse1p0_zicntr2p0_zicsr2p0_zifencei2p0_"
        + "zihintpause2p0_zihpm2p0_zmmul1p0_za64rs1p0_zfhmin1p0_zba1p0_zbb1p0_zbs1p0_zkt1p0_"
        + "ssccptr1p0_sscounterenw1p0_sstvala1p0_sstvecd1p0_svade1p0_svbare1p0_svinval1p0_"
        + "svpbmt1p0")]
    public void A_profile_has_what_a_compiler_says_that_it_has(string profile, string written)
    {
        var (ours, theirs) = (IsaProfile.Parse(profile), IsaProfile.Parse(written + "_za128rs"));

        Extension.All.Where(ours.Has).Should().Equal(Extension.All.Where(theirs.Has));
    }

    [Fact]
    public void Every_extension_in_the_table_can_be_named() => Extension.All.Should().OnlyContain(
        extension => IsaProfile.Parse((extension.ExistsAt(64) ? "rv64i_" : "rv32i_") + extension.Name).Has(extension));

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void The_default_is_that_of_the_first_release(int xlen) => IsaProfile.Default(xlen).ToString()
        .Should().Be($"rv{xlen}imafdc_zicntr_zicond_zicsr_zifencei_zba_zbb_zbc_zbs_sstc");

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void The_full_profile_has_every_row_of_its_width_and_can_be_asked_for_by_its_string(int xlen)
    {
        var isa = IsaProfile.Parse(IsaProfile.Full(xlen).ToString());

        OpcodeTable.Rows.Should().OnlyContain(row => row.IsIn(isa) || row.IsIn(IsaProfile.Full(96 - xlen)));
        (isa.VirtualBits, isa.Has(Extension.Svade)).Should().Be((xlen == 32 ? 32 : 57, false));
    }

    [Fact]
    public void The_letters_are_at_their_bits_of_misa() => IsaProfile.Parse("rv64gc_zba").Letters.Should().Be(0x112D);

    [Theory]
    [InlineData("", "not an ISA string")]
    [InlineData("rv32", "not an ISA string")]
    [InlineData("rv128i", "not an ISA string")]
    [InlineData("rv32ma", "not an ISA string")]
    [InlineData("rv32i m", "not an ISA string")]
    [InlineData("rva99u64", "not an ISA string")]
    [InlineData("rv64gcv", "unsupported extension \"v\" (vector)")]
    [InlineData("rva23u64", "unsupported extension \"v\" (vector)")]
    [InlineData("rv64gc_zvl128b1p0", "unsupported extension \"zvl128b\" (vector)")]
    [InlineData("rv64gch", "unsupported extension \"h\" (hypervisor)")]
    [InlineData("rv32emc", "unsupported extension \"e\"")]
    [InlineData("rv64gc_zacas", "unsupported extension \"zacas\"")]
    [InlineData("rv32gc_sv48", "\"sv48\", which only RV64 has")]
    public void A_wrong_string_is_refused_with_the_cause(string text, string cause) =>
        FluentActions.Invoking(() => IsaProfile.Parse(text))
            .Should().Throw<FormatException>().WithMessage($"*{cause}*");
}
