using Ccc.Disk;
using Ccc.Emulator;
using Ccc.Emulator.Failures;
using Ccc.Emulator.Sources;
using Ccc.Terminal;

namespace Ccc.Hosting;

internal enum EnterKey
{
    Lf,
    Cr,
}

/// <summary>
/// What the settings add up to: a machine, the files that it boots, and the terminal at its serial line. Every value
/// has been checked, and no file has been read yet. What nobody chose is null, so that each host can have its default.
/// </summary>
internal sealed record Setup
{
    public MachineOptions Machine { get; init; } = new();

    /// <summary>A path, or the name of a bundled program.</summary>
    public string? Program { get; init; }

    /// <summary>A path, or the name of the bundled disk.</summary>
    public string? Disk { get; init; }

    public string[] MoreDisks { get; init; } = [];

    /// <summary>A path, or the name of the bundled firmware.</summary>
    public string? Bios { get; init; }

    public string? DeviceTree { get; init; }

    public string? HostFiles { get; init; }

    public string? Initrd { get; init; }

    public string[] Symbols { get; init; } = [];

    /// <summary>What to put on the disk before boot, by absolute path.</summary>
    public IDictionary<string, byte[]> Files { get; init; } = new Dictionary<string, byte[]>();

    public bool Trace { get; init; }

    /// <summary>How many of the last instructions to show, or <see cref="Listing.All"/>.</summary>
    public int? Disassemble { get; init; }

    /// <summary>Whether lines are printed as the guest runs.</summary>
    public bool IsTraced => Trace || Disassemble == Listing.All;

    public EnterKey? Enter { get; init; }

    public TimeSpan? KeyWait { get; init; }

    public (int Columns, int Rows) Size { get; init; } = (VirtualTerminal.DefaultColumns, VirtualTerminal.DefaultRows);

    public KeyModes KeyModes => new(EnterIsReturn: Enter == EnterKey.Cr);

    /// <summary>Firmware is a whole system by itself, so it gets a next stage only when one is named.</summary>
    public bool BootsBundledSystem => Program == BundledSystem.Name || (Program is null && Bios is null);

    public VirtualTerminal NewTerminal() => new(Size.Columns, Size.Rows) { TranslateNewlines = true };

    public Listing? StartListing(Machine machine, TextWriter? trace) =>
        Disassemble is { } count && (count != Listing.All || trace is not null)
            ? new Listing(machine, count, trace)
            : null;

    /// <summary>Reads the files and opens the disks. The caller disposes of the result.</summary>
    /// <param name="writesDisk">Whether the guest's writes go to the host's files, or stay in memory.</param>
    /// <exception cref="LoadException">A file cannot be read.</exception>
    /// <exception cref="InputException">A file cannot be put on the disk.</exception>
    public MachineOptions Load(bool writesDisk = false)
    {
        var program = BootsBundledSystem ? BundledSystem.Name : Program;
        var disk = Disk ?? (BootsBundledSystem || Files.Count > 0 ? BundledSystem.Name : null);
        var image = program is null ? null : BundledSystem.Program(program) ?? GuestImage.FromFile(program);
        var options = Machine with
        {
            KeyWait = KeyWait is { } wait ? Durations.ToMachineTime(wait) : Machine.KeyWait,
            Program = Machine.RawAddress is null ? image?.Unpacked() : image,
            Bios = Bios is null or BundledSystem.FirmwareName ? null : GuestImage.FromFile(Bios),
            Initrd = Initrd is null ? null : GuestImage.FromFile(Initrd),
            DeviceTree = DeviceTree is null ? null : GuestImage.FromFile(DeviceTree),
            Symbols = Symbols is []
                ? Machine.Symbols
                : [.. Symbols.Select(path => new SymbolFile(path)), .. Machine.Symbols],
            HostFiles = HostFiles is null ? null : new HostFolder(HostFiles, writesDisk),
        };
        if (Bios == BundledSystem.FirmwareName)
        {
            options = options with { Bios = BundledSystem.FirmwareFor(options) };
        }

        try
        {
            // From the last to the first, so that each goes before the entropy sources and the disks after it.
            foreach (var name in Enumerable.Reverse(MoreDisks))
            {
                options = options with { VirtioDevices = [new(Open(name, writesDisk)), .. options.VirtioDevices] };
            }

            return options with { Disk = disk is null ? null : OpenWithFiles(disk, writesDisk) };
        }
        catch (Exception error) when (error is LoadException or InputException)
        {
            options.Dispose();
            throw;
        }
    }

    private static Medium Open(string name, bool writesDisk) =>
        name == BundledSystem.Name ? BundledSystem.FreshDisk()
        : writesDisk ? FileMedium.Open(name)
        : FileMedium.CopyOnWrite(name);

    private Medium OpenWithFiles(string name, bool writesDisk)
    {
        var disk = Open(name, writesDisk);
        try
        {
            if (Files.Count > 0)
            {
                var ordered = Files.OrderBy(file => file.Key, StringComparer.Ordinal);
                BundledSystem.AddFiles(disk, ordered.Select(file => (file.Key, file.Value)));
            }
        }
        catch (DiskException error)
        {
            disk.Dispose();
            throw new InputException(name == BundledSystem.Name ? error.Message : $"{name}: {error.Message}");
        }

        return disk;
    }
}
