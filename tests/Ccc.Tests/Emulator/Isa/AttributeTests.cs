using System.Text;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Tests.Rigs;

namespace Ccc.Emulator.Tests.Isa;

/// <summary>A hart with no ISA asked for takes instructions, and nothing else, from its program's attributes.</summary>
public sealed class AttributeTests
{
    private const uint Pack = 0x08B5_4533; // pack a0, a0, a1
    private const uint CboZero = 0x0045_200F; // cbo.zero (a0)
    private const uint Pause = 0x0100_000F;

    [Theory]
    [InlineData("rv64i2p1_zbkb1p0", null, true)]
    [InlineData("rv64i2p1_v1p0_zbkb1p0_zvl128b1p0_xtheadba1p0", null, true)]
    [InlineData("rv64i2p1_zbkx1p0", null, false)]
    [InlineData("rv64i2p1_zbkb1p0", "rv64gc", false)]
    [InlineData("not an ISA", null, false)]
    public void An_instruction_runs_if_the_attributes_name_it_and_no_ISA_is_set(string built, string? isa, bool runs)
    {
        using var rig = Boot(Section(built), isa, Pack);

        (rig.Machine.Run(10) != StopReason.Trapped).Should().Be(runs);
    }

    [Fact]
    public void The_hart_announces_nothing_more_and_has_no_more_state()
    {
        using var rig = Boot(Section(IsaProfile.Full(64) + "_svade"), isa: null);
        var hart = rig.Machine.Hart;
        ulong Kept(Csr csr, ulong value) =>
            hart.TryWriteCsr(csr, value) && hart.TryReadCsr(csr, out var kept) ? kept : ulong.MaxValue;

        hart.Isa.ToString().Should().Be(IsaProfile.Default(64).ToString());
        Extension.All.Where(hart.Isa.Has).Should().Equal(Extension.All.Where(IsaProfile.Default(64).Has));
        Kept(Csr.Menvcfg, ulong.MaxValue).Should().Be(0x8000_0000_0000_0001);
        Kept(Csr.Mcounteren, ulong.MaxValue).Should().Be(7);
        Kept(Csr.Satp, 9UL << 60).Should().Be(0);
        hart.TryReadCsr(Csr.Hpmcounter3, out _).Should().BeFalse();
        Disassembler.Format(Pause, pc: 0, hart.Isa).Should().Be("fence");
    }

    [Theory]
    [InlineData(null, true)]
    [InlineData("rv64gc_zicboz", false)]
    public void U_mode_may_zero_a_block_where_there_is_no_field_to_forbid_it(string? isa, bool runs)
    {
        using var rig = Boot(Section("rv64i2p1_zicboz1p0"), isa, CboZero);
        rig.Machine.Hart.SetRegister(Code.A0, Ram.Base + 0x1000);
        rig.Machine.Hart.Privilege = Privilege.User;

        (rig.Machine.Run(10) != StopReason.Trapped).Should().Be(runs);
    }

    [Fact]
    public void Code_compiled_for_one_program_is_not_run_for_another_that_lacks_its_extension()
    {
        using var first = Boot(Section("rv64i_zbkb"), isa: null, Pack, EngineKind.Jit);
        using var second = Boot(Section("rv64i"), isa: null, Pack, EngineKind.Jit);

        first.Machine.Run(100).Should().NotBe(StopReason.Trapped);
        second.Machine.Run(100).Should().Be(StopReason.Trapped);
    }

    [Fact]
    public void A_program_whose_attributes_are_damaged_still_loads()
    {
        var whole = Section("rv64i2p1_zbkb1p0");
        var damaged = Enumerable.Range(0, whole.Length).SelectMany(at =>
            new[] { whole[..at], [.. whole[..at], 0xFF, .. whole[(at + 1)..]], [.. whole[..at], 0, .. whole[at..]] });

        foreach (var section in damaged)
        {
            using var rig = Boot(section, isa: null);
            rig.Machine.Run(10).Should().NotBe(StopReason.Trapped);
        }
    }

    /// <summary>Another vendor's subsection comes first, and a number and a string come before the ISA.</summary>
    private static byte[] Section(string architecture)
    {
        byte[] attributes = [4, 0x80, 0x01, 0x43, .. "x\0"u8, 5, .. Encoding.ASCII.GetBytes(architecture), 0];
        byte[] file = [1, .. BitConverter.GetBytes(5 + attributes.Length), .. attributes];
        byte[] other = [8, 0, 0, 0, .. "gnu\0"u8];
        return [(byte)'A', .. other, .. BitConverter.GetBytes(10 + file.Length), .. "riscv\0"u8, .. file];
    }

    private static MachineRig Boot(
        byte[] attributes, string? isa, uint instruction = Pause, EngineKind engine = EngineKind.Interpreter)
    {
        var program = new ElfBuilder(64) { Attributes = attributes }.Text(instruction).Build();
        return new(MachineRig.Small with { Program = program, Isa = isa, HaltOnTrap = true, Engine = engine });
    }
}
