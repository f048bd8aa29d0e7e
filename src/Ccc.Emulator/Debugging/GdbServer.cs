using System.Net;
using System.Net.Sockets;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Debugging;

/// <summary>
/// Lets one GDB control a run, over the remote serial protocol on the loopback interface. The guest is held before
/// its first instruction until the debugger resumes it, and runs on freely once the debugger has gone. There is no
/// thread here: packets are served between slices of the run, and a guest cannot tell how its run is sliced.
/// </summary>
internal sealed class GdbServer : IDisposable
{
    /// <summary>What a shell reports for a process that was killed.</summary>
    public const int KilledExitCode = 137;

    /// <summary>How often a running guest looks for Ctrl+C.</summary>
    private const long RunningSlice = Machine.InstructionsPerSecond / 100;

    // Stop replies, with GDB's own signal numbers.
    private const string Interrupted = "T02thread:1;";
    private const string Trapped = "T05thread:1;";
    private const string Faulted = "T0bthread:1;";
    private const string Starved = "T11thread:1;";
    private const string OutOfTime = "T18thread:1;";
    private const string PowerCut = "X09";

    private static readonly TimeSpan SendTimeout = TimeSpan.FromSeconds(10);

    private readonly Socket _listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly Action<string> _notify;
    private PacketChannel? _channel;
    private GdbTarget? _target;
    private State _state = State.Stopped;
    private string _stopReply = Trapped;
    private long _stepFrom;

    /// <param name="port">The port to listen on, or 0 for any free one.</param>
    /// <param name="notify">Takes one-line messages for the user.</param>
    /// <exception cref="LoadException">The port cannot be had.</exception>
    public GdbServer(int port, Action<string> notify)
    {
        _notify = notify;
        try
        {
            _listener.Bind(new IPEndPoint(IPAddress.Loopback, port));
            _listener.Listen(1);
        }
        catch (SocketException error)
        {
            _listener.Dispose();
            throw new LoadException($"127.0.0.1:{port}", $"cannot listen for a debugger: {error.Message}", error);
        }

        Address = (IPEndPoint)_listener.LocalEndPoint!;
    }

    private enum State
    {
        Stopped,
        Running,
        Stepping,
        Detached,
    }

    /// <summary>How long the server and its host may leave each other unattended.</summary>
    public static TimeSpan LongestBlock => TimeSpan.FromMilliseconds(50);

    public IPEndPoint Address { get; }

    /// <summary>Lets the guest run until a debugger connects, which then stops it.</summary>
    public bool StartsRunning
    {
        init => _state = value ? State.Running : State.Stopped;
    }

    /// <summary>Called often while the guest is held, to show its output. Returning false detaches.</summary>
    public Func<bool> WhileHeld { get; set; } = () => true;

    /// <summary>Stands in for <see cref="Machine.Run"/>, and gives just what that would give, only later.</summary>
    public StopReason Run(Machine machine, long time)
    {
        var end = machine.TimeAfter(time);
        while (true)
        {
            Attend(machine);
            var reason = _state == State.Detached ? machine.Run(end - machine.Time) : RunSlice(machine, end);
            switch (reason)
            {
                case StopReason.BudgetSpent when machine.Time < end:
                    break;
                case StopReason.Breakpoint:
                    Stop(ReplyFor(_target!.Breakpoints.LastHit));
                    break;
                case StopReason.Trapped or StopReason.InstructionLimit:
                    ShowEnd(machine, reason);
                    return reason;
                default:
                    return reason;
            }
        }
    }

    /// <summary>The run is over without a halt, but the user may look around first.</summary>
    public void ShowEnd(Machine machine, StopReason reason)
    {
        Stop(reason switch
        {
            StopReason.Trapped => Faulted,
            StopReason.InstructionLimit => OutOfTime,
            _ => Starved,
        });
        Attend(machine);
    }

    /// <summary>Serves the debugger until the guest may run. A host also calls it while it waits for keys.</summary>
    /// <returns>Whether the guest was held.</returns>
    public bool Attend(Machine machine)
    {
        if (_state == State.Stepping && (machine.Instructions != _stepFrom || machine != _target!.Machine))
        {
            Stop(Trapped);
        }

        Serve(machine);
        var wasHeld = _state == State.Stopped;
        while (_state == State.Stopped)
        {
            if (WhileHeld())
            {
                Serve(machine);
            }
            else
            {
                Detach();
            }
        }

        return wasHeld;
    }

    /// <summary>Tells the debugger how the run ended.</summary>
    public void Dispose()
    {
        if (_state != State.Detached)
        {
            _channel?.Send(_target?.Machine is { IsHalted: true } machine ? $"W{machine.ExitCode:x2}" : PowerCut);
        }

        _state = State.Detached;
        _channel?.Dispose();
        _listener.Dispose();
    }

    private StopReason RunSlice(Machine machine, long end)
    {
        // Running for no time delivers a key that is due. A sleep then passes in one slice.
        var reason = machine.Run(0);
        var awakeSlice = _state == State.Stepping ? 1 : RunningSlice;
        var wake = machine.NextWake ?? end;
        var sliceEnd = Math.Min(end, wake > machine.Time ? wake : machine.Time + awakeSlice);
        return reason == StopReason.BudgetSpent ? machine.Run(sliceEnd - machine.Time) : reason;
    }

    private void Serve(Machine machine)
    {
        if (_state == State.Detached || (_channel ?? Accept(machine)) is not { } channel)
        {
            return;
        }

        if (_target!.Machine != machine)
        {
            _target.MoveTo(machine);
        }

        if (channel.Receive(_state == State.Stopped ? LongestBlock : TimeSpan.Zero) is { } packet)
        {
            Handle(channel, _target, packet);
        }
        else if (channel.IsClosed)
        {
            _notify("the debugger's connection was lost; the guest runs on");
            Detach();
        }
    }

    private PacketChannel? Accept(Machine machine)
    {
        if (_target is null)
        {
            _target = new GdbTarget(machine);
            _notify($"{(_state == State.Stopped ? "waiting" : "listening")} for a debugger on {Address}");
        }

        if (_listener.Poll(_state == State.Stopped ? LongestBlock : TimeSpan.Zero, SelectMode.SelectRead))
        {
            var socket = _listener.Accept();
            socket.NoDelay = true;
            socket.SendTimeout = (int)SendTimeout.TotalMilliseconds;
            _channel = new PacketChannel(socket);
            _state = State.Stopped;
            _listener.Dispose();
        }

        return _channel;
    }

    private void Handle(PacketChannel channel, GdbTarget target, string packet)
    {
        // With one thread, the first action of a vCont is the only one that matters. Signals mean nothing here.
        const string resume = "vCont;";
        var isResume = packet.StartsWith(resume, StringComparison.Ordinal);
        switch (isResume ? packet[resume.Length..].Split(':', ';')[0] : packet)
        {
            case PacketChannel.Interrupt:
                Stop(Interrupted);
                break;
            case "?":
                _state = State.Stopped;
                channel.Send(_stopReply);
                break;
            case "c" or ['C', _, _]:
                _state = State.Running;
                break;
            case "s" or ['S', _, _]:
                _state = State.Stepping;
                _stepFrom = target.Machine.Instructions;
                break;
            case ['c' or 'C' or 's' or 'S', ..]:
                channel.Send(GdbTarget.Malformed);
                break;
            case ['D', ..]:
                channel.Send(GdbTarget.Ok);
                Detach();
                break;
            case "k":
                target.Machine.Halt(KilledExitCode);
                Detach();
                break;
            default:
                channel.Send(target.Answer(packet));
                break;
        }
    }

    private void Stop(string reply)
    {
        if (_state is State.Running or State.Stepping)
        {
            _state = State.Stopped;
            _stopReply = reply;
            _channel?.Send(reply);
        }
    }

    private void Detach()
    {
        _state = State.Detached;
        _target?.RemoveAllPoints();
        _channel?.Dispose();
    }

    private static string ReplyFor((WatchKind Kind, ulong Address) hit) => hit.Kind switch
    {
        WatchKind.Write => $"{Trapped}watch:{hit.Address:x};",
        WatchKind.Read => $"{Trapped}rwatch:{hit.Address:x};",
        WatchKind.Access => $"{Trapped}awatch:{hit.Address:x};",
        _ => Trapped,
    };
}
