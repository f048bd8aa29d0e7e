using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;
using System.Text;
using Ccc.Emulator;
using Ccc.Testing;
using Ccc.Testing.Scripts;

[assembly: SupportedOSPlatform("browser")]

namespace Ccc.Web;

/// <summary>What worker.js calls. Each program keeps its machine, and only the one that is shown runs.</summary>
internal static partial class Exports
{
    private static readonly Dictionary<string, Visit> Visits = [];
    private static Visit? s_shown;

    /// <summary>Returns null, or one line on why these files cannot run. Then the earlier machine is kept.</summary>
    [JSExport]
    public static string? Start(
        string id, string name, byte[] program, string? diskName, JSObject? disk, string board, bool trace)
    {
        try
        {
            var diskImage = disk is null ? null : new PageDisk(diskName!, disk);
            var visit = new Visit(new Boot(new GuestImage(name, program), diskImage, board), trace);
            Stop(id);
            Visits[id] = visit;
            return null;
        }
        catch (LoadException error)
        {
            return error.Message;
        }
    }

    [JSExport]
    public static void Stop(string id)
    {
        if (Visits.Remove(id, out var visit))
        {
            s_shown = s_shown == visit ? null : s_shown;
            visit.Dispose();
        }
    }

    /// <summary>Returns false if that program has not been started.</summary>
    [JSExport]
    public static bool Show(string id)
    {
        var isStarted = Visits.TryGetValue(id, out s_shown);
        s_shown?.Invalidate();
        return isStarted;
    }

    /// <summary>Runs one slice. Returns the milliseconds until the next, or -1 if there is none before a key.</summary>
    [JSExport]
    public static double Step() => (s_shown?.Step() ?? Timeout.InfiniteTimeSpan).TotalMilliseconds;

    [JSExport]
    public static void Draw() => s_shown?.Draw();

    [JSExport]
    public static void Type(string text) => s_shown?.Type(Encoding.UTF8.GetBytes(text));

    [JSExport]
    public static void Press(string name) => s_shown?.Press(name);

    [JSExport]
    public static void Paste(string text) => s_shown?.Paste(text);

    [JSExport]
    public static string WriteScript() => s_shown?.WriteScript() ?? "";

    /// <summary>Replays a script that names no host file, and returns its golden or why it failed.</summary>
    [JSExport]
    public static string Replay(string script)
    {
        try
        {
            return Testing.Scripts.Replay.Golden(ScriptParser.Parse("browser.keys", script), new RunOptions());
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
