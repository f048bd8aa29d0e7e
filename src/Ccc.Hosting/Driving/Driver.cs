using Ccc.Emulator;

namespace Ccc.Hosting;

/// <summary>
/// The one loop in which every host runs a machine. Hosts differ only in what they do between slices, which is to
/// feed keys and keep a pace, and in what stands between the loop and the machine, such as a debugger.
/// </summary>
internal sealed class Driver(Machine machine)
{
    public const long Millisecond = Machine.InstructionsPerSecond / 1000;

    private SpinDetector? _spin;

    public Machine Machine => machine;

    /// <summary>Runs one slice. Whatever stands in for <see cref="Machine.Run"/> must give what that would.</summary>
    public Func<Machine, long, StopReason> Step { get; set; } = (machine, time) => machine.Run(time);

    /// <summary>Why the machine has stopped for good, or null.</summary>
    public StopReason? Stop { get; set; }

    /// <summary>Whether nothing but a key can change what the guest does.</summary>
    public bool NeedsKey => machine.IsStuck || (_spin is { IsSpinning: true } && machine.PendingInput == 0);

    public static long NextMillisecond(long time) => ((time / Millisecond) + 1) * Millisecond;

    /// <summary>Makes <see cref="NeedsKey"/> true also of a guest that polls the UART and does nothing else.</summary>
    public void DetectSpinning() => _spin ??= new SpinDetector(machine, time => Step(machine, time));

    /// <param name="between">
    /// Called before the first slice and after each. It returns the length of the next, or null to end the run.
    /// </param>
    public void Run(Func<long?> between)
    {
        while (between() is { } time && Stop is null)
        {
            var reason = _spin?.Run(time) ?? Step(machine, time);
            if (reason is StopReason.Halted or StopReason.InstructionLimit or StopReason.Trapped)
            {
                Stop = reason;
            }
        }
    }
}
