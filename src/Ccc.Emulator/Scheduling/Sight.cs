using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Scheduling;

/// <summary>
/// Which of a hart's accesses are seen. A page is in its data TLBs only while it is overlooked here, so every engine
/// brings the same accesses to the executor, whatever else it has cached.
/// </summary>
internal sealed class Sight(Hart hart)
{
    private const int Pages = 1 << 10;

    private readonly ulong[] _overlooked = new ulong[Pages / 64];
    private int _stack = -1;
    private bool _isBlind;
    private bool _overlooksAny;

    public bool IsBlind => _isBlind;

    public bool Overlooks(ulong address)
    {
        var index = IndexOf(address);
        return _isBlind || index == _stack || (_overlooked[index / 64] & (1UL << index)) != 0;
    }

    /// <summary>Overlooks this page until the stack moves to another, since half of all accesses go there.</summary>
    public void MoveStack(ulong address)
    {
        (_stack, _overlooksAny) = (IndexOf(address), true);
        SeeAll();
    }

    public void Overlook(ulong address)
    {
        _overlooked[IndexOf(address) / 64] |= 1UL << IndexOf(address);
        _overlooksAny = true;
    }

    public void SeeNothing() => (_isBlind, _overlooksAny) = (true, true);

    public void SeeAll()
    {
        if (_overlooksAny)
        {
            (_isBlind, _overlooksAny) = (false, false);
            Array.Clear(_overlooked);
            hart.Mmu.Tlbs.FlushData();

            // Compiled code may hold a look-up of its own.
            hart.Timeline.EndSlice();
        }
    }

    public void ListState(Snapshot state) =>
        state.Items(_overlooked).Field(ref _stack).Field(ref _isBlind).Field(ref _overlooksAny);

    private static int IndexOf(ulong address) => (int)(address >> Page.Shift) & (Pages - 1);
}
