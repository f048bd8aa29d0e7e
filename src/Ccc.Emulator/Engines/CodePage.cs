using System.Collections;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines;

/// <summary>A physical page that holds code. It is thrown away as soon as a byte that was read as code is written.</summary>
internal sealed unsafe class CodePage(ulong physical) : IDisposable
{
    private const int SlotCount = Page.Size / 2;

    // One slot more than the page has, which stays undecoded and so stops the interpreter at the page's end.
    private readonly NativeBlock<Instruction> _slots = new(SlotCount + 1);
    private readonly BitArray _inUse = new(SlotCount);

    public ulong Physical => physical;

    /// <summary>A slot for each halfword, decoded when it is first run.</summary>
    public Instruction* Slots => _slots.Pointer;

    public bool IsDiscarded => Slots is null;

    /// <summary>The TLBs that may point at this page, or at code compiled from it.</summary>
    public uint Tlbs { get; set; }

    public bool HasRun(int offset) => Slots[offset / 2].Op != Op.Undecoded;

    public void MarkAsCode(int offset, int length)
    {
        for (var slot = offset / 2; slot < (offset + length) / 2; slot++)
        {
            _inUse[slot] = true;
        }
    }

    public bool HasCodeIn(int offset, int length)
    {
        for (var slot = offset / 2; slot <= (offset + length - 1) / 2; slot++)
        {
            if (_inUse[slot])
            {
                return true;
            }
        }

        return false;
    }

    public void Dispose() => _slots.Dispose();
}
