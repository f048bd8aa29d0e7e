using System.Net;
using Ccc.Emulator;

namespace Ccc.Cli.Qemu;

/// <summary>
/// Reads QEMU's command line. Each row of the table either honours an option or refuses it by name; an option with no
/// row is refused too. No file is read here.
/// </summary>
internal sealed class QemuOptions
{
    private const int DefaultGdbPort = 1234;

    private static readonly Row[] Table =
    [
        new("-machine", "virt", (q, p) => q.ReadMachine(p), Implied: "type"),
        new("-M", "virt", (q, p) => q.ReadMachine(p), Implied: "type"),
        new("-accel", "tcg", (_, p) => ReadAccelerator(p), Implied: "accel"),
        new("-cpu", "rv32|rv64|max|PROFILE[,EXTENSION=on|off]", (q, p) => q.Cpu = new QemuCpu(p), "type"),
        new("-m", "SIZE", (q, p) => q.ReadMemory(p), Implied: "size"),
        new("-smp", "N", (q, p) => q.ReadHarts(p), Implied: "cpus"),
        Text("-bios", "default|none|FILE", (q, text) => q.Bios = text),
        Text("-kernel", "FILE", (q, text) => q.Kernel = text),
        Text("-initrd", "FILE", (q, text) => q.Initrd = text),
        Text("-append", "TEXT", (q, text) => q.Machine = q.Machine with { Append = text }),
        Text("-dtb", "FILE", (q, text) => q.DeviceTree = text),
        new("-drive", "file=FILE,id=ID[,if=none][,format=raw][,readonly][,snapshot]", (q, p) => q.Devices.AddDrive(p)),
        new("-device", "virtio-blk-device|virtio-rng-device|loader", (q, p) => q.Devices.Add(p), Implied: "driver"),
        new("-object", "rng-random|rng-builtin,id=ID", (q, p) => q.Devices.AddObject(p), Implied: "qom-type"),
        new("-global", "virtio-mmio.force-legacy=on|off", (q, p) => q.ReadGlobal(p)),
        Flag("-snapshot", q => q.Devices.KeepsChangesInMemory = true),

        // With no window to open, the console is on the standard streams anyway.
        Flag("-nographic", _ => { }),
        new("-display", "none", (_, p) => p.Allow("type", "none"), Implied: "type"),
        Text("-serial", "stdio|mon:stdio|chardev:ID|file:FILE|null", (q, text) => q.Console.SetSerial(text)),
        new("-chardev", "stdio|file,id=ID[,mux=on]", (q, p) => q.Console.AddChardev(p), Implied: "backend"),
        new("-mon", "chardev=ID", (q, p) => q.Console.AddMonitor(p), Implied: "chardev"),
        new("-monitor", "none", (q, p) => q.Console.RemoveMonitor(p), Implied: "device"),
        new("-net", "none", (_, p) => RefuseNetwork(p), Implied: "type"),
        new("-nic", "none", (_, p) => RefuseNetwork(p), Implied: "type"),
        new("-vga", "none", (_, p) => p.Allow("type", "none"), Implied: "type"),
        new("-rtc", "clock=vm", (_, p) => p.Allow("clock", "vm")),
        Text("-pidfile", "FILE", (q, text) => q.PidFile = text),
        Flag("-nodefaults", q => q.Console.HasNoMonitor = true),
        Flag("-semihosting", q => q.Machine = q.Machine with { Semihosting = true }),
        new("-semihosting-config", "[enable=on][,chardev=ID][,arg=TEXT...]", (q, p) => q.ReadSemihosting(p), "enable"),
        Flag("-no-reboot", q => q.Machine = q.Machine with { HaltsOnReset = true }),
        Flag("-s", q => q.GdbPort = DefaultGdbPort),
        Flag("-S", q => q.WaitsForDebugger = true),
        Text("-gdb", "tcp::PORT", (q, text) => q.GdbPort = ReadPort(text)),
        new("-icount", "[shift=N|auto][,sleep=on|off]", (q, p) => q.ReadInstructionCount(p), Implied: "shift"),
        new("-d", "int,guest_errors,unimp,cpu_reset", (q, p) => q.LogItems = QemuLog.Read(p)),
        Text("-D", "FILE", (q, text) => q.LogFile = text),
        Flag("-version", q => q.Printout = QemuCommand.Version),
        Flag("-help", q => q.Printout = Help),
        Flag("-h", q => q.Printout = Help),
    ];

    private bool _isVirt;

    public QemuOptions(string[] arguments)
    {
        for (var index = 0; index < arguments.Length && Printout is null; index++)
        {
            var name = arguments[index] is ['-', '-', ..] doubled ? doubled[1..] : arguments[index];
            var row = Array.Find(Table, row => row.Name == name) ?? throw Unknown(arguments[index]);
            var text = row.Value is null ? ""
                : ++index < arguments.Length ? arguments[index]
                : throw CommandException.Usage($"{name} needs a value: {row.Value}");
            var properties = new Properties(name, row.ReadText is null ? text : "", row.Implied);
            row.ReadText?.Invoke(this, text);
            row.Read?.Invoke(this, properties);
            properties.Finish();
        }

        var mistake = Printout is not null ? null
            : !_isVirt ? "-machine virt is missing. QEMU's default machine is spike, and ccc has only virt"
            : WaitsForDebugger && GdbPort is null ? "-S needs -s or -gdb, since there is no monitor to start the guest"
            : null;
        if (mistake is not null)
        {
            throw CommandException.Usage(mistake);
        }
    }

    /// <summary>QEMU's defaults. Its keys wait for nothing but room in the UART, and ours for a millisecond.</summary>
    public MachineOptions Machine { get; private set; } = new()
    {
        Board = BoardKind.Virt,
        Virtio = VirtioMode.Legacy,
        FillsSlotsDownwards = true,
        HasClock = true,
        KeyWait = Driver.Millisecond,
    };

    public QemuCpu Cpu { get; private set; } = new(new Properties("-cpu", ""));

    public QemuDevices Devices { get; } = new();

    public QemuConsole Console { get; } = new();

    public string Bios { get; private set; } = BundledSystem.FirmwareName;

    public string? Kernel { get; private set; }

    public string? Initrd { get; private set; }

    public string? DeviceTree { get; private set; }

    public int? GdbPort { get; private set; }

    public bool WaitsForDebugger { get; private set; }

    public bool SkipsSleep { get; private set; }

    public List<string> LogItems { get; private set; } = [];

    public string? LogFile { get; private set; }

    public string? PidFile { get; private set; }

    /// <summary>What to print in place of a run.</summary>
    public string? Printout { get; private set; }

    // Makefiles look for a line that starts with -gdb.
    private static string Help =>
        "usage: ccc qemu [options]\n\nThese options of qemu-system-riscv32 and qemu-system-riscv64 are understood:\n"
        + string.Concat(Table.Select(row => $"{row.Name} {row.Value}".TrimEnd() + "\n"))
        + "\nCtrl+A X quits.\n";

    private static Row Text(string name, string value, Action<QemuOptions, string> read) =>
        new(name, value, Read: null) { ReadText = read };

    private static Row Flag(string name, Action<QemuOptions> set) => new(name, Value: null, (q, _) => set(q));

    private static CommandException Unknown(string argument) => CommandException.Usage(argument switch
    {
        "-netdev" => "-netdev is not supported: ccc has no network",
        ['-', ..] => $"{Excerpt.Of(argument)} is not supported. See \"ccc qemu -help\"",
        _ => $"{Excerpt.Of(argument)}: a disk needs -drive and -device virtio-blk-device, and a program -kernel",
    });

    private static void ReadAccelerator(Properties properties)
    {
        properties.Allow("accel", "tcg");
        properties.Allow("thread", "single", "multi");
    }

    private static void RefuseNetwork(Properties properties)
    {
        if (properties.Take("type") != "none")
        {
            throw properties.Refuse("ccc has no network");
        }
    }

    private static int ReadPort(string text) =>
        text.Split(':') is ["tcp", "" or "localhost" or "127.0.0.1", var port]
        && int.TryParse(port, out var number) && number is >= IPEndPoint.MinPort and <= IPEndPoint.MaxPort
            ? number
            : throw CommandException.Usage($"-gdb {Excerpt.Of(text)}: only tcp::PORT is supported, on 127.0.0.1");

    private void ReadMachine(Properties properties)
    {
        _isVirt |= properties.Names.Contains("type");
        properties.Allow("type", "virt");
        properties.Allow("accel", "tcg");
        properties.Allow("aclint", "off");
        properties.Allow("aia", "none");
        properties.Allow("acpi", "off");
    }

    private void ReadHarts(Properties properties)
    {
        var harts = properties.TakeNumber("cpus") ?? 1;
        Machine = harts is >= 1 and <= MachineOptions.MaxHarts
            ? Machine with { Harts = (int)harts }
            : throw CommandException.Usage($"-smp: there can be 1 to {MachineOptions.MaxHarts} harts, not {harts}");
    }

    private void ReadMemory(Properties properties)
    {
        try
        {
            Machine = Machine with { MemoryMiB = Values.MiB(properties.Need("size"), MachineOptions.MaxMemoryMiB) };
        }
        catch (FormatException error)
        {
            throw properties.Refuse($"{error.Message} MiB");
        }
    }

    private void ReadGlobal(Properties properties)
    {
        if (properties.TakeSwitch("virtio-mmio.force-legacy") is { } isLegacy)
        {
            Machine = Machine with { Virtio = isLegacy ? VirtioMode.Legacy : VirtioMode.Modern };
        }
    }

    private void ReadSemihosting(Properties properties)
    {
        properties.Allow("target", "native", "auto");
        properties.Allow("userspace", "off");
        Console.SemihostingChardev = properties.Take("chardev");
        Machine = Machine with
        {
            Semihosting = properties.TakeSwitch("enable") ?? true,
            CommandLine = properties.TakeAll("arg") is [_, ..] words ? string.Join(' ', words) : null,
        };
    }

    // Time is always a count of instructions here, at one rate.
    private void ReadInstructionCount(Properties properties)
    {
        properties.Allow("shift", ["auto", .. Enumerable.Range(0, 11).Select(shift => $"{shift}")]);
        properties.Allow("align", "off");
        SkipsSleep = properties.TakeSwitch("sleep") == false;
    }

    /// <summary>
    /// An option whose value is a list of properties, or with <see cref="ReadText"/>, is taken whole.
    /// </summary>
    private sealed record Row(string Name, string? Value, Action<QemuOptions, Properties>? Read, string? Implied = null)
    {
        public Action<QemuOptions, string>? ReadText { get; init; }
    }
}
