namespace Ccc.Cli.Running;

/// <summary>What differs between a live run of <c>ccc</c> and one that stands in for QEMU.</summary>
/// <param name="Escape">The key that must come before <paramref name="Quit"/>, if there is one.</param>
/// <param name="Quit">The key that ends the run, if there is one.</param>
/// <param name="HowToQuit">Those keys in words.</param>
internal sealed record LiveStyle(byte? Escape, byte? Quit, string HowToQuit)
{
    public static LiveStyle Ours { get; } = new(null, 0x1D, "Ctrl+]");

    /// <summary>Whether a pipe is treated as a terminal is, so that the guest does not stand still for it.</summary>
    public bool IsAlwaysLive { get; init; }

    /// <inheritdoc cref="Pacer.RunsAhead"/>
    public bool RunsAhead { get; init; }

    /// <inheritdoc cref="Pacer.SkipsSleep"/>
    public bool SkipsSleep { get; init; }
}
