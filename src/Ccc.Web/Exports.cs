using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;
using System.Text;
using Ccc.Emulator;
using Ccc.Terminal;
using Ccc.Testing;
using Ccc.Testing.Scripts;

[assembly: SupportedOSPlatform("browser")]

namespace Ccc.Web;

/// <summary>What worker.js calls. One program runs at a time.</summary>
internal static partial class Exports
{
    private static Visit? s_visit;

    /// <summary>Returns null, or one line on why these files cannot run.</summary>
    [JSExport]
    public static string? Start(string name, byte[] program, byte[]? disk, bool trace)
    {
        Stop();
        try
        {
            s_visit = new Visit(new GuestImage(name, program), disk, trace);
            return null;
        }
        catch (LoadException error)
        {
            return error.Message;
        }
    }

    [JSExport]
    public static void Stop()
    {
        s_visit?.Dispose();
        s_visit = null;
    }

    /// <summary>Runs one slice. Returns the milliseconds until the next, or -1 if there is none before a key.</summary>
    [JSExport]
    public static double Step() => (s_visit?.Step() ?? Timeout.InfiniteTimeSpan).TotalMilliseconds;

    [JSExport]
    public static void Type(string text) => s_visit?.Send(Encoding.UTF8.GetBytes(text));

    [JSExport]
    public static void Press(string name) => s_visit?.Send(Keys.TryGetBytes(name, out var bytes) ? bytes : []);

    [JSExport]
    public static string WriteScript() => s_visit?.WriteScript() ?? "";

    /// <summary>Replays a script that names no host file, and returns its golden or why it failed.</summary>
    [JSExport]
    public static string Replay(string script)
    {
        try
        {
            var options = new RunOptions { Engine = Visit.Engine };
            return Testing.Scripts.Replay.Golden(ScriptParser.Parse("browser.keys", script), options);
        }
        catch (Exception error) when (error is InputException or SessionException or SkippedException)
        {
            return error.Message;
        }
    }

    // The runtime needs an entry point, though the worker never runs it.
    private static void Main()
    {
    }
}
