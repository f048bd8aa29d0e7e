using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ccc.Emulator.Cpu.Floats;

namespace Ccc.Emulator.Cpu;

/// <summary>
/// What the engines touch on their fast paths. It lives in native memory and they reach it through one pointer, so
/// compiled code holds nothing that ties it to one machine.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal struct HartState
{
    /// <summary>The integer registers and the sink. On RV32 they are kept sign-extended.</summary>
    public Registers<long> X;

    /// <summary>On RV32, this and every other address is kept zero-extended.</summary>
    public ulong Pc;

    /// <summary>Instructions left in this slice. It falls after each one, and may end at -1.</summary>
    public long Budget;

    /// <summary>Compiled code's own note of where it is, in case it has to leave.</summary>
    public long Exit;

    /// <summary>The TLBs for the present privilege and address space.</summary>
    public nint DataTlb;
    public nint FetchTlb;

    /// <summary>What turns an address in RAM into the host's.</summary>
    public nint RamOffset;

    /// <summary>Copies from the ISA profile.</summary>
    public ulong AddressMask;
    public ulong PcAlignmentMask;

    public FloatExceptions Fflags;
    public int Frm;

    /// <summary>FS is Dirty and frm is valid, so no float instruction is illegal or has to change mstatus.</summary>
    public bool FloatsReady;

    public Registers<ulong> F;

    /// <summary>A weak handle on the <see cref="Cpu.Hart"/>, for compiled code to call back.</summary>
    public nint Hart;

    [InlineArray(33)]
    internal struct Registers<T>
    {
        private T _first;
    }
}
