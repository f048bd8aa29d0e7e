using System.Globalization;
using System.Text;

namespace Ccc.Disk;

/// <summary>The rules for file names and paths inside an image.</summary>
internal static class Names
{
    public const int MaxNameBytes = 255;
    public const int MaxPathBytes = 4095;

    public static string Join(string folder, string name) => $"{folder.TrimEnd('/')}/{name}";

    public static string[] Split(string path) => path.Split('/', StringSplitOptions.RemoveEmptyEntries);

    public static string Last(string path) => Split(path) is [.., var last] ? last : "";

    public static byte[] Encode(string name, string path)
    {
        var bytes = Encoding.UTF8.GetBytes(name);
        if (bytes.Length > MaxNameBytes)
        {
            throw DiskException.At(path, $"a name is longer than {MaxNameBytes} bytes");
        }

        return name.Contains('\0') ? throw DiskException.At(path, "a name holds a NUL character") : bytes;
    }

    /// <summary>Escapes control characters, so that a name can neither break a line nor drive a terminal.</summary>
    public static string Printable(string name)
    {
        var text = new StringBuilder();
        foreach (var character in name)
        {
            if (char.IsControl(character))
            {
                text.Append(CultureInfo.InvariantCulture, $"\\x{(int)character:X2}");
            }
            else
            {
                text.Append(character);
            }
        }

        return text.ToString();
    }
}
