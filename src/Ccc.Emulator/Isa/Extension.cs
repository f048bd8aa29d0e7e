namespace Ccc.Emulator.Isa;

/// <summary>In the order of an ISA string. Single letters sit at their bit of misa.</summary>
[Flags]
internal enum Extension : long
{
    I = 1 << ('I' - 'A'),
    M = 1 << ('M' - 'A'),
    A = 1 << ('A' - 'A'),
    F = 1 << ('F' - 'A'),
    D = 1 << ('D' - 'A'),
    C = 1 << ('C' - 'A'),
    Zicntr = 1L << 32,
    Zicond = 1L << 33,
    Zicsr = 1L << 34,
    Zifencei = 1L << 35,
    Zba = 1L << 36,
    Zbb = 1L << 37,
    Zbc = 1L << 38,
    Zbs = 1L << 39,
    Sstc = 1L << 40,
}
