using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Debugging;

/// <summary>GDB's own numbers.</summary>
internal enum Signal
{
    Interrupt = 0x02,
    Trap = 0x05,
    Fault = 0x0B,
    Stop = 0x11,
    OutOfTime = 0x18,
}

/// <summary>Why the guest has stopped, and which hart the debugger is to show.</summary>
internal sealed record StopReply(int Hart, Signal Signal = Signal.Trap, string Detail = "")
{
    public const string StartOfHistory = "replaylog:begin;";
    public const string EndOfHistory = "replaylog:end;";

    public static StopReply For(Hit hit) => new(hit.Hart, Detail: hit.Kind switch
    {
        WatchKind.Write => $"watch:{hit.Address:x};",
        WatchKind.Read => $"rwatch:{hit.Address:x};",
        WatchKind.Access => $"awatch:{hit.Address:x};",
        _ => "",
    });

    /// <summary>Threads count from 1, since 0 means any.</summary>
    public override string ToString() => $"T{(int)Signal:x2}thread:{Hart + 1:x};{Detail}";
}
