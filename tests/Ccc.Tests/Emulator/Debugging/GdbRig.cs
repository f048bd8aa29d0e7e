using System.Collections.Concurrent;
using System.Net.Sockets;
using System.Text;
using Ccc.Emulator.Debugging;

namespace Ccc.Emulator.Tests.Debugging;

/// <summary>A debugger's end of the protocol, on loopback, and a thread that runs the host's end.</summary>
internal sealed class GdbRig : IDisposable
{
    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp)
    {
        NoDelay = true,
        ReceiveTimeout = (int)HangLimit.TotalMilliseconds,
    };

    private readonly Task<StopReason> _host;

    /// <summary>Runs each machine in turn until it ends, as a script that reboots does.</summary>
    public GdbRig(params Machine[] machines)
        : this(new HistoryLimits(), machines)
    {
    }

    public GdbRig(HistoryLimits limits, params Machine[] machines)
    {
        var server = new GdbServer(0, Messages.Enqueue) { Limits = limits };
        _socket.Connect(server.Address);
        _host = Task.Factory.StartNew(
            () =>
            {
                using (server)
                {
                    return machines.Select(machine => RunToEnd(server, machine)).ToList()[^1];
                }
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }

    public ConcurrentQueue<string> Messages { get; } = new();

    /// <summary>Turns a hang into a failure. No passing test comes near it.</summary>
    private static TimeSpan HangLimit => TimeSpan.FromMinutes(2);

    public static string Frame(string payload) => $"${payload}#{(byte)payload.Sum(value => value):x2}";

    public void Write(string bytes) => _socket.Send(Encoding.Latin1.GetBytes(bytes));

    public char ReadByte()
    {
        var one = new byte[1];
        Assert.Equal(1, _socket.Receive(one));
        return (char)one[0];
    }

    public void ShouldBeHungUpOn() => Assert.Equal(0, _socket.Receive(new byte[1]));

    public void Send(string payload)
    {
        Write(Frame(payload));
        Assert.Equal('+', ReadByte());
    }

    public string Reply()
    {
        var text = new StringBuilder();
        while (text.Length < 3 || text[^3] != '#')
        {
            text.Append(ReadByte());
        }

        var payload = text.ToString(1, text.Length - 4);
        Assert.Equal(Frame(payload), text.ToString());
        return payload;
    }

    public string Ask(string payload)
    {
        Send(payload);
        return Reply();
    }

    public string Monitor(string command) =>
        Encoding.UTF8.GetString(Convert.FromHexString(Ask($"qRcmd,{GdbTarget.Hex(command)}")));

    public ulong Register(int number) =>
        BitConverter.ToUInt64([.. Convert.FromHexString(Ask($"p{number:x}")), 0, 0, 0, 0]);

    /// <summary>Drops the connection and waits for the run to end.</summary>
    public StopReason Leave()
    {
        _socket.Dispose();
        Assert.True(_host.Wait(HangLimit), "the run did not end");
        return _host.Result;
    }

    public void Dispose() => Leave();

    private static StopReason RunToEnd(GdbServer server, Machine machine)
    {
        StopReason reason;
        do
        {
            reason = server.Run(machine, long.MaxValue);
        }
        while (reason == StopReason.Waiting);
        return reason;
    }
}
