namespace Ccc.Hosting;

/// <summary>Keeps a quotation in a message short.</summary>
internal static class Excerpt
{
    public static string Of(string text, int length = 100)
    {
        if (text.Length <= length)
        {
            return text;
        }

        return text[..(char.IsHighSurrogate(text[length - 1]) ? length - 1 : length)] + "…";
    }
}
