using System.Net;
using System.Net.Sockets;
using Ccc.Emulator.Failures;

namespace Ccc.Emulator.Debugging;

/// <summary>
/// Lets one GDB control a run, over the remote serial protocol on the loopback interface. The guest is held before
/// its first instruction until the debugger resumes it, and runs on freely once the debugger has gone. There is no
/// thread here: packets are served between slices of the run, and a guest cannot tell how its run is sliced. While the
/// debugger is in the past, the host sees only a guest that is held.
/// </summary>
internal sealed class GdbServer : IDisposable
{
    /// <summary>What a shell reports for a process that was killed.</summary>
    public const int KilledExitCode = 137;

    /// <summary>How often a running guest looks for Ctrl+C.</summary>
    private const long RunningSlice = Machine.InstructionsPerSecond / 100;

    private const string Killed = "X09";

    /// <summary>The most characters of a message in one packet.</summary>
    private const int MessagePiece = 200;

    private static readonly TimeSpan SendTimeout = TimeSpan.FromSeconds(10);

    private readonly Socket _listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly Action<string> _notify;
    private PacketChannel? _channel;
    private GdbTarget? _target;
    private State _state = State.Stopped;
    private StopReply _stop = new(Hart: 0);
    private Resumption _resumption = new(Resumption.AllHarts);
    private ForwardRun? _run;

    /// <summary>Whether the debugger has been told that the present machine can go no further.</summary>
    private bool _hasEnded;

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

    public HistoryLimits Limits { get; init; } = new();

    /// <summary>Called often while the guest is held, to show its output. Returning false detaches.</summary>
    public Func<bool> WhileHeld { get; set; } = () => true;

    public bool HasKilled { get; private set; }

    private RunHistory History => _target!.History;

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
                case StopReason.Breakpoint:
                    break;
                case StopReason.Trapped or StopReason.InstructionLimit:
                case StopReason.Halted when machine.IsAborted:
                    ShowEnd(machine, reason);
                    return reason;
                default:
                    return reason;
            }
        }
    }

    /// <summary>The run is over, and not by the guest's wish, but the user may look around first.</summary>
    public void ShowEnd(Machine machine, StopReason reason) => ShowEnd(machine, Explain(machine), reason switch
    {
        StopReason.Trapped or StopReason.Halted => Signal.Fault,
        StopReason.InstructionLimit => Signal.OutOfTime,
        _ => Signal.Stop,
    });

    /// <summary>A test has failed. The debugger is told why, and may look around and go back.</summary>
    public void ShowFailure(Machine machine, string message) => ShowEnd(machine, message, Signal.Trap);

    /// <summary>Serves the debugger until the guest may run. A host also calls it while it waits for keys.</summary>
    /// <returns>Whether the guest was held.</returns>
    public bool Attend(Machine machine)
    {
        if (_state == State.Detached)
        {
            return false;
        }

        Follow(machine);
        Stop(_run?.Stop);
        Serve();
        var wasHeld = _state == State.Stopped;
        while (_state == State.Stopped || (_state == State.Running && History.Past is not null))
        {
            if (_state == State.Running)
            {
                RunInPast(History.Past!);
            }

            if (WhileHeld())
            {
                Serve();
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
            _channel?.Send(History.Present is { IsHalted: true } machine ? $"W{machine.ExitCode:x2}" : Killed);
        }

        Detach();
        _listener.Dispose();
    }

    private static string? Explain(Machine machine)
    {
        if (machine.IsAborted)
        {
            return machine.Advice(hasFailed: true);
        }

        return machine.Finding?.Describe(machine)
            ?? (Diagnosis.Crash(machine) is { } crash ? $"the guest {crash}" : null);
    }

    private void ShowEnd(Machine machine, string? message, Signal signal)
    {
        if (_state != State.Detached)
        {
            Follow(machine);
        }

        if (_state == State.Detached || _hasEnded)
        {
            return;
        }

        foreach (var piece in _state == State.Running && message is not null ? $"{message}\n".Chunk(MessagePiece) : [])
        {
            _channel?.Send($"O{GdbTarget.Hex(new string(piece))}");
        }

        _hasEnded = true;
        var foremost = machine.Foremost.Id;
        Stop(new StopReply(_resumption.Includes(foremost) ? foremost : _resumption.HartToShow(machine), signal));
        Attend(machine);
    }

    private StopReason RunSlice(Machine machine, long end)
    {
        // Running for no time delivers a key that is due. A sleep then passes in one slice.
        var reason = History.Run(0);
        var awakeSlice = Math.Min(RunningSlice, (_run?.End ?? long.MaxValue) - machine.Instructions);
        var wake = machine.NextWake ?? end;
        var sliceEnd = Math.Min(end, wake > machine.Time ? wake : machine.Time + awakeSlice);
        return reason == StopReason.BudgetSpent ? History.Run(sliceEnd - machine.Time) : reason;
    }

    private void RunInPast(Replica past)
    {
        var end = Math.Min(_run!.End, History.Present.Instructions);
        past.RunTo(Math.Min(end, past.Machine.Instructions + RunningSlice));
        History.ReturnIfCaughtUp();
        if (_run.Stop is { } stop)
        {
            Stop(stop);
        }
        else if (History.Past is null && _hasEnded)
        {
            // Going on would end the session, which someone who is looking for a cause would not thank us for.
            Stop(new StopReply(_resumption.HartToShow(History.Present), Detail: StopReply.EndOfHistory));
        }
        else if (History.Past is null)
        {
            _run.MoveTo(History.Present);
        }
    }

    /// <summary>Takes up the first machine, or the one that a reboot has put in its place.</summary>
    private void Follow(Machine machine)
    {
        if (_target is null)
        {
            _target = new GdbTarget(machine, Limits, _notify);
            _notify($"{(_state == State.Stopped ? "waiting" : "listening")} for a debugger on {Address}");
        }
        else if (History.Present != machine)
        {
            _target.MoveTo(machine);
            _hasEnded = false;
            _run?.MoveTo(machine);
            Stop(_resumption.Stepped is { } hart ? new StopReply(hart) : null);
        }
    }

    private void Serve()
    {
        if ((_channel ?? Accept()) is not { } channel)
        {
            return;
        }

        if (channel.Receive(_state == State.Stopped ? LongestBlock : TimeSpan.Zero) is { } packet)
        {
            Handle(channel, _target!, packet);
        }
        else if (channel.IsClosed)
        {
            _notify("the debugger's connection was lost; the guest runs on");
            Detach();
        }
    }

    private PacketChannel? Accept()
    {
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
        switch (packet)
        {
            case PacketChannel.Interrupt:
                Stop(new StopReply(_resumption.HartToShow(History.Shown), Signal.Interrupt));
                break;
            case "?" when _state == State.Running:
                Stop(_stop);
                break;
            case "?":
                channel.Send(_stop.ToString());
                break;
            case ['D', ..]:
                channel.Send(GdbTarget.Ok);
                Detach();
                break;
            case "k":
                // GDB does not wait for this reply, but LLDB does.
                channel.Send(Killed);
                HasKilled = true;
                History.Present.Halt(KilledExitCode);
                Detach();
                break;
            default:
                if (AnswerOrResume(channel, target, packet) is { } reply)
                {
                    channel.Send(reply);
                }

                break;
        }
    }

    /// <summary>Null if the reply is to be the next stop.</summary>
    private string? AnswerOrResume(PacketChannel channel, GdbTarget target, string packet)
    {
        try
        {
            if (target.Threads.ReadResumption(packet) is not { } resumption)
            {
                return target.Answer(packet);
            }

            EndRun();
            (_state, _resumption) = (State.Running, resumption);
            if (resumption.IsReverse)
            {
                Stop(new ReverseRun(History, resumption, target.Points).Run(target.Monitor.Goal, channel.HasNews));
            }
            else
            {
                _run = new ForwardRun(History.Shown, resumption, target.Points, target.Monitor.Goal);
            }

            return null;
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            return GdbTarget.Malformed;
        }
        catch (LoadException error)
        {
            _notify($"cannot go back: {error.Message}");
            _state = State.Stopped;
            return GdbTarget.NoMemory;
        }
    }

    /// <summary>Does nothing without a reply, or if the guest has stopped already.</summary>
    private void Stop(StopReply? reply)
    {
        if (reply is not null && _state == State.Running)
        {
            EndRun();
            (_state, _stop) = (State.Stopped, reply);
            _target!.Threads.Selected = reply.Hart;
            _channel?.Send(reply.ToString());
        }
    }

    private void EndRun()
    {
        _run?.Dispose();
        _run = null;
    }

    private void Detach()
    {
        EndRun();
        _state = State.Detached;
        _target?.Dispose();
        _target = null;
        _channel?.Dispose();
    }
}
