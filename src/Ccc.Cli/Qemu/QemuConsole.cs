using Ccc.Cli.Running;

namespace Ccc.Cli.Qemu;

/// <summary>
/// Where the console goes, and which keys quit. There is one console, for the UART and semihosting together, and no
/// monitor: where QEMU would share the terminal with one, only Ctrl+A X is left of it.
/// </summary>
internal sealed class QemuConsole
{
    private const byte ControlA = 0x01;
    private const byte ControlC = 0x03;

    private readonly Dictionary<string, Backend> _chardevs = [];
    private readonly List<string> _monitors = [];
    private string? _serial;

    public bool HasNoMonitor { get; set; }

    public string? SemihostingChardev { get; set; }

    public void SetSerial(string text) =>
        _serial = _serial is null ? text : throw CommandException.Usage($"-serial {text}: the board has one UART");

    public void AddChardev(Properties properties)
    {
        var backend = properties.Need("backend") switch
        {
            "stdio" => new Backend(
                IsStdio: true, properties.TakeSwitch("mux") == true, properties.TakeSwitch("signal") != false),
            "file" => new Backend(File: properties.Need("path")),
            "null" => new Backend(),
            var other => throw properties.Refuse($"{other} is not supported, only stdio, file or null"),
        };
        _chardevs[properties.Need("id")] = backend;
    }

    public void AddMonitor(Properties properties)
    {
        properties.Allow("mode", "readline");
        _monitors.Add(properties.Need("chardev"));
    }

    public void RemoveMonitor(Properties properties)
    {
        properties.Allow("device", "none", "null", "/dev/null");
        HasNoMonitor = true;
    }

    /// <summary>Resolves the options, once all have been read.</summary>
    public Backend Resolve(bool hasSemihosting)
    {
        if (_monitors.Find(id => !Chardev("-mon", id).IsShared) is { } alone)
        {
            throw CommandException.Usage($"-mon {alone}: there is no monitor. Only a chardev with mux=on is accepted");
        }

        var serial = _serial switch
        {
            null => new Backend(IsStdio: true, IsShared: !HasNoMonitor, HasSignals: true),
            "stdio" => new Backend(IsStdio: true, HasSignals: true),
            "mon:stdio" => new Backend(IsStdio: true, IsShared: true),
            "null" or "none" or "/dev/null" => new Backend(),
            _ when _serial.Split(':', 2) is ["chardev", var id] => Chardev("-serial", id),
            _ when _serial.Split(':', 2) is ["file", var path] => new Backend(File: path),
            _ => throw CommandException.Usage(
                $"-serial {Excerpt.Of(_serial)} is not supported. See \"ccc qemu -help\""),
        };
        var semihosting = SemihostingChardev is { } name ? Chardev("-semihosting-config", name) : null;
        var isUartUnused = hasSemihosting && serial is { IsStdio: false, File: null };
        var console = isUartUnused
            ? (semihosting ?? new Backend(IsStdio: true, HasSignals: true)) with { HasUart = false }
            : _serial is null ? semihosting ?? serial
            : serial;
        if (_chardevs.Keys.FirstOrDefault(id => id != SemihostingChardev && _serial != $"chardev:{id}") is { } unused)
        {
            throw CommandException.Usage($"-chardev {unused}: neither -serial nor -semihosting-config uses it");
        }

        return semihosting is null || (semihosting.IsStdio, semihosting.File) == (console.IsStdio, console.File)
            ? console
            : throw CommandException.Usage("-semihosting-config: semihosting and -serial must go to the same place");
    }

    private Backend Chardev(string option, string id) =>
        _chardevs.GetValueOrDefault(id) ?? throw CommandException.Usage($"{option}: no -chardev has the id {id}");

    /// <summary>The standard streams, a file, or with neither, nowhere.</summary>
    internal sealed record Backend(
        bool IsStdio = false, bool IsShared = false, bool HasSignals = false, string? File = null)
    {
        /// <summary>False where only semihosting prints to it.</summary>
        public bool HasUart { get; init; } = true;

        public LiveStyle Style(bool isTerminal) =>
            IsShared ? new(ControlA, (byte)'x', "Ctrl+A X")
            : new(null, HasSignals && isTerminal ? ControlC : null, "A signal from another terminal");
    }
}
