using System.Text;
using Ccc.Disk;
using Ccc.Disk.Ext2;

namespace Ccc.Cli.Disk;

/// <summary>The text of <c>ccc disk ls</c>: a line for each file, in name order.</summary>
internal static class Listing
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
            text.Append(Names.Printable(details ? Describe(files, name, inode) : name)).Append('\n');
        }

        return text.ToString();
    }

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
