namespace Ccc.Emulator.Cpu;

/// <summary>The fields of mstatus.</summary>
[Flags]
internal enum Status : ulong
{
    Sie = 1 << 1,
    Mie = 1 << 3,
    Spie = 1 << 5,
    Mpie = 1 << 7,
    Spp = 1 << 8,
    Mpp = 3 << 11,
    Fs = 3 << 13,
    Mprv = 1 << 17,
    Sum = 1 << 18,
    Mxr = 1 << 19,
    Tvm = 1 << 20,
    Tw = 1 << 21,
    Tsr = 1 << 22,
    Uxl64 = 2UL << 32,
    Sxl64 = 2UL << 34,
}
