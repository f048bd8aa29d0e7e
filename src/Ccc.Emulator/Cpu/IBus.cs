namespace Ccc.Emulator.Cpu;

/// <summary>The physical address space outside RAM. False is an access fault.</summary>
internal interface IBus
{
    bool TryRead(ulong address, int size, out ulong value);

    bool TryWrite(ulong address, int size, ulong value);
}
