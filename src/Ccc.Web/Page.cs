using System.Runtime.InteropServices.JavaScript;

namespace Ccc.Web;

/// <summary>What worker.js offers for showing things. messages.js says what a span's parts mean.</summary>
internal static partial class Page
{
    private const string Module = "page";

    [JSImport("clearRow", Module)]
    public static partial void ClearRow(int row);

    [JSImport("addSpan", Module)]
    public static partial void AddSpan(
        int row, string text, int width, string foreground, string background, string effects);

    /// <summary>Sends the rows given since the last call, and the cursor.</summary>
    [JSImport("showFrame", Module)]
    public static partial void ShowFrame(int cursorRow, int cursorColumn, bool cursorVisible);

    [JSImport("showHalt", Module)]
    public static partial void ShowHalt(int exitCode, string trace);
}
