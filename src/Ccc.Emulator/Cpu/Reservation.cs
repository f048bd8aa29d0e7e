namespace Ccc.Emulator.Cpu;

/// <summary>
/// What a hart's last LR reserved. Other harts and devices write only while the hart does not run, so for that time
/// the page is guarded, and any write to the line ends the reservation, even one of the value that was there.
/// </summary>
internal sealed class Reservation(Ram ram)
{
    private const ulong LineSize = 64;

    /// <summary>The address is zero if there is none.</summary>
    private (ulong Physical, ulong Value) _reserved;

    private ulong? _guarded;

    public ulong Physical => _reserved.Physical;

    public bool IsOf(ulong physical) => physical == _reserved.Physical;

    /// <summary>False if the hart itself, or a call that it made to the host, has changed the value since.</summary>
    public bool StillReads(ulong value) => value == _reserved.Value;

    public void Make(ulong physical, ulong value) => _reserved = (physical, value);

    public void Cancel() => _reserved = default;

    /// <summary>Call as the hart stops running.</summary>
    public void Guard()
    {
        if (ram.Contains(_reserved.Physical, 1))
        {
            _guarded = _reserved.Physical;
            ram.Pages.Guard(_reserved.Physical);
            ram.Pages.Overwriting += CancelIfInLine;
        }
    }

    /// <summary>Call before the hart runs.</summary>
    public void Release()
    {
        if (_guarded is { } physical)
        {
            _guarded = null;
            ram.Pages.Release(physical);
            ram.Pages.Overwriting -= CancelIfInLine;
        }
    }

    public void ListState(Snapshot state)
    {
        state.Field(ref _reserved);
        if (state.IsRestoring)
        {
            Release();
            Guard();
        }
    }

    private void CancelIfInLine(ulong physical, int length)
    {
        var line = _reserved.Physical & ~(LineSize - 1);
        if (physical < line + LineSize && physical + (ulong)length > line)
        {
            Cancel();
            Release();
        }
    }
}
