using System.Text;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Emulator.Tests.Rigs;

/// <summary>
/// A guest that makes one semihosting call each time that it is run, with arguments that a test lays out.
/// </summary>
internal sealed class HostCallRig : MachineRig
{
    public const ulong Block = RamBase + 0x1000;
    public const ulong Data = RamBase + 0x2000;
    public const long Failed = -1;

    private const int A1 = 11;

    private readonly int _width;

    public HostCallRig(int xlen, HostFolder? folder = null)
        : this(new Machine(Small with
        {
            Program = new ElfBuilder(xlen).Text(Sequence).Build("dir/unit.elf"),
            Append = "-v 2",
            Semihosting = true,
            HostFiles = folder,
        }))
    {
    }

    public HostCallRig(Machine machine)
        : base(machine) => _width = machine.Hart.Isa.Xlen / 8;

    /// <summary>From the RISC-V Semihosting specification.</summary>
    public static uint[] Sequence => [0x01F01013, 0x00100073, 0x40705013];

    public long Errno => Call(0x13, 0);

    public long Call(int operation, ulong argument)
    {
        var hart = Machine.Hart;
        hart.Pc = RamBase;
        hart.SetRegister(A0, (ulong)operation);
        hart.SetRegister(A1, argument);
        RunFor(3);
        return _width == 4 ? (int)hart.GetRegister(A0) : (long)hart.GetRegister(A0);
    }

    public long CallWith(int operation, params long[] fields)
    {
        Array.ForEach([.. fields.Index()], field => Machine.Ram.Store(At(field.Index), _width, (ulong)field.Item));
        return Call(operation, Block);
    }

    public ulong Field(int index, ulong block = Block) => Machine.Ram.Load(At(index, block), _width);

    public long Put(string text, ulong address = Data)
    {
        Machine.Ram.Write(address, Encoding.UTF8.GetBytes(text + '\0'));
        return (long)address;
    }

    public string Text(int length) => Encoding.UTF8.GetString(ReadRam(Data, length));

    public long Open(string path, int mode) => CallWith(0x01, Put(path), mode, Encoding.UTF8.GetByteCount(path));

    public long WriteFile(long handle, string text) => CallWith(0x05, handle, Put(text), text.Length);

    public string ReadFile(long handle) => Text(100 - (int)CallWith(0x06, handle, (long)Data, 100));

    private ulong At(int index, ulong block = Block) => block + (ulong)(index * _width);
}
