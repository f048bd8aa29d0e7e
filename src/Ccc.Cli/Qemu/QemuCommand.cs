using Ccc.Cli.Running;
using Ccc.Emulator;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Debugging;
using Ccc.Emulator.Loading;

namespace Ccc.Cli.Qemu;

/// <summary><c>ccc qemu ARGS</c>: runs what a Makefile would give to QEMU, and behaves as that would.</summary>
internal static class QemuCommand
{
    public const string Name = "qemu";

    /// <summary>Makefiles compare the number, which is that of the QEMU that ours is checked against.</summary>
    public const string Version = "QEMU emulator version 7.2.0 (ccc)\n";

    public static int Run(string[] arguments, Host host)
    {
        var qemu = new QemuOptions(arguments);
        if (qemu.Printout is { } text)
        {
            host.Out.Write(text);
            return ExitCode.Success;
        }

        var console = qemu.Console.Resolve(qemu.Machine.Semihosting);
        using var options = Load(qemu);
        using var machine = new Machine(options with { IsUartUnplugged = !console.HasUart });
        string?[] inputs = [qemu.Kernel, qemu.Bios, qemu.Initrd, qemu.DeviceTree, .. qemu.Devices.Files];
        using var serialFile = console.File is { } path ? Create(path, inputs) : null;
        using var logFile = qemu.LogFile is { } log ? new StreamWriter(Create(log, inputs)) : null;
        using (var pidFile = qemu.PidFile is { } name ? new StreamWriter(Create(name, inputs)) : null)
        {
            pidFile?.Write($"{Environment.ProcessId}\n");
        }

        if (qemu.LogItems.Count > 0)
        {
            machine.Observe(new QemuLog(qemu.LogItems, logFile ?? host.Error));
        }

        using var debugger = qemu.GdbPort is { } port
            ? new GdbServer(port, Say) { StartsRunning = !qemu.WaitsForDebugger }
            : null;
        var streams = console.IsStdio ? host : new Host(Stream.Null, serialFile ?? Stream.Null, host.ErrorStream)
        {
            Clock = host.Clock,
        };
        var style = console.Style(host.InputIsTerminal);
        var output = new GuestOutput(streams, trace: false) { Log = logFile };
        var run = new MachineRun(streams, new Setup { Enter = EnterKey.Cr }, output)
        {
            Debugger = debugger,
            Style = style with { IsAlwaysLive = true, RunsAhead = true, SkipsSleep = qemu.SkipsSleep },
        };
        return run.Conclude(machine, run.ToEnd(machine));

        void Say(string message) => host.Error.WriteLine($"ccc: {message}");
    }

    private static MachineOptions Load(QemuOptions qemu)
    {
        var kernel = Read(qemu.Kernel)?.Unpacked();
        var hasFirmware = qemu.Bios != "none";
        var isFlat = kernel is not null && !ElfFile.HasMagic(kernel.Bytes.Span) && !Stage.IsLinux(kernel.Bytes.Span);
        var options = qemu.Machine with
        {
            Program = kernel,
            RawAddress = isFlat && !hasFirmware ? Ram.Base : null,
            Bios = qemu.Bios is "none" or BundledSystem.FirmwareName ? null : Read(qemu.Bios)!.Unpacked(),
            Initrd = Read(qemu.Initrd),
            DeviceTree = Read(qemu.DeviceTree),
            HostFiles = qemu.Machine.Semihosting ? new HostFolder(".", writesThrough: true) : null,
        };
        options = options with { ExtraImages = qemu.Devices.ReadImages() };

        // The name of QEMU's program would give the width. Here the images must, and RV64 is the usual one.
        GuestImage?[] images = [kernel, options.Bios, .. options.ExtraImages.Select(extra => extra.Image)];
        var xlen = images.OfType<GuestImage>().Select(Stage.WidthOf).FirstOrDefault(width => width is not null);
        options = options with { Isa = qemu.Cpu.IsaFor(xlen ?? 64) };
        var bios = qemu.Bios == BundledSystem.FirmwareName ? BundledSystem.FirmwareFor(options) : options.Bios;
        return qemu.Devices.AddTo(options with { Bios = bios });
    }

    private static GuestImage? Read(string? path) => path is null ? null : GuestImage.FromFile(path);

    /// <summary>A log is written as the run goes, and as on QEMU replaces an older one, but no program.</summary>
    private static FileStream Create(string path, string?[] inputs)
    {
        OutputFile.Claim(
            path, "a log", start => !start.StartsWith("\u007FELF", StringComparison.Ordinal), inputs.OfType<string>());
        return CommandException.Guard(
            path, path => new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite, 0));
    }
}
