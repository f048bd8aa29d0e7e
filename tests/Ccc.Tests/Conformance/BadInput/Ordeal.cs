using System.Security.Cryptography;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;
using static Ccc.Conformance.Tests.Encode;

namespace Ccc.Conformance.Tests.BadInput;

/// <summary>
/// Runs senseless code on a small machine with a disk, with awkward values in every register. A trap handler steps
/// over each instruction that fails, until the code takes the handler away.
/// </summary>
internal sealed class Ordeal
{
    public const int CodeSize = 128;

    private const int InstructionLimit = 1000;
    private const long TimeLimit = 1L << 40;
    private const int RamSize = 1 << 20;
    private const int DiskSize = 4 * 4096;
    private const int T6 = 31;

    // The code lies across a page boundary, and jumps back to its start.
    private const ulong CodeAddress = Ram.Base + 4096 - (CodeSize / 2);

    private static readonly Csr[] Csrs = Enum.GetValues<Csr>();

    private readonly int _seed;
    private readonly int _xlen;
    private readonly byte[] _code;
    private readonly ulong[] _registers;
    private readonly BoardKind _board;

    public Ordeal(int seed, Func<Dice, byte[]> makeCode)
    {
        var dice = new Dice(seed);
        _seed = seed;
        _xlen = seed % 2 == 0 ? 32 : 64;
        _board = dice.OneIn(3) ? BoardKind.Virt : BoardKind.Ccc;
        _code = [.. makeCode(dice), .. Bytes([Jal(0, -CodeSize)])];
        _registers = [.. Enumerable.Range(0, 32).Select(n => n < 16 ? Address(dice) : Value(dice))];
    }

    /// <summary>All that can be seen of the machine at the end, a line for each part.</summary>
    /// <param name="slice">How much time each call of Run is given, which must make no difference.</param>
    public List<string> Run(EngineKind engine, long slice = TimeLimit)
    {
        var disk = new byte[DiskSize];
        new Dice(_seed).NextBytes(disk);
        using var machine = Boot(engine, disk);
        var output = new List<byte>();
        machine.Output = output.Add;
        var reason = StopReason.BudgetSpent;
        while (reason is StopReason.BudgetSpent or StopReason.Waiting && machine.Time < TimeLimit)
        {
            var remaining = TimeLimit - machine.Time;
            var asleep = machine.Hart.IsAsleep;
            reason = machine.Run(asleep ? remaining : Math.Min(slice, remaining));
        }

        machine.Instructions.Should().BeLessThanOrEqualTo(InstructionLimit, "seed {0} has a limit", _seed);
        machine.Hart.GetRegister(0).Should().Be(0, "x0 is zero under seed {0}", _seed);
        var ram = new byte[RamSize];
        machine.Ram.Read(Ram.Base, ram);
        return
        [
            $"{reason} {machine.ExitCode} after {machine.Instructions} instructions at time {machine.Time}",
            $"pc {machine.Pc:x} in {machine.Hart.Privilege} mode",
            .. Enumerable.Range(0, 32)
                .Select(n => $"x{n} {machine.Hart.GetRegister(n):x} f{n} {machine.Hart.GetFloatRegister(n):x}"),
            .. Csrs.Select(csr => $"{csr} {(machine.Hart.TryReadCsr(csr, out var value) ? value : 0):x}"),
            $"output {Convert.ToHexString([.. output])}",
            $"RAM {Convert.ToHexString(SHA256.HashData(ram))}",
            $"disk {Convert.ToHexString(SHA256.HashData(disk))}",
        ];
    }

    /// <summary>A device's registers, the edge of a device or of RAM, or the code itself.</summary>
    private static ulong Address(Dice dice) => dice.Pick<ulong>(
        0x0200_0000, 0x0200_4000, 0x0200_BFF8, 0x0200_FFF8, 0x0C00_0000, 0x0C00_1000, 0x0C00_2000, 0x0C00_2080,
        0x0C20_0000, 0x0C20_1000, 0x0C3F_FFF8, 0x1000_0000, 0x1000_0000, 0x1000_1000, 0x1000_1000, 0x1000_1000,
        0x1000_1030, 0x1000_1040, 0x1000_1050, 0x1000_1070, 0x1000_1080, 0x1000_1090, 0x1000_10A0, 0x1000_1100,
        0x0010_0004, Ram.Base - 8, Ram.Base + RamSize - 8, CodeAddress, CodeAddress + (CodeSize / 2),
        ulong.MaxValue - 8);

    private static ulong Value(Dice dice) => dice.Next(6) switch
    {
        0 => (ulong)dice.Next(4),
        1 => Address(dice),
        2 => Ram.Base + (ulong)dice.Pick(0, 0x2000, RamSize - 4096, RamSize - 4095),
        _ => dice.Integer(),
    };

    private Machine Boot(EngineKind engine, byte[] disk)
    {
        var machine = new Machine(new MachineOptions
        {
            Program = new GuestImage("handler", Handler()),
            RawAddress = Ram.Base,
            Isa = IsaProfile.Full(_xlen).ToString(),
            Engine = engine,
            Board = _board,
            MemoryMiB = RamSize >> 20,
            Disk = new MemoryMedium(disk),
            DiskLatency = _seed % 3 * 7,
            InstructionLimit = InstructionLimit,
        });
        machine.Ram.Write(CodeAddress, _code);
        machine.Send("keys"u8);
        machine.Hart.Pc = CodeAddress;
        machine.Hart.TryWriteCsr(Csr.Mtvec, Ram.Base);
        machine.Hart.TryWriteCsr(Csr.Mstatus, (ulong)Status.Fs);
        foreach (var (n, value) in _registers.Index())
        {
            machine.Hart.SetRegister(n, value);
            machine.Hart.SetFloatRegister(n, ~value);
        }

        return machine;
    }

    /// <summary>Resumes four bytes on, kept within the code wherever the trap came from.</summary>
    private static byte[] Handler() => Bytes(
    [
        I("csrrs", T6, 0, (int)Csr.Mepc),
        I("addi", T6, T6, (CodeSize / 2) + 4),
        I("andi", T6, T6, CodeSize - 1),
        U("auipc", T6 - 1, 1),
        R("add", T6, T6, T6 - 1),
        I("addi", T6, T6, -(CodeSize / 2) - 12),
        I("csrrw", 0, T6, (int)Csr.Mepc),
        Bare("mret"),
    ]);
}
