using System.Runtime.InteropServices;

namespace Ccc.Disk.Host;

/// <summary>
/// Makes Ctrl+C and its kin wait for the few writes that belong together, and remove scratch files, before they end
/// the process. SIGKILL and a power cut give no such chance, so the order of writes must be safe without it.
/// </summary>
internal static class Interruption
{
    /// <summary>Ample for a signal to end the process once its handlers have run.</summary>
    private static readonly TimeSpan TimeToEnd = TimeSpan.FromSeconds(5);

    private static readonly Lock Gate = new();
    private static readonly HashSet<string> ScratchFiles = [];
    private static readonly AsyncLocal<Action<string>?> Watcher = new();
    private static PosixSignalRegistration[]? _handlers;
    private static bool _signalled;

    /// <summary>Is told of each change to a host file just before it is made. Tests stop there, or fail it.</summary>
    public static Action<string>? OnWrite { get => Watcher.Value; set => Watcher.Value = value; }

    public static void BeforeWrite(string operation) => OnWrite?.Invoke(operation);

    /// <summary>Does work that a signal must not cut short. After a signal, no more such work is begun.</summary>
    public static void Defer(Action work)
    {
        lock (Gate)
        {
            if (_signalled)
            {
                // Only a program that uses us as a library, and cancels the signal, wakes from this.
                Thread.Sleep(TimeToEnd);
                _signalled = false;
            }

            _handlers ??= Listen();
            work();
        }
    }

    /// <summary>Makes a file that a signal will remove, until <see cref="RemoveScratch"/> does.</summary>
    public static void AddScratch(string path, Action make) => Defer(() =>
    {
        make();
        ScratchFiles.Add(path);
    });

    public static void RemoveScratch(string path)
    {
        lock (Gate)
        {
            ScratchFiles.Remove(path);
            try
            {
                File.Delete(path);
            }
            catch (Exception error) when (HostError.Is(error))
            {
                // What went wrong before this matters more, and a later run sweeps the folder.
            }
        }
    }

    private static PosixSignalRegistration[] Listen()
    {
        if (OperatingSystem.IsBrowser())
        {
            return [];
        }

        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];
        return Array.ConvertAll(signals, signal => PosixSignalRegistration.Create(signal, OnSignal));
    }

    private static void OnSignal(PosixSignalContext context)
    {
        lock (Gate)
        {
            _signalled = true;
            Array.ForEach([.. ScratchFiles], RemoveScratch);
        }
    }
}
