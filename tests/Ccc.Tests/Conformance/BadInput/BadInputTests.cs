using Ccc.Emulator.Isa;
using static Ccc.Conformance.Tests.Encode;

namespace Ccc.Conformance.Tests.BadInput;

/// <summary>Whatever a guest does, the host survives it, the limit ends it, and both engines do the same.</summary>
public class BadInputTests
{
    private const int Words = Ordeal.CodeSize / 4;

    // Compiling costs far more than interpreting, so only one seed in this many is compiled as well.
    private const int SeedsPerCompiled = 15;

    private static readonly Csr[] Csrs = Enum.GetValues<Csr>();

    [Fact]
    public void Random_bytes_run_as_code() => Check(dice =>
    {
        var code = new byte[Ordeal.CodeSize];
        dice.NextBytes(code);
        return code;
    });

    [Fact]
    public void Every_instruction_takes_random_operands() => Check(Repeat(dice =>
    {
        var row = dice.Pick(OpcodeTable.Rows);
        return row.Match | ((uint)dice.Bits() & ~row.Mask);
    }));

    [Fact]
    public void Any_CSR_takes_any_value() => Check(Repeat(dice => dice.Next(16) switch
    {
        0 => Bare(dice.Pick("mret", "sret", "wfi", "ecall", "sfence.vma")),
        1 => DeviceAccess(dice),
        2 => I("csrrw", 16 + dice.Next(14), dice.Next(30), dice.Next(4096)),
        _ => I(dice.Pick("csrrw", "csrrs", "csrrc"), 16 + dice.Next(14), dice.Next(30), (int)dice.Pick(Csrs)),
    }));

    [Fact]
    public void Any_device_register_takes_any_value() => Check(Repeat(DeviceAccess));

    // Ordeal puts addresses in the low registers and values in the high.
    private static uint DeviceAccess(Dice dice)
    {
        var (address, value) = (dice.Next(1, 16), dice.Next(16, 30));
        var offset = dice.OneIn(2) ? 4 * dice.Next(4) : dice.Next(16);
        return dice.Next(8) switch
        {
            0 => R(dice.Pick("amoswap.w", "amoadd.d", "sc.w"), value, address, value),
            < 3 => I(dice.Pick("lb", "lhu", "lw", "ld", "fld"), value, address, offset),
            _ => S(dice.Pick("sb", "sh", "sw", "sw", "sw", "sd", "fsd"), value, address, offset),
        };
    }

    private static Func<Dice, byte[]> Repeat(Func<Dice, uint> instruction) =>
        dice => [.. Enumerable.Range(0, Words).SelectMany(_ => BitConverter.GetBytes(instruction(dice)))];

    private static void Check(Func<Dice, byte[]> makeCode)
    {
        foreach (var seed in Enumerable.Range(0, Guest.Setting("CCC_BAD_INPUT_SEEDS", 60)))
        {
            var ordeal = new Ordeal(seed, makeCode);
            var failure = Record.Exception(() =>
            {
                var expected = ordeal.Run(EngineKind.Interpreter);
                if (seed % SeedsPerCompiled == 0)
                {
                    ordeal.Run(EngineKind.Jit).Should().Equal(expected);
                    ordeal.Run(EngineKind.Jit, slice: 7).Should().Equal(expected);
                }
            });
            Assert.True(failure is null, $"Seed {seed}: {failure}");
        }
    }
}
