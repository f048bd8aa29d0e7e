using Ccc.Emulator.Cpu;

namespace Ccc.Emulator;

internal enum BoardKind
{
    Ccc,
    Virt,
}

internal enum VirtioMode
{
    Modern,
    Legacy,
}

/// <summary>Everything that a host chooses about a machine. The same options and keys give the same run.</summary>
internal sealed record MachineOptions
{
    public const int MaxMemoryMiB = 2048;

    /// <summary>What to run, or with <see cref="Bios"/> the next stage. With neither, RAM starts empty.</summary>
    public GuestImage? Program { get; init; }

    /// <summary>Makes the program a flat image, loaded and started here.</summary>
    public ulong? RawAddress { get; init; }

    public int MemoryMiB { get; init; } = 128;

    public EngineKind Engine { get; init; }

    /// <summary>An ISA string. By default the hart has every extension, at the width of the images.</summary>
    public string? Isa { get; init; }

    /// <summary>The machine uses the medium and does not dispose of it.</summary>
    public Medium? Disk { get; init; }

    /// <summary>Instructions for which a disk transfer stays in flight.</summary>
    public long DiskLatency { get; init; }

    public TextWriter? Trace { get; init; }

    public bool HaltOnTrap { get; init; }

    public long? InstructionLimit { get; init; }

    public BoardKind Board { get; init; }

    public GuestImage? Bios { get; init; }

    public GuestImage? Initrd { get; init; }

    /// <summary>The kernel's command line.</summary>
    public string? Append { get; init; }

    public VirtioMode Virtio { get; init; }
}
