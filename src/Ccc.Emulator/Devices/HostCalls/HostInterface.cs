using Ccc.Emulator.Cpu;
using Ccc.Emulator.Loading;

namespace Ccc.Emulator.Devices;

/// <summary>
/// The <c>tohost</c> doubleword in RAM, through which riscv-tests report a result, print and make system
/// calls (Spike's HTIF).
/// </summary>
/// <remarks>
/// RV32 stores the doubleword in two halves, and the low half of a printed "a" looks just like a failed test. So
/// there a store that may be the first of two waits for the next one, or for a few instructions.
/// </remarks>
internal sealed class HostInterface : Device
{
    public const int Size = sizeof(ulong);

    private const ulong Pass = 1;
    private const int CommandShift = 48;
    private const ulong ConsoleWrite = 0x0101;
    private const long SecondHalfDelay = 15;

    private readonly Timeline _timeline;
    private readonly Ram _ram;
    private readonly Power _power;
    private readonly SerialConsole _console;
    private readonly SystemCalls _calls;
    private readonly ulong? _fromHost;
    private readonly ulong _address;
    private readonly int _xlen;
    private ulong _firstHalf;
    private long? _due;
    private bool _hasPrinted;

    /// <summary>A system call that waits for a key, or one that lies outside RAM.</summary>
    private ulong? _request;

    public HostInterface(Timeline timeline, Ram ram, Power power, HostServices host, BootPlan plan)
    {
        (_timeline, _ram, _power, _console) = (timeline, ram, power, host.Console);
        (_address, _fromHost, _xlen) = (plan.ToHost!.Value, plan.FromHost, plan.Isa.Xlen);
        _calls = new SystemCalls(ram, power, host);
        ram.Pages.WatchStores(_address, Size, Stored);
    }

    /// <summary>When a first half counts as the whole, or a waiting call gets its key.</summary>
    public override long? NextEvent => HasKeyForRequest ? _timeline.Now : _due;

    private bool HasKeyForRequest => _request is not null && _console.Pending > 0 && !_power.IsAborted;

    public override string? Advice(bool hasFailed) => _power.IsAborted && _request is { } address
        ? $"the guest stored 0x{address:X} to tohost, which is neither a result nor a system call in RAM"
        : null;

    public override void RunEvent()
    {
        if (_due is not null)
        {
            Execute(_firstHalf);
        }

        if (HasKeyForRequest)
        {
            Call(_request!.Value);
        }
    }

    public override void ListState(Snapshot state) =>
        state.Field(ref _firstHalf).Field(ref _due).Field(ref _hasPrinted).Field(ref _request);

    private void Stored()
    {
        var value = _ram.Load(_address, Size);
        if (_due is not null)
        {
            Execute(value >> CommandShift == ConsoleWrite ? value : _firstHalf);
        }
        else if (_xlen == 32 && MayBeHalfOfAPrint(value))
        {
            _firstHalf = value;
            _due = _timeline.Schedule(SecondHalfDelay);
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
        _due = null;
        if (value >> CommandShift == ConsoleWrite)
        {
            // The guest waits for zero before it sends the next command.
            _ram.Clear(_address, Size);
            _hasPrinted = true;
            _console.Print((byte)value);
        }
        else if (value == Pass)
        {
            _power.Halt(0);
        }
        else if ((value & 1) != 0)
        {
            _power.Fail((long)(value >> 1));
        }
        else if (value > byte.MaxValue && value >> CommandShift == 0 && _fromHost is not null)
        {
            _ram.Clear(_address, Size);
            Call(value);
        }
    }

    private void Call(ulong request)
    {
        _request = request;
        _timeline.EndTurn();
        if (!_ram.Contains(request, SystemCalls.RequestSize))
        {
            _power.Abort();
        }
        else if (_calls.TryPerform(request))
        {
            _request = null;
            _ram.Store(_fromHost!.Value, Size, 1);
        }
    }
}
