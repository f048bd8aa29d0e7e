namespace Ccc.Conformance.Tests.Suites;

/// <summary>The suites on harts with other extensions, as <c>--isa</c> makes them.</summary>
public class ProfileTests
{
    public static TheoryData<string> Names => [.. Suite.Short.Select(suite => suite.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Passes_with_only_the_extensions_that_it_needs(string name)
    {
        var suite = Suite.Named(name);

        Guest.Run(Guest.Options(suite.Elf) with { Isa = suite.SmallestIsa }).ShouldPass();
    }

    [Theory]
    [InlineData("rv32mi-p-envcfg")]
    [InlineData("rv64mi-p-hpm")]
    [InlineData("rv64si-p-svade")]
    [InlineData("rv64si-p-sv57")]
    [InlineData("rv64si-p-svnapot")]
    [InlineData("rv64si-p-svpbmt")]
    public void A_suite_that_needs_the_isa_setting_fails_without_it(string name) =>
        Guest.Run(Guest.Options(Suite.Named(name).Elf)).Output.Should().StartWith("case 1 ");

    [Theory]
    [InlineData("rv64mi-p-envcfg")]
    [InlineData("rv64mi-p-hpm")]
    [InlineData("rv64si-p-svade")]
    [InlineData("rv64si-p-svinval")]
    [InlineData("rv64si-p-svpbmt")]
    [InlineData("rv64uzfh-p-minimal")]
    public void Passes_on_the_supervisor_profile_of_2022(string name) =>
        Guest.Run(Guest.Options(Suite.Named(name).Elf) with { Isa = "rva22s64" }).ShouldPass();

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void Compiled_jumps_to_a_halfword_trap_without_C(int xlen)
    {
        var suite = Suite.Named($"rv{xlen}mi-p-alignment");

        Guest.Run(Guest.Options(suite.Elf) with { Isa = suite.SmallestIsa }, nameof(EngineKind.Jit)).ShouldPass();
    }

    [Theory]
    [InlineData("rv32ua-v-atomics", "rv32imfdc", "amoswap.w")]
    [InlineData("rv64uc-v-compressed", "rv64g", "c.add")]
    [InlineData("rv32ud-v-double", "rv32imafc", "fadd.d")]
    [InlineData("rv64uzba-v-address", "rv64gc_zbb_zbc_zbs", "sh1add")]
    [InlineData("rv32uzbb-v-basic", "rv32gc_zba_zbc_zbs", "rev8")]
    [InlineData("rv64uzbc-v-carryless", "rv64gc_zba_zbb_zbs", "clmul")]
    [InlineData("rv32uzbs-v-single", "rv32gc_zba_zbb_zbc", "bseti")]
    [InlineData("rv64uzicond-v-czero", "rv64gc_zba_zbb_zbc_zbs", "czero.eqz")]
    [InlineData("rv32uzfh-v-half", "rv32gc_zfhmin", "fadd.h")]
    [InlineData("rv64uzfh-v-minimal", "rv64gc", "fcvt.h.s")]
    [InlineData("rv32uzfh-v-minimal", "rv32imaf_zfh", "fcvt.h.d")]
    [InlineData("rv64uzfa-v-additional", "rva22u64", "fminm.s")]
    [InlineData("rv64uzfa-v-additional", "rva22u64_zfa", "fminm.h")]
    [InlineData("rv32uzbk-v-crypto", "rv32gc_zbb_zbc_zbkx", "pack")]
    [InlineData("rv64uzcb-v-compressed", "rv64gc_zcb", "c.sext.b")]
    public void An_extension_that_is_left_out_is_illegal(string suite, string isa, string instruction)
    {
        var ending = Guest.Run(Guest.Options(Suite.Named(suite).Elf) with { Isa = isa });

        ending.ExitCode.Should().NotBe(0);
        ending.Output.Should().Contain($"\"{instruction}\": unexpected trap with cause 0x2 ");
    }
}
