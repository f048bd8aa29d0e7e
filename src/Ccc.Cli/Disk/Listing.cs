using System.Text;
using System.Text.RegularExpressions;
using Ccc.Disk;
using Ccc.Disk.Ext2;

namespace Ccc.Cli.Disk;

/// <summary>The text of <c>ccc disk ls</c>: a line for each file, in name order.</summary>
internal static partial class Listing
{
    /// <summary>The letter for each value of <see cref="FileKind"/>.</summary>
    private const string KindLetters = "?pc?d?b?-?l?s???";

    public static string Of(FileSystem files, string path, bool details, bool recursive)
    {
        var top = files.Get(path);
        var entries = !top.IsDirectory ? [(path, top)] : recursive ? files.Walk(top) : files.List(top);
        var text = new StringBuilder();
        foreach (var (name, inode) in entries)
        {
            text.Append(Shown(details ? Describe(files, name, inode) : name)).Append('\n');
        }

        return text.ToString();
    }

    /// <summary>
    /// The path of the file that is listed so, or failing that, so but for the case of the hex digits. Otherwise the
    /// path as it is.
    /// </summary>
    public static string Unescape(FileSystem files, string path) =>
        ListedAs(files, path)
        ?? ListedAs(files, EscapeInAnyCase().Replace(path, match => $@"\x{match.Groups[1].Value.ToUpperInvariant()}"))
        ?? path;

    private static string? ListedAs(FileSystem files, string path)
    {
        // Splitting leaves text at the even places, and the digits of an escape at the odd.
        var bytes = Escape().Split(path)
            .SelectMany((part, index) => index % 2 == 0 ? Names.Encode(part) : Convert.FromHexString(part));
        var meant = Names.Decode([.. bytes]);
        return Shown(meant) == path && !meant.Contains('\0') && files.FindUnfollowed(meant) is not null ? meant : null;
    }

    // A name that only looks like an escape must not be listed as the name that it stands for.
    private static string Shown(string name) => Names.Printable(Escape().Replace(name, @"\x5Cx$1"));

    [GeneratedRegex(@"\\x([0-9A-F]{2})")]
    private static partial Regex Escape();

    [GeneratedRegex(@"\\x([0-9A-Fa-f]{2})")]
    private static partial Regex EscapeInAnyCase();

    private static string Describe(FileSystem files, string name, Inode inode)
    {
        var isDevice = inode.Kind is FileKind.CharacterDevice or FileKind.BlockDevice;
        var size = isDevice ? $"{inode.Device.Major}, {inode.Device.Minor}" : $"{inode.Size}";
        var target = inode.Kind == FileKind.SymbolicLink ? $" -> {files.ReadLink(inode)}" : "";
        return $"{KindLetters[(int)inode.Kind]}{Permissions(inode.Permissions)} {size,9} {name}{target}";
    }

    private static string Permissions(int bits)
    {
        var letters = "rwxrwxrwx".Select((letter, index) => (bits & (0x100 >> index)) != 0 ? letter : '-').ToArray();
        Mark(UnixFileMode.SetUser, 2, "sS");
        Mark(UnixFileMode.SetGroup, 5, "sS");
        Mark(UnixFileMode.StickyBit, 8, "tT");
        return new string(letters);

        void Mark(UnixFileMode flag, int index, string marks)
        {
            if ((bits & (int)flag) != 0)
            {
                letters[index] = marks[letters[index] == 'x' ? 0 : 1];
            }
        }
    }
}
