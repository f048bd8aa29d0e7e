namespace Ccc.Emulator.Cpu.Memory;

/// <summary>Physical memory protection: 16 entries, with a grain of four bytes.</summary>
internal sealed class Pmp
{
    private const int EntryCount = 16;
    private const int Permissions = 0x07;
    private const int ModeMask = 0x18;
    private const int Tor = 0x08;
    private const int Na4 = 0x10;
    private const int Napot = 0x18;
    private const int Locked = 0x80;

    private readonly byte[] _configs = new byte[EntryCount];
    private readonly ulong[] _addresses = new ulong[EntryCount];
    private readonly ulong _addressMask;
    private readonly int _xlen;

    public Pmp(int xlen)
    {
        _xlen = xlen;
        _addressMask = xlen == 32 ? uint.MaxValue : (1UL << 54) - 1;

        // Entry 0 starts out allowing everything, so a guest that never sets up PMP still runs.
        _configs[0] = Napot | Permissions;
        _addresses[0] = _addressMask;
    }

    public bool Allows(ulong address, int size, Access access, Privilege privilege)
    {
        var last = address + (ulong)size - 1;
        for (var entry = 0; entry < EntryCount; entry++)
        {
            var (start, end) = RangeOf(entry);
            if (start < end && address < end && last >= start)
            {
                var exempt = privilege == Privilege.Machine && !IsLocked(entry);
                return address >= start && last < end && (exempt || (_configs[entry] & (int)access) != 0);
            }
        }

        return privilege == Privilege.Machine;
    }

    public ulong ReadConfig(int register)
    {
        var value = 0UL;
        for (var n = 0; n < _xlen / 8 && register * 4 + n < EntryCount; n++)
        {
            value |= (ulong)_configs[register * 4 + n] << (8 * n);
        }

        return value;
    }

    public void WriteConfig(int register, ulong value)
    {
        for (var n = 0; n < _xlen / 8 && register * 4 + n < EntryCount; n++)
        {
            var config = (int)(value >> (8 * n)) & (Locked | ModeMask | Permissions);
            if (!IsLocked(register * 4 + n))
            {
                // Writable but not readable is reserved.
                var readable = (config & (int)Access.Load) != 0;
                _configs[register * 4 + n] = (byte)(readable ? config : config & ~(int)Access.Store);
            }
        }
    }

    public ulong ReadAddress(int entry) => entry < EntryCount ? _addresses[entry] : 0;

    public void WriteAddress(int entry, ulong value)
    {
        var boundsLockedEntry = entry + 1 < EntryCount && IsLocked(entry + 1) && ModeOf(entry + 1) == Tor;
        if (entry < EntryCount && !IsLocked(entry) && !boundsLockedEntry)
        {
            _addresses[entry] = value & _addressMask;
        }
    }

    public void ListState(Snapshot state) => state.Items(_configs).Items(_addresses);

    private bool IsLocked(int entry) => (_configs[entry] & Locked) != 0;

    private int ModeOf(int entry) => _configs[entry] & ModeMask;

    private (ulong Start, ulong End) RangeOf(int entry)
    {
        var address = _addresses[entry];
        var sizeBits = address ^ (address + 1);
        return ModeOf(entry) switch
        {
            Tor => (entry == 0 ? 0 : _addresses[entry - 1] << 2, address << 2),
            Na4 => (address << 2, (address + 1) << 2),
            Napot => ((address & ~sizeBits) << 2, ((address | sizeBits) + 1) << 2),
            _ => (0, 0),
        };
    }
}
