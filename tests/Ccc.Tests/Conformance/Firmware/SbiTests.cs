using System.Buffers.Binary;
using Ccc.Emulator.Cpu;

namespace Ccc.Conformance.Tests.Firmware;

/// <summary>Our SBI firmware on our machine.</summary>
public sealed class SbiTests
{
    private const int A1 = 11;
    private const int A2 = 12;
    private const int TreeHeaderSize = 40;

    public static TheoryData<int, string, int, int> Endings()
    {
        var endings = new TheoryData<int, string, int, int>();
        foreach (var xlen in new[] { 32, 64 })
        {
            endings.Add(xlen, "shutdown", 1, 0);
            endings.Add(xlen, "failure", 1, 1);
            endings.Add(xlen, "legacy-shutdown", 1, 0);
            endings.Add(xlen, "cold-reboot", 2, 0);
            endings.Add(xlen, "warm-reboot", 2, 0);
        }

        return endings;
    }

    [Theory]
    [InlineData(32, null, "Interpreter")]
    [InlineData(64, null, "Interpreter")]
    [InlineData(32, null, "Jit")]
    [InlineData(64, null, "Jit")]
    [InlineData(32, "rv32ima", "Interpreter")]
    [InlineData(64, "rv64ima", "Interpreter")]
    [InlineData(32, "rv32gc_zicbom_zicboz_sstc", "Interpreter")]
    [InlineData(64, "rva22s64", "Interpreter")]
    public void Every_check_passes_and_the_firmware_prints_nothing_of_its_own(int xlen, string? isa, string engine)
    {
        var ending = Guest.Run(Sbi.Options(xlen) with { Isa = isa }, engine);

        ending.ShouldPass();
        Sbi.Lines(ending.Output).Should().Equal(Sbi.PassingReport(harts: 1));
    }

    [Theory]
    [InlineData(32, 8, "rv32ima")]
    [InlineData(64, 8, "rv64ima")]
    [InlineData(32, 3, "rv32gc_sstc")]
    [InlineData(64, 2, "rva22s64")]
    public void Every_check_passes_on_several_harts(int xlen, int harts, string isa)
    {
        var ending = Guest.Run(Sbi.Options(xlen) with { Harts = harts, Isa = isa });

        ending.ShouldPass();
        Sbi.Lines(ending.Output).Should().Equal(Sbi.PassingReport(harts));
    }

    [Theory]
    [MemberData(nameof(Endings))]
    public void A_reset_call_halts_or_boots_again(int xlen, string call, int boots, int exitCode)
    {
        var ending = Guest.Run(Sbi.Options(xlen) with { Append = call });

        Sbi.Lines(ending.Output).Should().Equal(Enumerable.Repeat("booted", boots));
        (ending.Reason, ending.ExitCode).Should().Be((StopReason.Halted, exitCode));
    }

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void With_no_next_stage_it_says_so_and_fails(int xlen)
    {
        using var machine = new Machine(Sbi.Options(xlen) with { Program = null });

        ShouldRefuse(Guest.Run(machine), "there is no next stage*");
    }

    [Fact]
    public void Without_boot_information_it_says_so_and_fails()
    {
        using var machine = new Machine(Sbi.Options(64));
        machine.Hart.SetRegister(A2, 0);

        ShouldRefuse(Guest.Run(machine), "the loader passed no fw_dynamic_info*");
    }

    [Theory]
    [InlineData(0, "the device tree at 0x0 is damaged*")]
    [InlineData(0x8400_0000, "the device tree at 0x84000000 is damaged*")]
    [InlineData(0x4000_0000, "trap in the firmware: mcause 0x5, mepc 0x8000*, mtval 0x40000000*")]
    public void Without_a_device_tree_it_says_so_and_fails(ulong address, string message)
    {
        using var machine = new Machine(Sbi.Options(64));
        machine.Hart.SetRegister(A1, address);

        ShouldRefuse(Guest.Run(machine), message);
    }

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void A_damaged_device_tree_is_refused_or_passed_on_and_never_hangs_the_boot(int xlen)
    {
        var options = Sbi.Options(xlen) with { MemoryMiB = 4 };
        var refusals = 0;
        foreach (var seed in Enumerable.Range(0, Guest.Setting("CCC_BAD_INPUT_SEEDS", 60)))
        {
            using var machine = new Machine(options with { Engine = EngineKind.Interpreter });
            DamageTree(machine, new Dice(seed));

            var ending = RunFirmware(machine);

            if (machine.IsHalted)
            {
                ShouldRefuse(ending, "the device tree *");
                refusals++;
            }
            else
            {
                machine.Hart.Privilege.Should().Be(Privilege.Supervisor, $"seed {seed} must not hang");
            }
        }

        refusals.Should().BePositive();
    }

    /// <summary>Runs until the machine halts or the next stage starts, for several times as long as a boot.</summary>
    private static Ending RunFirmware(Machine machine)
    {
        var output = new List<byte>();
        machine.Output = output.Add;
        var reason = StopReason.Waiting;
        while (!machine.IsHalted && machine.Hart.Privilege == Privilege.Machine && machine.Time < 1_000_000)
        {
            reason = machine.Run(100);
        }

        return new Ending(reason, machine.ExitCode, [.. output]);
    }

    private static void DamageTree(Machine machine, Dice dice)
    {
        var tree = machine.Hart.GetRegister(A1);
        var size = BinaryPrimitives.ReverseEndianness((int)machine.Ram.Load(tree + 4, sizeof(int)));
        var offset = dice.Next(dice.OneIn(4) ? TreeHeaderSize : size) / sizeof(int) * sizeof(int);
        var value = dice.Pick(0, 1, 2, 3, 4, 9, -1, -12, int.MaxValue, dice.Next(size));
        machine.Ram.Store(tree + (ulong)offset, sizeof(int), (uint)BinaryPrimitives.ReverseEndianness(value));
    }

    private static void ShouldRefuse(Ending ending, string message)
    {
        ending.Output.Should().Match($"sbi: {message}");
        (ending.Reason, ending.ExitCode).Should().Be((StopReason.Halted, 1));
    }
}
