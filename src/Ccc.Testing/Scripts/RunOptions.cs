using Ccc.Emulator;
using Ccc.Emulator.Coverage;
using Ccc.Emulator.Scheduling;
using Ccc.Emulator.Sources;
using Ccc.Emulator.Strict;

namespace Ccc.Testing.Scripts;

/// <summary>How scripts are run. Of all this, only the seed and the variables can change a transcript.</summary>
internal sealed record RunOptions
{
    public EngineKind Engine { get; init; }

    /// <summary>The checks for each test that does not choose its own.</summary>
    public StrictChecks Strict { get; init; }

    /// <summary>Files that every test has as <c>symbols</c>, after its own.</summary>
    public SymbolFile[] Symbols { get; init; } = [];

    public CoverageMap? Coverage { get; init; }

    /// <summary>Stands in for the script's own. Those that it starts from run as they are written.</summary>
    public Seed? Seed { get; init; }

    public Func<string, string?> GetVariable { get; init; } = Environment.GetEnvironmentVariable;

    /// <summary>Where the ends of <c>from</c> scripts are kept. Without it they are run again.</summary>
    public SnapshotCache? Snapshots { get; init; }

    /// <summary>Stands in for <see cref="Machine.Run"/>, so that a debugger can take part.</summary>
    public Func<Machine, long, StopReason>? Drive { get; init; }

    /// <summary>Lets a debugger look at a machine whose test has failed, and tells it why.</summary>
    public Action<Machine, string>? ShowFailure { get; init; }

    /// <summary>The machine that a test asks for, with what the whole run adds.</summary>
    public MachineOptions ApplyTo(MachineOptions machine) => machine with
    {
        Engine = Engine,
        Strict = machine.Strict == StrictChecks.None ? Strict : machine.Strict,
        Seed = Seed ?? machine.Seed,
        Symbols = Symbols,
        Coverage = Coverage,
    };
}
