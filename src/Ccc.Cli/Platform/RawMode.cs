using System.Runtime.InteropServices;

namespace Ccc.Cli.Platform;

/// <summary>
/// Makes the terminal pass on each key at once, Ctrl+C included, and echo nothing. Output processing stays on, because
/// bare programs end their lines with a line feed alone. Disposal, a fatal signal and a crash all restore it.
/// </summary>
internal sealed class RawMode : IDisposable
{
    private static readonly PosixSignal[] FatalSignals =
        [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];

    private readonly List<PosixSignalRegistration> _signals = [];
    private readonly Action _enter;
    private readonly Action _leave;
    private Action? _farewell;

    /// <param name="farewell">Runs once, just before the terminal is restored.</param>
    public RawMode(Action farewell)
    {
        _farewell = farewell;
        (_enter, _leave) = OperatingSystem.IsWindows() ? WindowsModes() : UnixModes();
        foreach (var signal in FatalSignals)
        {
            _signals.Add(PosixSignalRegistration.Create(signal, _ => Restore()));
        }

        if (!OperatingSystem.IsWindows())
        {
            // While we were stopped, a shell had the terminal. Cancelling keeps the runtime from setting it too.
            _signals.Add(PosixSignalRegistration.Create(PosixSignal.SIGCONT, context =>
            {
                context.Cancel = true;
                _enter();
            }));
        }

        AppDomain.CurrentDomain.UnhandledException += OnCrash;
        _enter();
    }

    public void Dispose()
    {
        Restore();
        AppDomain.CurrentDomain.UnhandledException -= OnCrash;
        _signals.ForEach(signal => signal.Dispose());
    }

    private static (Action Enter, Action Leave) UnixModes()
    {
        // A termios is smaller than this everywhere. Its second field is c_oflag.
        var saved = new byte[256];
        var flagSize = OperatingSystem.IsMacOS() ? sizeof(long) : sizeof(int);
        if (Libc.GetAttributes(Libc.StandardInput, saved) != 0)
        {
            throw new IOException("cannot read the terminal's settings");
        }

        var raw = (byte[])saved.Clone();
        Libc.MakeRaw(raw);
        Array.Copy(saved, flagSize, raw, flagSize, flagSize);
        return (() => Set(raw), () => Set(saved));

        static void Set(byte[] termios) => _ = Libc.SetAttributes(Libc.StandardInput, when: 0, termios);
    }

    private static (Action Enter, Action Leave) WindowsModes()
    {
        var input = Kernel32.HandleOf(Standard.Input);
        _ = Kernel32.GetConsoleMode(input, out var saved);
        return (() => Set(Kernel32.VirtualTerminalInput), () => Set(saved));

        void Set(uint mode) => _ = Kernel32.SetConsoleMode(input, mode);
    }

    private void OnCrash(object sender, UnhandledExceptionEventArgs crash) => Restore();

    private void Restore()
    {
        try
        {
            Interlocked.Exchange(ref _farewell, null)?.Invoke();
        }
        catch (IOException)
        {
            // The terminal has been closed.
        }

        _leave();
    }
}
