using Ccc.Emulator;

namespace Ccc.Testing;

/// <summary>What a <see cref="Session"/> boots. For the other board and its options, start from a script.</summary>
public sealed record SessionOptions
{
    /// <summary>An ELF file, or one of the bundled <c>os</c> (the default), <c>snake</c> and <c>hello</c>.</summary>
    public string? Program { get; init; }

    /// <summary>
    /// A disk image, which is never changed, or <c>os</c> for the bundled disk. That one is the default when the
    /// program is <c>os</c> or there are <see cref="Files"/>.
    /// </summary>
    public string? Disk { get; init; }

    /// <summary>Files to put on the disk, by absolute path. ELF files and <c>#!</c> scripts are executable.</summary>
    public IDictionary<string, byte[]> Files { get; init; } = new Dictionary<string, byte[]>();

    internal EngineKind Engine { get; init; }

    /// <summary>Everything else about the machine.</summary>
    internal MachineOptions Machine { get; init; } = new();

    /// <summary>Puts a line for each instruction in the transcript.</summary>
    internal bool Trace { get; init; }
}
