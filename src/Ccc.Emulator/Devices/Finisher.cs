using Ccc.Emulator.Boards;

namespace Ccc.Emulator.Devices;

/// <summary>The halt register. It takes a plain exit code, and also the words of QEMU's test finisher.</summary>
internal sealed class Finisher(Power power, bool canReset) : Device(MemoryMap.Finisher)
{
    public const uint PassWord = 0x5555;
    public const uint ResetWord = 0x7777;
    private const ushort FailWord = 0x3333;

    public override void ListState(Snapshot state) { }

    public override void Describe(DeviceTreeWriter tree)
    {
        tree.Begin("test", Window);
        tree.Text("compatible", "sifive,test1", "sifive,test0", "syscon");
        tree.Cells("phandle", VirtDeviceTree.FinisherHandle);
        tree.End();
    }

    public override bool TryWrite(ulong address, int size, ulong value)
    {
        var word = size switch
        {
            sizeof(byte) => (byte)value,
            sizeof(ushort) => (ushort)value,
            _ => (uint)value,
        };
        if (word == ResetWord && canReset)
        {
            power.RequestReset();
        }
        else if (word == PassWord)
        {
            power.Halt(0);
        }
        else
        {
            power.Halt((ushort)word == FailWord ? word >> 16 : (byte)word);
        }

        return true;
    }
}
