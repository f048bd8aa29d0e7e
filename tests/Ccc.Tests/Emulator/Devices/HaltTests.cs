using Ccc.Emulator.Cpu;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Devices;

/// <summary>The two ways for a guest to end a run: the halt register and <c>tohost</c>.</summary>
public sealed class HaltTests
{
    private const ulong ToHost = RamBase + 0x1000;
    private const uint Console = 0x0101_0000;

    [Theory]
    [InlineData(1, 42u, 42)]
    [InlineData(1, 0x5555u, 0x55)]
    [InlineData(2, 0x5555u, 0)]
    [InlineData(4, 0x5555u, 0)]
    [InlineData(4, 0x0007_3333u, 7)]
    [InlineData(4, 0x0000_3333u, 0)]
    [InlineData(4, 0x0100_3333u, 255)]
    [InlineData(4, 0x1234_5678u, 0x78)]
    [InlineData(4, 0x7777u, 0x77)]
    public void The_halt_register_gives_the_exit_code(int size, uint value, int exitCode)
    {
        using var rig = new MachineRig();

        rig.Write(Halt, value, size);

        rig.Machine.Run(10).Should().Be(StopReason.Halted);
        rig.Machine.ExitCode.Should().Be(exitCode);
    }

    [Fact]
    public void No_instruction_runs_after_a_halt()
    {
        using var rig = new MachineRig([.. Poke(Halt, 1), .. Poke(Halt, 2)]);

        rig.Machine.Run(100).Should().Be(StopReason.Halted);
        rig.Machine.Run(100).Should().Be(StopReason.Halted);

        (rig.Machine.ExitCode, rig.Machine.Instructions).Should().Be((1, 5));
    }

    [Theory]
    [InlineData(1u, 0, null)]
    [InlineData(3u, 1, 1L)]
    [InlineData(1337u, 156, 668L)]
    [InlineData(513u, 255, 256L)]
    public void Tohost_passes_on_one_and_fails_with_any_other_odd_value(uint value, int exitCode, long? failedCase)
    {
        foreach (var xlen in new[] { 32, 64 })
        {
            using var rig = Run(xlen, Low(value));

            rig.Machine.IsHalted.Should().BeTrue();
            (rig.Machine.ExitCode, rig.Machine.FailedCase).Should().Be((exitCode, failedCase));
        }
    }

    [Fact]
    public void An_even_value_in_tohost_ends_nothing()
    {
        using var rig = Run(32, [.. Low(0), .. Low(4)]);

        rig.Machine.IsHalted.Should().BeFalse();
    }

    [Theory]
    [InlineData(Illegal)]
    [InlineData(Wfi)]
    [InlineData(Nop)]
    public void A_failure_stands_whatever_the_guest_does_next(uint next)
    {
        using var rig = Run(32, [.. Low(7), next, .. Low(1)]);

        rig.Machine.FailedCase.Should().Be(3);
    }

    [Fact]
    public void Rv32_prints_through_tohost_with_its_halves_in_either_order()
    {
        uint[] high = [.. Li(T1, Console), Sw(T1, S0, 4)];

        using var rig = Run(32, [.. Low('a'), .. high, .. high, .. Low('b'), .. Low(1), .. high, .. high, .. Low('c')]);

        rig.Output.Should().Be("ab\u0001c");
        rig.Machine.IsHalted.Should().BeFalse();
        rig.ReadRam(ToHost, 8).Should().Equal(new byte[8]);
    }

    [Fact]
    public void Rv64_prints_through_tohost_with_one_store()
    {
        using var rig = Start(64, Sd(A0, S0, 0));
        rig.Machine.Hart.SetRegister(A0, ((ulong)Console << 32) | 'a');

        rig.RunFor(10).Should().Be(StopReason.BudgetSpent);

        rig.Output.Should().Be("a");
    }

    private static uint[] Low(uint value) => [.. Li(T1, value), Sw(T1, S0, 0)];

    private static MachineRig Start(int xlen, params uint[] code)
    {
        var elf = new ElfBuilder(xlen).Text([Auipc(S0, 0x1000), .. code]).Symbol("tohost", ToHost).Build();
        return new MachineRig(Small with { Program = elf, HaltOnTrap = true, Engine = EngineKind.Auto });
    }

    private static MachineRig Run(int xlen, uint[] code)
    {
        var rig = Start(xlen, code);
        rig.RunFor(200);
        return rig;
    }
}
