using Ccc.Emulator.Debugging;

namespace Ccc.Emulator.Devices;

/// <summary>
/// The way by which a machine reaches the host's disks and files. They are not part of its state, so a debugger that
/// wants to repeat a run plugs in a <see cref="Tape"/>, which notes their answers and gives them again.
/// </summary>
internal sealed class Outside
{
    public Tape? Tape { get; set; }

    /// <summary>Makes a call that fills the start of the buffer, and returns how much it filled.</summary>
    public int Read(Span<byte> buffer, Func<Span<byte>, int> call) =>
        Tape is null ? call(buffer) : (int)Tape.Exchange(buffer, fills: true, bytes => call(bytes));

    public void Write(Span<byte> buffer, Action<Span<byte>> call) => Read(buffer, bytes =>
    {
        call(bytes);
        return 0;
    });

    public long Ask(Func<long> call) => Tape is null ? call() : Tape.Exchange([], fills: false, _ => call());

    public void Do(Action call) => Write([], _ => call());
}
