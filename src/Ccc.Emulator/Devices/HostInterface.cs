using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices;

/// <summary>
/// The <c>tohost</c> doubleword in RAM, through which riscv-tests report a result and print (Spike's HTIF).
/// </summary>
/// <remarks>
/// RV32 stores the doubleword in two halves, and the low half of a printed "a" looks just like a failed test. So
/// there a store that may be the first of two is held until the next one, or for a few instructions.
/// </remarks>
internal sealed class HostInterface
{
    public const int Size = sizeof(ulong);

    private const ulong Pass = 1;
    private const int CommandShift = 48;
    private const ulong ConsoleWrite = 0x0101;
    private const long SecondHalfWithin = 16;

    private readonly Hart _hart;
    private readonly Ram _ram;
    private readonly Power _power;
    private readonly Action<byte> _print;
    private readonly ulong _address;
    private ulong _held;
    private bool _hasPrinted;

    public HostInterface(Hart hart, Ram ram, Power power, Action<byte> print, ulong address)
    {
        _hart = hart;
        _ram = ram;
        _power = power;
        _print = print;
        _address = address;
        hart.WatchStores(address, Size, Stored);
    }

    /// <summary>The hart's time at which a held store counts as complete.</summary>
    public long? Deadline { get; private set; }

    /// <summary>Acts on the held store, if there is one.</summary>
    public void Finish()
    {
        if (Deadline is not null)
        {
            Execute(_held);
        }
    }

    public void CopyFrom(HostInterface other)
    {
        _held = other._held;
        _hasPrinted = other._hasPrinted;
        Deadline = other.Deadline;
    }

    private void Stored()
    {
        var value = _ram.Load(_address, Size);
        if (Deadline is not null)
        {
            Execute(value >> CommandShift == ConsoleWrite ? value : _held);
        }
        else if (_hart.Isa.Xlen == 32 && MayBeHalfOfAPrint(value))
        {
            _held = value;
            Deadline = _hart.Time + SecondHalfWithin;
            _hart.Yield();
        }
        else
        {
            Execute(value);
        }
    }

    private bool MayBeHalfOfAPrint(ulong value) => value switch
    {
        Pass => _hasPrinted,
        <= byte.MaxValue => (value & 1) != 0,
        _ => value == ConsoleWrite << CommandShift,
    };

    private void Execute(ulong value)
    {
        Deadline = null;
        if (value >> CommandShift == ConsoleWrite)
        {
            // The guest waits for zero before it sends the next command.
            _ram.Clear(_address, Size);
            _hasPrinted = true;
            _print((byte)value);
        }
        else if (value == Pass)
        {
            _power.Halt(0);
        }
        else if ((value & 1) != 0)
        {
            _power.Fail((long)(value >> 1));
        }
    }
}
