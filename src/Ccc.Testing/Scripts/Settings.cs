using System.Globalization;
using System.Text.RegularExpressions;
using Ccc.Emulator;
using Ccc.Emulator.Isa;
using Ccc.Testing.Sessions;

namespace Ccc.Testing.Scripts;

/// <summary>Gives meaning to a script's settings: reads the environment, finds files, and says what to boot.</summary>
internal sealed partial class Settings(Script script, Func<string, string?> getVariable)
{
    /// <summary>Each means what the command-line option of the same name does, where there is one.</summary>
    public static IReadOnlyList<string> Names { get; } =
    [
        "program", "disk", "put", "memory", "isa", "raw", "disk-latency", "max-instructions", "halt-on-trap", "trace",
        "board", "bios", "initrd", "append", "virtio", "from", "require",
    ];

    public static bool MayRepeat(string name) => name is "put" or "require";

    /// <exception cref="SkippedException">A required file or variable is missing.</exception>
    public void CheckRequirements()
    {
        foreach (var setting in script.Settings.Where(setting => setting.Name == "require"))
        {
            if (Located(setting, () => WhatIsMissing(setting)) is { } advice)
            {
                throw new SkippedException(setting.At, advice);
            }
        }
    }

    public SessionOptions ToSessionOptions()
    {
        var options = new SessionOptions();
        foreach (var setting in script.Settings)
        {
            options = Located(setting, () => Apply(options, setting));
        }

        foreach (var file in script.Files)
        {
            if (!options.Files.TryAdd(file.Path, file.Content))
            {
                throw new ScriptException(file.At, $"{file.Path} is put on the disk twice.");
            }
        }

        return options;
    }

    public Script LoadParent(Setting from) => Located(from, () => Script.Load(PathIn(from)));

    /// <summary>The host file that a setting names, or null when it names none or cannot be resolved here.</summary>
    public string? FileNamedBy(Setting setting)
    {
        try
        {
            return setting.Name switch
            {
                "program" or "bios" or "initrd" or "disk" => PathIn(setting),
                "put" => Resolve(Expand(Quoting.SplitArgument(setting.Value).First)),
                _ => null,
            };
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static T Located<T>(Setting setting, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error is FormatException or LoadException or InputException and not ScriptException)
        {
            throw new ScriptException(setting.At, error.Message);
        }
    }

    private SessionOptions Apply(SessionOptions options, Setting setting) => setting.Name switch
    {
        "program" => options with { Program = MachineSetup.IsBundled(Text(setting)) ? Text(setting) : PathIn(setting) },
        "disk" => options with { Disk = Text(setting) == MachineSetup.System ? MachineSetup.System : PathIn(setting) },
        "trace" => options with { Trace = Flag(setting) },
        "put" => Put(options, setting),
        "require" or "from" => options,
        _ => options with { Machine = Apply(options.Machine, setting) },
    };

    private MachineOptions Apply(MachineOptions machine, Setting setting) => setting.Name switch
    {
        "memory" => machine with { MemoryMiB = (int)Number(setting, 1, MachineOptions.MaxMemoryMiB) },
        "isa" => machine with { Isa = CheckedIsa(Text(setting)) },
        "raw" => machine with { RawAddress = Address(Text(setting)) },
        "disk-latency" => machine with { DiskLatency = Number(setting, 0, int.MaxValue) },
        "max-instructions" => machine with { InstructionLimit = Number(setting, 0, long.MaxValue) },
        "halt-on-trap" => machine with { HaltOnTrap = Flag(setting) },
        "board" => machine with { Board = Choice<BoardKind>(setting) },
        "bios" => machine with { Bios = GuestImage.FromFile(PathIn(setting)) },
        "initrd" => machine with { Initrd = GuestImage.FromFile(PathIn(setting)) },
        "append" => machine with { Append = Text(setting) },
        "virtio" => machine with { Virtio = Choice<VirtioMode>(setting) },
        _ => throw new ArgumentOutOfRangeException(nameof(setting), setting.Name, "Not one of the settings' names."),
    };

    private SessionOptions Put(SessionOptions options, Setting setting)
    {
        var (source, rest) = Quoting.SplitArgument(setting.Value);
        var target = Quoting.UnquoteText(rest);
        if (!target.StartsWith('/'))
        {
            throw new FormatException("put takes a host file and an absolute path, as in put tool.elf /bin/tool.");
        }

        return options.Files.TryAdd(target, HostFile.Read(Resolve(Expand(source)), Limits.ImageBytes))
            ? options
            : throw new FormatException($"{target} is put on the disk twice.");
    }

    private string? WhatIsMissing(Setting setting)
    {
        var (needed, rest) = Quoting.SplitArgument(setting.Value);
        if (needed.Length == 0)
        {
            throw new FormatException("something is missing. Write require PATH ADVICE.");
        }

        var advice = rest.Length > 0 ? $": {Quoting.UnquoteText(rest)}" : ".";
        if (Variable().Matches(needed).FirstOrDefault(use => ValueOf(use) is null) is { } unset)
        {
            return $"needs the variable {unset.Groups["name"]}{advice}";
        }

        // A lone variable need only be set: it may hold something other than a path.
        var first = Variable().Match(needed);
        var isLoneVariable = first.Value == needed && !first.Groups["default"].Success;
        var path = Resolve(Expand(needed));
        return isLoneVariable || Path.Exists(path) ? null : $"needs {path}{advice}";
    }

    private string Text(Setting setting) => Expand(Quoting.UnquoteText(setting.Value)) is { Length: > 0 } text
        ? text
        : throw new FormatException($"\"{setting.Name}\" needs a value.");

    private string PathIn(Setting setting) => Resolve(Text(setting));

    // The result always names a folder, so that it is never taken for the name of a bundled program.
    private string Resolve(string path) => path.Contains('\0', StringComparison.Ordinal)
        ? throw new FormatException("a path cannot hold a NUL byte.")
        : Path.Combine(Path.GetDirectoryName(script.Name) is { Length: > 0 } folder ? folder : ".", path);

    private string Expand(string text) => !text.Contains("${", StringComparison.Ordinal)
        ? text
        : Variable().Replace(text, use => ValueOf(use) ?? throw new FormatException(
            $"the variable {use.Groups["name"]} is not set. Set it, or skip with: require {use} ADVICE"));

    private string? ValueOf(Match use) => getVariable(use.Groups["name"].Value) is { Length: > 0 } value
        ? value
        : use.Groups["default"] is { Success: true } fallback ? fallback.Value : null;

    private long Number(Setting setting, long least, long most) =>
        long.TryParse(Text(setting), NumberStyles.None, CultureInfo.InvariantCulture, out var number)
        && number >= least && number <= most
            ? number
            : throw new FormatException($"{setting.Value} is not a whole number from {least} to {most}.");

    private T Choice<T>(Setting setting)
        where T : struct, Enum
    {
        var names = Array.ConvertAll(Enum.GetNames<T>(), name => name.ToLowerInvariant());
        var index = Array.IndexOf(names, Text(setting).ToLowerInvariant());
        return index >= 0
            ? Enum.GetValues<T>()[index]
            : throw new FormatException($"\"{setting.Name}\" is {string.Join(" or ", names)}, not {setting.Value}.");
    }

    private static bool Flag(Setting setting) =>
        setting.Value.Length == 0 ? true : throw new FormatException($"\"{setting.Name}\" takes no value.");

    // Parsed here as well as at boot, so that a mistake in it is reported with its line.
    private static string CheckedIsa(string text)
    {
        _ = IsaProfile.Parse(text);
        return text;
    }

    private static ulong Address(string text)
    {
        var digits = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? text[2..] : text;
        return ulong.TryParse(digits.Replace("_", ""), NumberStyles.AllowHexSpecifier, null, out var address)
            ? address
            : throw new FormatException($"{text} is not an address in hex, such as 0x80000000.");
    }

    [GeneratedRegex(@"\$\{(?<name>[A-Za-z_][A-Za-z0-9_]*)(:-(?<default>[^}$]*))?\}")]
    private static partial Regex Variable();
}
