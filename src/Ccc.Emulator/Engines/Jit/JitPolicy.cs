using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>When and where code is compiled.</summary>
/// <param name="Delay">Instructions to run before the compiler starts at all.</param>
/// <param name="Threshold">Visits to a jump target that make it worth compiling.</param>
/// <param name="HopPeriod">One hop between regions in this many is sampled. A prime, so that no cycle hides.</param>
/// <param name="InBackground">Whether the hart carries on while another thread compiles.</param>
internal sealed record JitPolicy(long Delay, int Threshold, int HopPeriod, bool InBackground)
{
    /// <summary>The delay is there because most tests are over sooner than the compiler could start.</summary>
    public static readonly JitPolicy Auto = new(Delay: 1_000_000, Threshold: 2048, HopPeriod: 4093, InBackground: true);

    /// <summary>A browser has no second thread, so the guest waits for each region, and fewer are worth it.</summary>
    public static readonly JitPolicy Browser = Auto with { Threshold = 8192, InBackground = false };

    public static readonly JitPolicy Eager = new(Delay: 0, Threshold: 0, HopPeriod: int.MaxValue, InBackground: false);

    /// <summary>Plans as <see cref="Auto"/> does, but soon and repeatably, so that tests reach those plans.</summary>
    public static readonly JitPolicy Foreground =
        new(Delay: 0, Threshold: 2 * Hotspots.Batch, HopPeriod: 5, InBackground: false) { FadePeriod = 25_000 };

    /// <summary>The instructions between calls of <see cref="Hotspots.Fade"/>.</summary>
    public long FadePeriod { get; init; } = 1 << 28;

    /// <summary>Where regions are kept, if not in the library that the whole process shares.</summary>
    public RegionLibrary? Library { get; init; }

    /// <summary>Compiled code leaves any store to this range to the interpreter.</summary>
    public WatchedRange? WatchedStores { get; init; }

    /// <summary>Everything is compiled on first use, with no profile to go by.</summary>
    public bool IsEager => Threshold == 0;
}
