using Ccc.Emulator.Cpu;
using Ccc.Emulator.Scheduling;
using Ccc.Emulator.Strict;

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

/// <summary>A disk, or without one an entropy source. Without a slot, it gets the first that is free.</summary>
internal sealed record VirtioDevice(Medium? Disk, int? Slot = null, bool IsReadOnly = false);

/// <summary>A further image: flat at an address, or else an ELF file. The hart may start at it.</summary>
internal sealed record ExtraImage(GuestImage Image, ulong? Address, bool IsStarted);

/// <summary>Everything that a host chooses about a machine. The same options and keys give the same run.</summary>
internal sealed record MachineOptions : IDisposable
{
    public const int MaxMemoryMiB = 2048;
    public const int MaxHarts = 8;

    /// <summary>What to run, or with <see cref="Bios"/> the next stage. With neither, RAM starts empty.</summary>
    public GuestImage? Program { get; init; }

    /// <summary>Makes the program a flat image, loaded and started here.</summary>
    public ulong? RawAddress { get; init; }

    public int MemoryMiB { get; init; } = 128;

    public int Harts { get; init; } = 1;

    /// <summary>Without one, there is one plain schedule.</summary>
    public Seed? Seed { get; init; }

    public EngineKind Engine { get; init; }

    /// <summary>
    /// An ISA string or the name of a profile. By default the hart has the width of the images and a fixed set of
    /// extensions, and also accepts the instructions of those that an ELF file's attributes name.
    /// </summary>
    public string? Isa { get; init; }

    /// <summary>The machine uses the medium and does not dispose of it.</summary>
    public Medium? Disk { get; init; }

    /// <summary>Instructions for which a disk transfer stays in flight.</summary>
    public long DiskLatency { get; init; }

    /// <summary>Instructions for which a key waits for a guest that does not ask for it: 100 ms by default.</summary>
    public long KeyWait { get; init; } = Machine.InstructionsPerSecond / 10;

    public TextWriter? Trace { get; init; }

    public bool HaltOnTrap { get; init; }

    public StrictChecks Strict { get; init; }

    /// <summary>Where to mark the code that runs. Machines may share it.</summary>
    public Coverage.CoverageMap? Coverage { get; init; }

    public long? InstructionLimit { get; init; }

    public BoardKind Board { get; init; }

    public GuestImage? Bios { get; init; }

    public GuestImage? Initrd { get; init; }

    /// <summary>The kernel's command line, and the arguments of a program that uses semihosting.</summary>
    public string? Append { get; init; }

    public VirtioMode Virtio { get; init; }

    /// <summary>Those beside <see cref="Disk"/>, which comes first.</summary>
    public VirtioDevice[] VirtioDevices { get; init; } = [];

    /// <summary>QEMU gives the highest free slot to a device, and lists that slot first in the device tree.</summary>
    public bool FillsSlotsDownwards { get; init; }

    public bool HasClock { get; init; }

    /// <summary>Stands in for the virt board's own.</summary>
    public GuestImage? DeviceTree { get; init; }

    public ExtraImage[] ExtraImages { get; init; } = [];

    /// <summary>Drops what the UART sends, so that the console has only what calls to the host print.</summary>
    public bool IsUartUnplugged { get; init; }

    /// <summary>Makes a request to reset a halt with exit code 0.</summary>
    public bool HaltsOnReset { get; init; }

    public bool Semihosting { get; init; }

    /// <summary>What semihosting reports in place of the program's name and <see cref="Append"/>.</summary>
    public string? CommandLine { get; init; }

    /// <summary>What semihosting and HTIF can see of the host's files.</summary>
    public HostFolder? HostFiles { get; init; }

    /// <summary>Further programs that the guest may run, whose addresses reports can then name.</summary>
    public Sources.SymbolFile[] Symbols { get; init; } = [];

    public VirtioDevice[] AllVirtioDevices => Disk is null ? VirtioDevices : [new VirtioDevice(Disk), .. VirtioDevices];

    public bool NamesSlot(int slot) => Array.Exists(VirtioDevices, device => device.Slot == slot);

    /// <summary>These options, with disks and host files that change independently of the present ones.</summary>
    public MachineOptions CloneStorage() => this with
    {
        Disk = Disk?.Clone(),
        VirtioDevices = Array.ConvertAll(VirtioDevices, device => device with { Disk = device.Disk?.Clone() }),
        HostFiles = HostFiles?.Clone(),
    };

    /// <summary>Closes the disks and the host's files, which a machine does not do.</summary>
    public void Dispose()
    {
        Array.ForEach(AllVirtioDevices, device => device.Disk?.Dispose());
        HostFiles?.Dispose();
    }
}
