using Ccc.Emulator;
using Ccc.Testing.Scripts;

namespace Ccc.E2E.Tests;

/// <summary>
/// One boot of the bundled system, reduced to what another emulator can repeat: the disk it began with, the bytes it
/// printed, and for each key, how many bytes had been printed before it.
/// </summary>
internal sealed class Conversation
{
    private const ulong UartData = 0x1000_0000;
    private const ulong UartModemControl = UartData + 4;
    private const ulong UartLineStatus = UartData + 5;
    private const ulong Loopback = 0x10;
    private const ulong DataReady = 0x01;

    /// <summary>Instructions enough to go from a write to a read, but not to start a program in between.</summary>
    private const long LongestSilence = 30_000;

    private static readonly string[] HarmlessSettings = ["from", "put", "require", "disk"];

    private readonly Machine _machine;
    private bool _sleptOnATimer;
    private bool _hasUncuedKey;

    private Conversation(Machine machine)
    {
        _machine = machine;
        Disk = machine.Disk!.Clone();
        var lastSign = 0L;
        machine.Output += value =>
        {
            Output.Add(value);
            lastSign = machine.Instructions;
        };
        machine.KeyRead += key =>
        {
            Keys.Enqueue((Output.Count, key));
            _hasUncuedKey |= machine.Instructions - lastSign > LongestSilence;
            lastSign = machine.Instructions;
        };
    }

    public Medium Disk { get; }

    public List<byte> Output { get; } = [];

    public Queue<(int After, byte Key)> Keys { get; } = [];

    public int? ExitCode => _machine.IsHalted ? _machine.ExitCode : null;

    /// <summary>Runs a script here, and gives its boots. There are none unless it uses the default machine.</summary>
    public static List<Conversation> Record(string path)
    {
        var boots = new List<Conversation>();
        var script = Script.Load(path);
        if (UsesDefaultMachine(script))
        {
            Replay.Golden(script, new RunOptions { Drive = Drive });
        }

        return boots;

        StopReason Drive(Machine machine, long time)
        {
            if (boots.Count == 0 || boots[^1]._machine != machine)
            {
                boots.Add(new Conversation(machine));
            }

            boots[^1]._sleptOnATimer |= machine is { IsWaiting: true, IsStuck: false, PendingInput: 0 };
            return machine.Run(time);
        }
    }

    /// <summary>
    /// A script waits for an idle guest, but all that can be seen of QEMU is its output, and its clock and disk
    /// follow the host. So the boot is tried again here at the other extreme: each key comes the instant that its cue
    /// is printed, the disk is slow, and the clock races. Only if that changes nothing is QEMU held to it.
    /// </summary>
    public bool DependsOnTiming()
    {
        // Ctrl+C, Ctrl+Z and Ctrl+\ hit whichever process happens to be in front.
        return _sleptOnATimer || _hasUncuedKey || Keys.Any(entry => entry.Key is 0x03 or 0x1A or 0x1C)
            || !RepeatsWhenRushed(diskLatency: 0, ticksPerStep: 0)
            || !RepeatsWhenRushed(diskLatency: 30_000, ticksPerStep: 20_000);
    }

    private static bool UsesDefaultMachine(Script script) =>
        script.Settings.All(setting => HarmlessSettings.Contains(setting.Name))
        && (script.From is null || UsesDefaultMachine(new Settings(script, _ => null).LoadParent(script.From)));

    private bool RepeatsWhenRushed(long diskLatency, ulong ticksPerStep)
    {
        const long step = 5000;
        using var machine = new Machine(new MachineOptions
        {
            Program = BundledSystem.Program("os"),
            Disk = Disk.Clone(),
            DiskLatency = diskLatency,
        });
        var keys = new Queue<(int After, byte Key)>(Keys);
        var output = new List<byte>();
        machine.Output = value =>
        {
            output.Add(value);
            Rush(machine, keys, output.Count);
        };
        var limit = (4 * _machine.Instructions) + Machine.InstructionsPerSecond;
        while (!machine.IsHalted && !machine.IsStuck && machine.Time < limit && output.Count <= Output.Count)
        {
            machine.Run(step);
            machine.Hart.Mtime += ticksPerStep;
            Rush(machine, keys, output.Count);
        }

        return output.SequenceEqual(Output) && (machine.IsHalted ? machine.ExitCode : null) == ExitCode;
    }

    // Machine.Send would wait for the guest, so the key goes in through the UART's loopback.
    private static void Rush(Machine machine, Queue<(int After, byte Key)> keys, int printed)
    {
        if (keys.TryPeek(out var next) && next.After <= printed
            && machine.Bus.TryRead(UartLineStatus, 1, out var status) && (status & DataReady) == 0)
        {
            machine.Bus.TryRead(UartModemControl, 1, out var control);
            machine.Bus.TryWrite(UartModemControl, 1, Loopback);
            machine.Bus.TryWrite(UartData, 1, keys.Dequeue().Key);
            machine.Bus.TryWrite(UartModemControl, 1, control);
        }
    }
}
