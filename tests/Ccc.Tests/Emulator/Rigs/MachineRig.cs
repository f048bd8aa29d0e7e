using System.Text;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Tests.Rigs;

/// <summary>
/// A small machine whose devices a test reaches as a guest would. Addresses are written out here, from
/// docs/machine.md, so that a change to the board's own map fails the tests.
/// </summary>
internal class MachineRig : IDisposable
{
    public const ulong Halt = 0x0010_0000;
    public const ulong Msip = 0x0200_0000;
    public const ulong Mtimecmp = 0x0200_4000;
    public const ulong Mtime = 0x0200_BFF8;
    public const ulong PlicPriority = 0x0C00_0000;
    public const ulong PlicPending = 0x0C00_1000;
    public const ulong PlicEnable = 0x0C00_2080;
    public const ulong PlicThreshold = 0x0C20_1000;
    public const ulong PlicClaim = 0x0C20_1004;
    public const ulong Serial = 0x1000_0000;
    public const ulong DiskBase = 0x1000_1000;
    public const ulong RamBase = 0x8000_0000;
    public const ulong RamEnd = RamBase + (1 << 20);
    public const int DiskSource = 1;
    public const int SerialSource = 10;

    private readonly StringBuilder _output = new();

    /// <summary>Runs <paramref name="code"/>, or the options' own program, or else an empty loop.</summary>
    public MachineRig(MachineOptions options, params uint[] code)
        : this(new Machine(options.Program is null ? WithCode(options, code) : options))
    {
    }

    public MachineRig(params uint[] code)
        : this(Small, code)
    {
    }

    public MachineRig(Machine machine)
    {
        Machine = machine;
        Machine.Output = value => _output.Append((char)value);
    }

    public static MachineOptions Small { get; } = new() { MemoryMiB = 1, Engine = EngineKind.Interpreter };

    public static MachineOptions SmallVirt { get; } = Small with { Board = BoardKind.Virt };

    public Machine Machine { get; }

    public string Output => _output.ToString();

    public static MachineOptions WithCode(MachineOptions options, params uint[] code) => options with
    {
        Program = new GuestImage("code.bin", Code.Bytes([.. code, Code.Spin])),
        RawAddress = RamBase,
    };

    public ulong Read(ulong address, int size = 4)
    {
        Machine.Bus.TryRead(address, size, out var value).Should().BeTrue();
        return value;
    }

    public void Write(ulong address, ulong value, int size = 4) =>
        Machine.Bus.TryWrite(address, size, value).Should().BeTrue();

    public byte[] ReadRam(ulong address, int length)
    {
        var bytes = new byte[length];
        Machine.Ram.Read(address, bytes);
        return bytes;
    }

    /// <summary>Whether the PLIC holds a request from this source.</summary>
    public bool IsPending(int source) => ((Read(PlicPending) >> source) & 1) != 0;

    /// <summary>Whether <c>mip</c> shows this interrupt.</summary>
    public bool IsPending(Interrupt interrupt) =>
        Machine.Hart.TryReadCsr(Csr.Mip, out var mip) && ((mip >> (int)interrupt) & 1) != 0;

    /// <summary>Lets a source through to the supervisor context.</summary>
    public void Route(int source, uint priority = 1)
    {
        Write(PlicPriority + (4 * (ulong)source), priority);
        Write(PlicEnable, Read(PlicEnable) | (1u << source));
    }

    /// <summary>Sets a bit of <c>mie</c>, which lets the interrupt end a WFI without being taken.</summary>
    public void WakeOn(Interrupt interrupt) =>
        Machine.Hart.TryWriteCsr(Csr.Mie, 1ul << (int)interrupt).Should().BeTrue();

    /// <summary>Runs for this long, however often the guest waits.</summary>
    public StopReason RunFor(long time)
    {
        var end = Machine.Time + time;
        StopReason reason;
        do
        {
            reason = Machine.Run(end - Machine.Time);
        }
        while (reason == StopReason.Waiting);
        return reason;
    }

    /// <summary>Bytes that differ from their neighbours, and from those one sector of any size away.</summary>
    public static byte[] Pattern(int length, int seed = 0) =>
        [.. Enumerable.Range(seed, length).Select(index => (byte)((index % 251) + 1))];

    public void Dispose() => Machine.Dispose();
}
