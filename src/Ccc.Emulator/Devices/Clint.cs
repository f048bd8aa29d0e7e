using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices;

/// <summary>The core-local interruptor: the hart's timer and software interrupt, seen as memory.</summary>
internal sealed class Clint(Hart hart) : WordDevice(MemoryMap.Clint)
{
    private const uint Msip = 0x0000;
    private const uint Mtimecmp = 0x4000;
    private const uint Mtime = 0xBFF8;

    private bool _softwareInterrupt;
    private bool _armed;

    // Until it is first written, mtimecmp reads as zero and raises nothing. So no timer interrupt is pending at
    // reset, and yet a program that writes only the low word gets the deadline that it would get on QEMU.
    private ulong Compare => _armed ? hart.MtimeCompare : 0;

    public override void ListState(Snapshot state) => state.Field(ref _softwareInterrupt).Field(ref _armed);

    public override void Describe(DeviceTreeWriter tree)
    {
        tree.Begin("clint", Window);
        tree.Text("compatible", "sifive,clint0", "riscv,clint0");
        tree.AddHartLines(Interrupt.MachineSoftware, Interrupt.MachineTimer);
        tree.End();
    }

    protected override uint Read(uint offset, uint lanes) => offset switch
    {
        Msip => _softwareInterrupt ? 1u : 0u,
        Mtimecmp or Mtimecmp + sizeof(uint) => Half(Compare, offset),
        Mtime or Mtime + sizeof(uint) => Half(hart.Mtime, offset),
        _ => 0,
    };

    protected override void Write(uint offset, uint value, uint lanes)
    {
        switch (offset)
        {
            case Msip when (lanes & LowestLane) != 0:
                _softwareInterrupt = (value & 1) != 0;
                hart.SetInterruptLine(Interrupt.MachineSoftware, _softwareInterrupt);
                break;
            case Mtimecmp or Mtimecmp + sizeof(uint):
                hart.MtimeCompare = MergeHalf(Compare, offset, value, lanes);
                _armed = true;
                break;
            case Mtime or Mtime + sizeof(uint):
                hart.Mtime = MergeHalf(hart.Mtime, offset, value, lanes);
                break;
        }
    }
}
