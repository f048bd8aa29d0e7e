using System.Buffers.Binary;
using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Devices;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Sources;

namespace Ccc.Emulator.Loading;

/// <summary>
/// What a machine starts from: its ISA, what lies where in RAM, and the first registers. All that can be wrong with
/// the options is found here. Once it has its boot data a plan never changes, so resets and clones share it.
/// </summary>
internal sealed class BootPlan
{
    private const int A0 = 10;
    private const int A1 = 11;
    private const int A2 = 12;
    private const ulong PageSize = 4096;
    private const ulong DeviceTreeAlignment = 2 << 20;
    private const ulong DeviceTreeCeiling = 0xC000_0000;
    private const ulong LargestInitrdGap = 128 << 20;

    private readonly List<Segment> _segments = [];
    private readonly Stage? _firmware;
    private readonly Stage? _program;
    private readonly Stage? _started;
    private readonly SymbolFile[] _symbols;
    private SourceMap? _sources;
    private ulong _deviceTree;
    private ulong _firmwareInfo;

    public BootPlan(MachineOptions options)
    {
        CheckOptions(options);
        _symbols = options.Symbols;
        RamSize = (ulong)options.MemoryMiB << 20;
        var requested = ParseIsa(options.Isa);
        if (options.Bios is { } bios)
        {
            _firmware = Stage.FromFirmware(bios.Unpacked());
            Place(_firmware);
        }

        var xlen = requested?.Xlen ?? _firmware?.Xlen;
        if (options.Program is { } program)
        {
            _program = ReadProgram(program, options.RawAddress, options.Board, xlen ?? 32);
            Place(_program);
        }

        foreach (var (image, address, isStarted) in options.ExtraImages)
        {
            var stage = address is { } start ? Stage.FromFlat(image, start) : Stage.FromElf(image);
            stage.Segments.ForEach(Place);
            _started = isStarted ? stage : _started;
        }

        CommandLine = options.CommandLine ?? $"{Path.GetFileName(Name)} {options.Append}".TrimEnd();
        Isa = requested ?? IsaProfile.Default(xlen ?? _program?.Xlen ?? _started?.Xlen ?? 32)
            .Accepting(_firmware?.Elf?.Architecture, _program?.Elf?.Architecture, _started?.Elf?.Architecture);
        CheckWidth(_firmware, options);
        CheckWidth(_program, options);
        CheckWidth(_started, options);
        CheckOverlaps();
        ToHost = Locate("tohost"u8);
        FromHost = Locate("fromhost"u8) is { } reply && InRam(reply, HostInterface.Size) ? reply : null;
        if (ToHost is { } toHost && !InRam(toHost, HostInterface.Size))
        {
            throw new LoadException(Name, $"tohost, at 0x{toHost:x}, is not in {DescribeRam()}");
        }
    }

    public IsaProfile Isa { get; }

    public ulong RamSize { get; }

    public ulong? ToHost { get; }

    public ulong? FromHost { get; }

    /// <summary>Whether the program starts where firmware leaves room for a kernel, though there is none.</summary>
    public bool LacksFirmware => _firmware is null
        && _program?.Entry - Ram.Base is { } offset
        && (offset == Stage.KernelAlignment(32) || offset == Stage.KernelAlignment(64));

    /// <summary>As on QEMU, a program's arguments start with the name of its file.</summary>
    public string CommandLine { get; }

    public SourceMap Sources => _sources ??= new SourceMap([_program, _firmware, _started], _symbols);

    private string Name => (_program ?? _firmware ?? _started)?.Name ?? "the machine";

    private ulong RamEnd => Ram.Base + RamSize;

    // The places are QEMU's, which firmware has come to rely on: the initrd half way up, out of reach of a kernel
    // that unpacks itself, and the tree in the last 2 MiB that a 32-bit kernel can map.
    public void PlaceBootData(MachineOptions options, List<Device> devices)
    {
        Window? initrd = null;
        if (options.Initrd is { } image)
        {
            var preferred = (_program?.Entry ?? Ram.Base) + Math.Min(RamSize / 2, LargestInitrdGap);
            var segment = new Segment(image, AlignUp(Math.Max(preferred, HighestAddress()), PageSize));
            Place(segment);
            initrd = new Window(segment.Address, segment.Size);
        }

        var tree = options.DeviceTree is { } own
            ? new DeviceTreeFile(own).Rewrite(options.Append, initrd)
            : VirtDeviceTree.Build(options, Isa, RamSize, devices, initrd);
        var infoOffset = AlignUp((ulong)tree.Length, sizeof(ulong));
        var info = _firmware is null ? [] : FirmwareInfo();
        var size = infoOffset + (ulong)info.Length;
        var highest = Math.Min(RamEnd, DeviceTreeCeiling) - size;
        _deviceTree = highest & ~(DeviceTreeAlignment - 1);
        if (_deviceTree < HighestAddress())
        {
            _deviceTree = (RamEnd - size) & ~(PageSize - 1);
        }

        Place(new Segment(new GuestImage("the device tree", tree), _deviceTree));
        if (_firmware is not null)
        {
            _firmwareInfo = _deviceTree + infoOffset;
            Place(new Segment(new GuestImage("the firmware's boot information", info), _firmwareInfo));
        }

        CheckOverlaps();
    }

    /// <summary>Fills RAM and points every hart at the first instruction.</summary>
    public void Apply(Hart[] harts, Ram ram)
    {
        foreach (var segment in _segments)
        {
            var length = (ulong)segment.Bytes.Length;
            ram.Write(segment.Address, segment.Bytes.Span);
            if (length < segment.Size)
            {
                ram.Clear(segment.Address + length, segment.Size - length);
            }
        }

        foreach (var hart in harts)
        {
            hart.Pc = (_started ?? _firmware ?? _program)?.Entry ?? Ram.Base;
            hart.SetRegister(A0, (ulong)hart.Id);
            hart.SetRegister(A1, _deviceTree);
            hart.SetRegister(A2, _firmwareInfo);
        }
    }

    /// <summary>The largest stretch of RAM that no image fills.</summary>
    public Window FreeRam()
    {
        var (largest, start) = (default(Window), Ram.Base);
        foreach (var (address, end) in _segments.Select(each => (each.Address, each.End)).Append((RamEnd, RamEnd)))
        {
            largest = address > start + largest.Size ? new Window(start, address - start) : largest;
            start = AlignUp(end, PageSize);
        }

        return largest;
    }

    public string? SymbolAt(ulong address) =>
        Describe(_program, address) ?? Describe(_firmware, address) ?? Describe(_started, address);

    /// <summary>The physical range from <c>begin_signature</c> to <c>end_signature</c>.</summary>
    public Window Signature()
    {
        if (Locate("begin_signature"u8) is not { } begin || Locate("end_signature"u8) is not { } end)
        {
            throw new LoadException(Name, "no signature: it needs the symbols begin_signature and end_signature");
        }

        return InRam(begin, end - begin)
            ? new Window(begin, end - begin)
            : throw new LoadException(Name, $"the signature, 0x{begin:x} to 0x{end:x}, is not in {DescribeRam()}");
    }

    private static string? Describe(Stage? stage, ulong address) =>
        stage is not null && stage.Segments.Exists(segment => address - segment.VirtualAddress < segment.Size)
            ? stage.Elf?.Symbols?.Describe(address)
            : null;

    private ulong? Locate(ReadOnlySpan<byte> symbol) => _program?.Elf?.Locate(symbol);

    private static void CheckOptions(MachineOptions options)
    {
        if (options.MemoryMiB is < 1 or > MachineOptions.MaxMemoryMiB)
        {
            throw new LoadException($"memory must be 1 to {MachineOptions.MaxMemoryMiB} MiB, not {options.MemoryMiB}");
        }

        if (options.DiskLatency < 0)
        {
            throw new LoadException("the disk latency cannot be negative");
        }

        var hasBootData = options is not { Bios: null, Initrd: null }
            || options is { Append: not null, Semihosting: false };
        if (options.Board != BoardKind.Virt && hasBootData)
        {
            throw new LoadException("firmware, an initrd and a kernel command line need the virt board (--board virt)");
        }

        if (options.Board != BoardKind.Virt && options is not { VirtioDevices: [], HasClock: false, DeviceTree: null })
        {
            throw new LoadException("a second disk, a device and a device tree need the virt board (--board virt)");
        }

        if (options.AllVirtioDevices.Length > MemoryMap.VirtioSlots)
        {
            throw new LoadException($"the board has slots for {MemoryMap.VirtioSlots} disks and entropy sources");
        }
    }

    private static IsaProfile? ParseIsa(string? text)
    {
        try
        {
            return text is null ? null : IsaProfile.Parse(text);
        }
        catch (FormatException error)
        {
            throw new LoadException(error.Message);
        }
    }

    private Stage ReadProgram(GuestImage image, ulong? rawAddress, BoardKind board, int xlen)
    {
        if (rawAddress is { } address)
        {
            return Stage.FromFlat(image, address);
        }

        image = image.Unpacked();
        if (Stage.IsLinux(image.Bytes.Span))
        {
            // A kernel for the very start of RAM runs in M mode, with no MMU and no firmware.
            var linux = Stage.FromLinux(image);
            var needs = (linux.Entry == Ram.Base, _firmware is null, board) switch
            {
                (true, false, _) or (true, _, BoardKind.Ccc) => "runs in M mode, with no firmware (--board virt)",
                (false, true, _) => "needs firmware (--board virt --bios default)",
                _ => null,
            };
            return needs is null ? linux : throw new LoadException(image.Name, $"this Linux Image {needs}");
        }

        return _firmware is null || ElfFile.HasMagic(image.Bytes.Span)
            ? Stage.FromElf(image)
            : Stage.FromFlat(image, AlignUp(HighestAddress(), Stage.KernelAlignment(xlen)));
    }

    private void CheckWidth(Stage? stage, MachineOptions options)
    {
        if (stage?.Xlen is { } xlen && xlen != Isa.Xlen)
        {
            var other = options.Isa is { } isa ? $"the ISA {isa}" : (_firmware ?? _program)!.Name;
            throw new LoadException(stage.Name, $"is RV{xlen}, but {other} is RV{Isa.Xlen}");
        }
    }

    /// <summary>OpenSBI's <c>struct fw_dynamic_info</c>, which tells its dynamic firmware what to start.</summary>
    private byte[] FirmwareInfo()
    {
        const ulong magic = 0x4942_534F; // "OSBI"
        const ulong version = 2;
        const ulong supervisorMode = 1;
        const ulong noOptions = 0;
        const ulong bootHart = 0;
        ulong[] fields = [magic, version, _program?.Entry ?? 0, supervisorMode, noOptions, bootHart];
        var width = Isa.Xlen / 8;
        var bytes = new byte[fields.Length * sizeof(ulong)];
        for (var index = 0; index < fields.Length; index++)
        {
            BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(index * width), fields[index]);
        }

        return bytes;
    }

    private void Place(Stage stage)
    {
        stage.Segments.ForEach(Place);
        if (!InRam(stage.Entry, sizeof(ushort)) || stage.Entry % sizeof(ushort) != 0)
        {
            throw new LoadException(stage.Name, $"the entry point 0x{stage.Entry:x} is odd or not in {DescribeRam()}");
        }
    }

    private void Place(Segment segment)
    {
        if (!InRam(segment.Address, segment.Size))
        {
            throw new LoadException(
                segment.Owner, $"{segment.Size} bytes at 0x{segment.Address:x} do not fit in {DescribeRam()}");
        }

        _segments.Add(segment);
    }

    private void CheckOverlaps()
    {
        _segments.Sort((a, b) => a.Address.CompareTo(b.Address));
        for (var index = 1; index < _segments.Count; index++)
        {
            var (lower, upper) = (_segments[index - 1], _segments[index]);
            if (upper.Address < lower.End)
            {
                var other = lower.Owner == upper.Owner ? "itself" : upper.Owner;
                var isInPlaceOfFirmware = _firmware is not null && _program?.Entry == _firmware.Entry;
                var advice = isInPlaceOfFirmware ? ". A program that starts there needs bios none" : "";
                throw new LoadException(lower.Owner, $"overlaps {other} at 0x{upper.Address:x}{advice}");
            }
        }
    }

    private ulong HighestAddress() => _segments.Count == 0 ? Ram.Base : _segments.Max(segment => segment.End);

    private bool InRam(ulong address, ulong size) => new Window(Ram.Base, RamSize).Holds(address, size);

    private string DescribeRam() => $"RAM ({RamSize >> 20} MiB at 0x{Ram.Base:x})";

    private static ulong AlignUp(ulong value, ulong alignment) => (value + alignment - 1) & ~(alignment - 1);
}
