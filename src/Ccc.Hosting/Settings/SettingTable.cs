using Ccc.Emulator;
using Ccc.Emulator.Failures;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Scheduling;
using Ccc.Emulator.Strict;

namespace Ccc.Hosting;

/// <summary>
/// Every setting. The options of <c>ccc</c> and <c>ccc record</c>, their help, the words of a script and the names
/// that the C# API takes all come from this table.
/// </summary>
internal static class SettingTable
{
    /// <summary>The one kind of value that may be empty.</summary>
    public const string FreeText = "TEXT";

    public static Setting Program { get; } = new(
        "program", "FILE", "An ELF file, or the bundled os (the default), snake or hello",
        (setup, text) => setup with { Program = text })
    { IsPath = true, Builtins = BundledSystem.Programs };

    public static Setting Strict { get; } = ForMachine(
        "strict", "[LIST]", "Stop at a missing fence or PMP setup; LIST picks from tlb,icache,pmp",
        (machine, text) => machine with { Strict = StrictList(text) })
    with
    { Implied = "tlb,icache,pmp" };

    public static IReadOnlyList<Setting> All { get; } =
    [
        Program,

        ForMachine("raw", "ADDR", "The program is a flat image, started at ADDR (hex)",
            (machine, text) => machine with { RawAddress = Values.Address(text) })
        with { Lacks = setup => setup.Program is null ? "a program to load" : null },

        ForMachine("memory", "MB", "RAM size, such as 64, 64M or 1G [default: 128]",
            (machine, text) => machine with { MemoryMiB = Values.MiB(text, MachineOptions.MaxMemoryMiB) }),

        ForMachine("harts", "N", "How many processors, up to 8 [default: 1]",
            (machine, text) => machine with { Harts = (int)Values.Number(text, 1, MachineOptions.MaxHarts) }),

        ForMachine("seed", "N", "Vary the order of harts, and the timing of interrupts, disks and keys",
            (machine, text) => machine with { Seed = new Seed(Values.Number(text, 1, Seed.Highest)) }),

        ForMachine("isa", "STRING", "The extensions that exist, such as rv32ima",
            (machine, text) => machine with { Isa = CheckedIsa(text) }),

        new("disk", "PATH", "Use this disk image; on virt, there can be several",
            (setup, text) => setup.Disk is null
                ? setup with { Disk = text }
                : setup with { MoreDisks = [.. setup.MoreDisks, text] })
        {
            IsPath = true,
            Builtins = [BundledSystem.Name],
            MayRepeat = true,
            Lacks = setup => setup.MoreDisks is [] ? null : Virt(setup),
        },

        ForMachine("disk-latency", "N", "Instructions that a disk transfer takes",
            (machine, text) => machine with { DiskLatency = Values.Number(text, 0, int.MaxValue) }),

        ForMachine("board", "ccc|virt", "The board [default: ccc]",
            (machine, text) => machine with { Board = (BoardKind)Values.Choice(text, "ccc|virt") }),

        new("bios", "FILE|default|none", "Firmware; the program is then the next stage",
            (setup, text) => setup with { Bios = text == "none" ? null : text })
        { IsPath = true, Builtins = [BundledSystem.FirmwareName, "none"], Lacks = Virt },

        new("initrd", "FILE", "An initial RAM disk",
            (setup, text) => setup with { Initrd = text })
        { IsPath = true, Lacks = Virt },

        ForMachine("append", FreeText, "The kernel's command line, or the arguments for semihosting",
            (machine, text) => machine with { Append = text })
        with { Lacks = setup => setup.Machine.Semihosting ? null : Virt(setup) },

        new("dtb", "FILE", "Use this device tree",
            (setup, text) => setup with { DeviceTree = text })
        { IsPath = true, Lacks = Virt },

        ForMachine("device", "rtc|rng", "Add a clock or an entropy source",
            (machine, text) => Values.Choice(text, "rtc|rng") == 0
                ? machine with { HasClock = true }
                : machine with { VirtioDevices = [.. machine.VirtioDevices, new VirtioDevice(Disk: null)] })
        with { MayRepeat = true, Lacks = Virt },

        ForMachine("semihosting", null, "Answer semihosting calls",
            (machine, _) => machine with { Semihosting = true }),

        new("host-files", "DIR", "The one folder that semihosting and HTIF calls can see",
            (setup, text) => setup with { HostFiles = text })
        { IsPath = true },

        ForMachine("virtio", "modern|legacy", "The kind of virtio [default: modern]",
            (machine, text) => machine with { Virtio = (VirtioMode)Values.Choice(text, "modern|legacy") })
        with { Lacks = Virt },

        ForMachine("max-instructions", "N", "Stop there, as a power cut would",
            (machine, text) => machine with { InstructionLimit = Values.Number(text, 0, long.MaxValue) }),

        ForMachine("halt-on-trap", null, "Stop at the first exception and dump the registers",
            (machine, _) => machine with { HaltOnTrap = true }),

        Strict,

        new("trace", null, "Print each instruction to standard error, or in a script, to its golden",
            (setup, _) => setup with { Trace = true }),

        new("disassemble", "N|all", "Show the last N instructions at the end, or all as they run, with source lines",
            (setup, text) => setup with
            {
                Disassemble = text == "all" ? Listing.All : (int)Values.Number(text, 1, Listing.MostKept),
            }),

        new("symbols", "FILE", "A further ELF file, such as a user program, for backtraces and coverage",
            (setup, text) => setup with { Symbols = [.. setup.Symbols, text] })
        { IsPath = true, MayRepeat = true },

        new("enter", "lf|cr", "The byte that Enter sends [default: lf; cr for a terminal on virt]",
            (setup, text) => setup with { Enter = (EnterKey)Values.Choice(text, "lf|cr") }),

        new("key-wait", "TIME", "How long a busy guest is given before a key is forced on it [default: 100ms]",
            (setup, text) => setup with { KeyWait = Values.Duration(text) }),

        new("size", "CxR", "The terminal's columns and rows [default: 80x24]",
            (setup, text) => setup with { Size = Values.Size(text) })
        { IsForScripts = true },
    ];

    public static Setting? Find(string name) => All.FirstOrDefault(setting => setting.Name == name);

    private static Setting ForMachine(
        string name, string? value, string help, Func<MachineOptions, string, MachineOptions> read) =>
        new(name, value, help, (setup, text) => setup with { Machine = read(setup.Machine, text) });

    private static StrictChecks StrictList(string text) => text.Split(',', StringSplitOptions.TrimEntries)
        .Aggregate(StrictChecks.None, (all, word) => all | (StrictChecks)(1 << Values.Choice(word, "tlb|icache|pmp")));

    private static string? Virt(Setup setup) => setup.Machine.Board == BoardKind.Virt ? null : "board virt";

    // Parsed here as well as at boot, so that a mistake in it is reported where it was written.
    private static string CheckedIsa(string text)
    {
        _ = IsaProfile.Parse(text);
        return text;
    }
}
