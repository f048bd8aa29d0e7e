using System.Runtime.InteropServices.JavaScript;

namespace Ccc.Web;

/// <summary>
/// What worker.js offers. Spans make up a row, and rows a frame; messages.js says what their parts mean.
/// </summary>
internal static partial class Page
{
    private const string Module = "page";

    [JSImport("addSpan", Module)]
    public static partial void AddSpan(string text, int width, string foreground, string background, string effects);

    [JSImport("endRow", Module)]
    public static partial void EndRow(int row);

    [JSImport("endScrollbackRow", Module)]
    public static partial void EndScrollbackRow();

    [JSImport("endFrame", Module)]
    public static partial void EndFrame(int scrollbackLength, int cursorRow, int cursorColumn, bool cursorVisible);

    [JSImport("showHalt", Module)]
    public static partial void ShowHalt(int exitCode, string trace);

    [JSImport("showTrap", Module)]
    public static partial void ShowTrap(string trap, string registers);

    [JSImport("showSaving", Module)]
    public static partial void ShowSaving(int replay, int percent);

    [JSImport("copyBytes", Module)]
    public static partial void CopyBytes(
        JSObject source, int offset, [JSMarshalAs<JSType.MemoryView>] Span<byte> destination);
}
