using System.CommandLine;
using System.Globalization;
using Ccc.Emulator;
using Ccc.Emulator.Isa;
using Ccc.Testing.Guest;
using Ccc.Testing.Sessions;

namespace Ccc.Cli.Running;

/// <summary>
/// The options that say what machine to boot, which <c>ccc</c> and <c>ccc record</c> share. Each has the name of a
/// script's setting. All are read as text, which gives better messages than the parser's and a quicker start.
/// </summary>
internal sealed class MachineFlags
{
    private readonly Argument<string> _program = new("program")
    {
        Description = "An ELF file, or the bundled os (the default), snake or hello",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string> _raw = Text("--raw", "ADDR", "The program is a flat image, started at ADDR (hex)");
    private readonly Option<string> _memory = Text("--memory", "MB", "RAM size [default: 128]");
    private readonly Option<string> _isa = Text("--isa", "STRING", "The extensions that exist, such as rv32ima");
    private readonly Option<string> _disk = Text("--disk", "PATH", "Use this disk image");
    private readonly Option<string> _latency = Text("--disk-latency", "N", "Instructions that a disk transfer takes");
    private readonly Option<string> _board = Text("--board", "ccc|virt", "The board [default: ccc]");
    private readonly Option<string> _bios = Text("--bios", "FILE", "Firmware; the program is then the next stage");
    private readonly Option<string> _initrd = Text("--initrd", "FILE", "An initial RAM disk");
    private readonly Option<string> _append = Text("--append", "TEXT", "The kernel's command line");
    private readonly Option<string> _virtio = Text("--virtio", "modern|legacy", "The kind of virtio [default: modern]");

    public MachineFlags(Command command)
    {
        command.Arguments.Add(_program);
        foreach (var option in All)
        {
            command.Options.Add(option);
        }
    }

    private Option<string>[] All => [_raw, _memory, _isa, _disk, _latency, _board, _bios, _initrd, _append, _virtio];

    public static Option<string> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public static long? Number(ParseResult parsed, Option<string> option, long least, long most) =>
        parsed.GetValue(option) switch
        {
            null => null,
            var text when long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
                && number >= least && number <= most => number,
            var text => throw Wrong(option, text, $"a whole number from {least} to {most}"),
        };

    /// <summary>The place of the option's value among the words of its help name. The first is the default.</summary>
    public static int Choice(ParseResult parsed, Option<string> option)
    {
        var choices = option.HelpName!.Split('|');
        var text = parsed.GetValue(option) ?? choices[0];
        return Array.IndexOf(choices, text) is >= 0 and var index
            ? index
            : throw Wrong(option, text, $"one of {string.Join(", ", choices)}");
    }

    public static GuestImage FindProgram(string name) => BundledSystem.Program(name) ?? Load(name);

    public static Medium? DefaultDisk(string? program) =>
        program == MachineSetup.System ? BundledSystem.FreshDisk() : null;

    /// <summary>Checks every value, then reads the files. The caller opens the disk.</summary>
    public MachineOptions Read(ParseResult parsed)
    {
        var options = new MachineOptions
        {
            RawAddress = Address(parsed),
            Isa = Isa(parsed),
            DiskLatency = Number(parsed, _latency, 0, int.MaxValue) ?? 0,
            Board = (BoardKind)Choice(parsed, _board),
            Append = parsed.GetValue(_append),
            Virtio = (VirtioMode)Choice(parsed, _virtio),
        };
        var memory = (int?)Number(parsed, _memory, 1, MachineOptions.MaxMemoryMiB) ?? options.MemoryMiB;
        CheckCombination(parsed, options);
        return options with
        {
            MemoryMiB = memory,
            Program = ProgramName(parsed) is { } name ? FindProgram(name) : null,
            Bios = parsed.GetValue(_bios) is { } bios ? Load(bios) : null,
            Initrd = parsed.GetValue(_initrd) is { } initrd ? Load(initrd) : null,
        };
    }

    /// <summary>The named image, whose file takes the guest's writes, or a fresh disk for the bundled system.</summary>
    public Medium? OpenDisk(ParseResult parsed) =>
        parsed.GetValue(_disk) is { } path ? FileMedium.Open(path) : DefaultDisk(ProgramName(parsed));

    /// <summary>The settings of a script in this folder that boots the same machine.</summary>
    public IEnumerable<(string Name, string Value)> Settings(ParseResult parsed, string folder)
    {
        if (parsed.GetValue(_program) is { } program)
        {
            yield return ("program", MachineSetup.IsBundled(program) ? program : Relative(folder, program));
        }

        foreach (var option in All)
        {
            if (parsed.GetValue(option) is { } value)
            {
                var isPath = option == _disk || option == _bios || option == _initrd;
                yield return (option.Name.TrimStart('-'), isPath ? Relative(folder, value) : value);
            }
        }
    }

    // A name without a folder could be taken for a bundled one.
    private static string Relative(string folder, string path) =>
        Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/') is var relative
        && !MachineSetup.IsBundled(relative) ? relative : $"./{relative}";

    private static GuestImage Load(string path) => CommandException.Guard(path, GuestImage.FromFile);

    private static CommandException Wrong(Option option, string text, string wanted) =>
        CommandException.Usage($"{option.Name}: \"{text}\" is not {wanted}");

    private string? ProgramName(ParseResult parsed) =>
        parsed.GetValue(_program) ?? (parsed.GetValue(_bios) is null ? MachineSetup.System : null);

    private void CheckCombination(ParseResult parsed, MachineOptions options)
    {
        foreach (var option in new[] { _bios, _initrd, _append, _virtio })
        {
            if (options.Board != BoardKind.Virt && parsed.GetValue(option) is not null)
            {
                throw CommandException.Usage($"{option.Name} needs --board virt");
            }
        }

        if (options.RawAddress is not null && parsed.GetValue(_program) is null)
        {
            throw CommandException.Usage("--raw needs a program to load");
        }
    }

    private ulong? Address(ParseResult parsed)
    {
        if (parsed.GetValue(_raw) is not { } text)
        {
            return null;
        }

        var digits = (text is ['0', 'x' or 'X', .. var rest] ? rest : text).Replace("_", "", StringComparison.Ordinal);
        return ulong.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var address)
            ? address
            : throw Wrong(_raw, text, "an address in hex, such as 0x80000000");
    }

    private string? Isa(ParseResult parsed)
    {
        try
        {
            var text = parsed.GetValue(_isa);
            _ = text is null ? null : IsaProfile.Parse(text);
            return text;
        }
        catch (FormatException error)
        {
            throw CommandException.Usage($"{_isa.Name}: {error.Message}");
        }
    }
}
