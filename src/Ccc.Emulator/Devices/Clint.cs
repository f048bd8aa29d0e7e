using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices;

/// <summary>The core-local interruptor: each hart's timer and software interrupt, seen as memory.</summary>
internal sealed class Clint(Timeline timeline, Hart[] harts) : WordDevice(MemoryMap.Clint)
{
    // The first two are arrays, by hart.
    private const uint Msip = 0x0000;
    private const uint Mtimecmp = 0x4000;
    private const uint Mtime = 0xBFF8;

    private readonly bool[] _softwareInterrupt = new bool[harts.Length];
    private readonly bool[] _armed = new bool[harts.Length];

    public override void ListState(Snapshot state) => state.Items(_softwareInterrupt).Items(_armed);

    public override void Describe(DeviceTreeWriter tree)
    {
        tree.Begin("clint", Window);
        tree.Text("compatible", "sifive,clint0", "riscv,clint0");
        tree.AddHartLines(harts.Length, Interrupt.MachineSoftware, Interrupt.MachineTimer);
        tree.End();
    }

    protected override uint Read(uint offset, uint lanes) => RegisterAt(offset, out var id) switch
    {
        Msip => _softwareInterrupt[id] ? 1u : 0u,
        Mtimecmp or Mtimecmp + sizeof(uint) => Half(Compare(id), offset),
        Mtime or Mtime + sizeof(uint) => Half(timeline.Mtime, offset),
        _ => 0,
    };

    protected override void Write(uint offset, uint value, uint lanes)
    {
        switch (RegisterAt(offset, out var id))
        {
            case Msip when (lanes & LowestLane) != 0:
                _softwareInterrupt[id] = (value & 1) != 0;
                harts[id].SetInterruptLine(Interrupt.MachineSoftware, _softwareInterrupt[id]);
                break;
            case Mtimecmp or Mtimecmp + sizeof(uint):
                harts[id].MtimeCompare = MergeHalf(Compare(id), offset, value, lanes);
                _armed[id] = true;
                break;
            case Mtime or Mtime + sizeof(uint):
                timeline.Mtime = MergeHalf(timeline.Mtime, offset, value, lanes);
                break;
        }
    }

    // Until it is first written, mtimecmp reads as zero and raises nothing. So no timer interrupt is pending at
    // reset, and yet a program that writes only the low word gets the deadline that it would get on QEMU.
    private ulong Compare(uint id) => _armed[id] ? harts[id].MtimeCompare : 0;

    /// <summary>For a register of some hart, the offset of the same register of hart 0.</summary>
    private uint RegisterAt(uint offset, out uint id)
    {
        var (first, size) = offset >= Mtimecmp ? (Mtimecmp, (uint)sizeof(ulong)) : (Msip, sizeof(uint));
        id = (offset - first) / size;
        id = id < harts.Length ? id : 0;
        return offset - (id * size);
    }
}
