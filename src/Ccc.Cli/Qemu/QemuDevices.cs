using Ccc.Emulator;
using Ccc.Emulator.Boards;
using Ccc.Emulator.Loading;

namespace Ccc.Cli.Qemu;

/// <summary><c>-drive</c>, <c>-object</c> and <c>-device</c>, which may name each other in any order.</summary>
internal sealed class QemuDevices
{
    private const string BusPrefix = "virtio-mmio-bus.";

    private readonly Dictionary<string, Drive> _drives = [];
    private readonly HashSet<string> _entropySources = [];
    private readonly List<Virtio> _virtio = [];
    private readonly List<Func<ExtraImage>> _images = [];

    /// <summary><c>-snapshot</c></summary>
    public bool KeepsChangesInMemory { get; set; }

    public IEnumerable<string> Files => _drives.Values.Select(drive => drive.Path);

    public void AddDrive(Properties properties)
    {
        var path = properties.Need("file");
        if (properties.Take("if") is { } connection and not "none")
        {
            throw properties.Refuse(
                $"if={connection} is not supported. Write if=none, and add -device virtio-blk-device");
        }

        var isRaw = properties.Names.Contains("format");
        properties.Allow("format", "raw");
        properties.Allow("media", "disk");
        properties.Allow("cache", "writeback", "unsafe");
        var isReadOnly = properties.TakeSwitch("readonly") ?? properties.TakeSwitch("read-only") ?? false;
        var drive = new Drive(properties, path, isRaw, isReadOnly, properties.TakeSwitch("snapshot"));
        if (!_drives.TryAdd(properties.Take("id") ?? throw Unattached(drive), drive))
        {
            throw properties.Refuse("another drive has this id");
        }
    }

    // Whatever its source, the guest gets the same numbers on every run.
    public void AddObject(Properties properties)
    {
        properties.Allow("qom-type", "rng-random", "rng-builtin");
        properties.Allow("filename", "/dev/urandom", "/dev/random");
        _entropySources.Add(properties.Need("id"));
    }

    public void Add(Properties properties)
    {
        properties.Take("id");
        switch (properties.Need("driver"))
        {
            case "virtio-blk-device":
                _virtio.Add(new Virtio(properties, properties.Need("drive"), null, ReadSlot(properties)));
                break;
            case "virtio-rng-device":
                _virtio.Add(new Virtio(properties, null, properties.Take("rng"), ReadSlot(properties)));
                break;
            case "loader":
                AddImage(properties);
                break;
            case var driver:
                var isPci = driver is "virtio-blk" or "virtio-rng" || driver.EndsWith("-pci", StringComparison.Ordinal);
                throw properties.Refuse(
                    $"{driver} is not supported{(isPci ? ", since ccc has no PCI" : "")}. "
                    + "The devices are virtio-blk-device, virtio-rng-device and loader");
        }
    }

    public ExtraImage[] ReadImages() => [.. _images.Select(read => read())];

    /// <summary>Opens the disks. The caller disposes of the result.</summary>
    public MachineOptions AddTo(MachineOptions options)
    {
        CheckNames();
        try
        {
            foreach (var device in _virtio)
            {
                var drive = device.Drive is null ? null : _drives[device.Drive];
                var added =
                    new VirtioDevice(drive is null ? null : Open(drive), device.Slot, drive?.IsReadOnly == true);
                options = options with { VirtioDevices = [.. options.VirtioDevices, added] };
            }

            return options;
        }
        catch (Exception error) when (error is LoadException or CommandException)
        {
            options.Dispose();
            throw;
        }
    }

    private static CommandException Unattached(Drive drive) =>
        drive.Source.Refuse("no device uses this drive. Give it an id, and add -device virtio-blk-device,drive=ID");

    private void CheckNames()
    {
        foreach (var device in _virtio)
        {
            if ((device.Drive is { } drive && !_drives.ContainsKey(drive))
                || (device.EntropySource is { } source && !_entropySources.Contains(source)))
            {
                throw device.Source.Refuse($"nothing has the id {device.Drive ?? device.EntropySource}");
            }
        }

        foreach (var (id, drive) in _drives)
        {
            if (_virtio.Count(device => device.Drive == id) is not 1 and var users)
            {
                throw users == 0 ? Unattached(drive) : drive.Source.Refuse("several devices use this drive");
            }
        }
    }

    private Medium Open(Drive drive)
    {
        var inMemory = drive.IsReadOnly || (drive.IsSnapshot ?? KeepsChangesInMemory);
        var disk = inMemory ? FileMedium.CopyOnWrite(drive.Path) : FileMedium.Open(drive.Path);
        Span<byte> magic = stackalloc byte[(int)Math.Min(4, disk.Length)];
        disk.Read(0, magic);
        if (!drive.IsRaw && magic is [(byte)'Q', (byte)'F', (byte)'I', 0xFB])
        {
            disk.Dispose();
            throw drive.Source.Refuse("qcow2 is not supported. Convert the image with qemu-img convert -O raw");
        }

        return disk;
    }

    private int? ReadSlot(Properties properties)
    {
        if (properties.Take("bus") is not { } bus)
        {
            return null;
        }

        var slot = Enumerable.Range(0, MemoryMap.VirtioSlots).FirstOrDefault(slot => bus == BusPrefix + slot, -1);
        return slot < 0 ? throw properties.Refuse($"the buses are {BusPrefix}0 to {MemoryMap.VirtioSlots - 1}")
            : _virtio.Exists(device => device.Slot == slot) ? throw properties.Refuse($"{bus} is full")
            : slot;
    }

    private void AddImage(Properties properties)
    {
        var isStarted = properties.Names.Contains("cpu-num");
        properties.Allow("cpu-num", "0");
        var address = properties.TakeNumber("addr");
        if (properties.Take("file") is { } path)
        {
            var isRaw = properties.TakeSwitch("force-raw") ?? false;
            _images.Add(() =>
            {
                var image = GuestImage.FromFile(path);
                var isElf = !isRaw && ElfFile.HasMagic(image.Bytes.Span);
                return isElf || address is not null
                    ? new ExtraImage(image, isElf ? null : address, isStarted)
                    : throw properties.Refuse("addr= is missing");
            });
            return;
        }

        var length = properties.TakeNumber("data-len");
        if (address is null || length is not (>= 1 and <= 8) || properties.TakeNumber("data") is not { } data)
        {
            throw properties.Refuse("it needs file=, or else addr=, data= and a data-len= from 1 to 8");
        }

        var bytes = BitConverter.GetBytes(data)[..(int)length];
        _images.Add(() => new ExtraImage(new GuestImage("the loader's data", bytes), address, IsStarted: false));
    }

    private sealed record Drive(Properties Source, string Path, bool IsRaw, bool IsReadOnly, bool? IsSnapshot);

    private sealed record Virtio(Properties Source, string? Drive, string? EntropySource, int? Slot);
}
