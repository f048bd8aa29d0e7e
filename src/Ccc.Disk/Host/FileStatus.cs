using System.Runtime.InteropServices;
using System.Text;
using Ccc.Disk.Ext2;

namespace Ccc.Disk.Host;

/// <summary>
/// What a host path leads to: which file, whatever it is called, and of what kind. Asking never opens a pipe or a
/// device for reading, so it cannot block.
/// </summary>
internal sealed record FileStatus(FileKind Kind, string Identity, uint Links)
{
    /// <summary>PATH_MAX on Linux, and more than it on macOS.</summary>
    public const int MaxPathBytes = 4096;

    private const int MaxLinksFollowed = 40;
    private const int KindShift = 12;

    public (uint User, uint Group) Owner { get; private init; }

    /// <summary>A pipe, a socket or a device.</summary>
    public bool IsSpecial => Kind is not (FileKind.Regular or FileKind.Directory);

    /// <summary>Follows links. Null when nothing is there, or it cannot be reached.</summary>
    public static FileStatus? Of(string path)
    {
        if (path.Length == 0 || path.Contains('\0'))
        {
            return null;
        }

        // .NET opens the full path, in which "link/.." has been cancelled.
        var full = Path.GetFullPath(path);
        var status = OperatingSystem.IsLinux() ? OnLinux(full) ?? WithoutStatx(full)
            : OperatingSystem.IsMacOS() ? OnMac(full)
            : OperatingSystem.IsWindows() ? OnWindows(full)
            : null;
        return status ?? ByName(full);
    }

    /// <summary>Whether two paths lead to one file, by any link or spelling, or would once it is made.</summary>
    public static bool AreSame(string left, string right)
    {
        var (first, second) = (Of(left), Of(right));
        if (first is not null && first.Identity == second?.Identity)
        {
            return true;
        }

        if ((first is null) != (second is null) || left.Length == 0 || right.Length == 0)
        {
            return false;
        }

        // Files yet to be made have no identity, and some FUSE and network mounts give one to each spelling.
        (left, right) = (BehindLinks(left), BehindLinks(right));
        var (name, other) = (Path.GetFileName(left), Path.GetFileName(right));
        var folder = Path.GetDirectoryName(left) ?? "";
        if (!name.Equals(other, StringComparison.OrdinalIgnoreCase)
            || !AreSame(folder, Path.GetDirectoryName(right) ?? ""))
        {
            return false;
        }

        return name == other || (first is null ? FoldsCase(left) : !NamesIn(folder).IsSupersetOf([name, other]));
    }

    /// <summary>
    /// Whether a name that .NET listed stands for bytes that are not UTF-8. It puts U+FFFD for those, and that name
    /// then leads nowhere, or to another file, which is listed too.
    /// </summary>
    /// <param name="path">A path from a listing.</param>
    /// <param name="seen">Empty at the start of the listing.</param>
    public static bool IsMisread(string path, HashSet<string> seen) =>
        Path.GetFileName(path).Contains('\uFFFD') && (!seen.Add(path) || !Path.Exists(path));

    /// <summary>From the kernel's struct stat, for a Linux whose C library or sandbox has no statx.</summary>
    public static FileStatus? WithoutStatx(string path)
    {
        var (call, mode, links, user) = RuntimeInformation.ProcessArchitecture switch
        {
            Architecture.X64 => (262, 24, 16, 28),
            Architecture.Arm64 or Architecture.RiscV64 => (79, 16, 20, 24),
            _ => default,
        };
        var bytes = new byte[256];
        if (call == 0 || Native.StatOnOldLinux(call, Native.CurrentFolder, path, bytes, flags: 0) != 0)
        {
            return null;
        }

        var kind = (FileKind)(Field<ushort>(bytes, mode) >> KindShift);
        var identity = $"device {Field<ulong>(bytes, 0)}, file {Field<ulong>(bytes, 8)}";
        return new FileStatus(kind, identity, Field<uint>(bytes, links))
        {
            Owner = (User: Field<uint>(bytes, user), Group: Field<uint>(bytes, user + 4)),
        };
    }

    /// <summary>What a folder holds, as the host spells it. Nothing, if there is no such folder.</summary>
    public static HashSet<string> NamesIn(string folder) =>
        Directory.Exists(folder) ? [.. new DirectoryInfo(folder).GetFileSystemInfos().Select(entry => entry.Name)] : [];

    /// <summary>The full path at the end of a chain of symbolic links. Nothing need be there.</summary>
    public static string BehindLinks(string path) => Chain(path)[^1];

    /// <summary>The full path, and then where each symbolic link leads in turn.</summary>
    public static List<string> Chain(string path)
    {
        List<string> places = [Path.GetFullPath(path)];
        while (new FileInfo(places[^1]).LinkTarget is { } target)
        {
            if (places.Count > MaxLinksFollowed)
            {
                throw new IOException("too many levels of symbolic links");
            }

            var next = Path.Combine(Path.GetDirectoryName(places[^1])!, target);
            var folder = RealFolder(Path.GetDirectoryName(next) ?? next);
            places.Add(Path.GetFullPath(Path.Join(folder, Path.GetFileName(next))));
        }

        return places;
    }

    // It depends on the folder and not on the system, so a scratch file beside the path is asked for in capitals.
    private static bool FoldsCase(string path)
    {
        try
        {
            using var probe = new NewFile(path, named: true);
            var capitals = Path.GetFileName(probe.ScratchPath).ToUpperInvariant();
            return Path.Exists(Path.Join(Path.GetDirectoryName(path), capitals));
        }
        catch (Exception error) when (HostError.Is(error))
        {
            return OperatingSystem.IsWindows() || OperatingSystem.IsMacOS();
        }
    }

    // A ".." in a link's target starts from where the link really is, which only the host knows.
    private static string RealFolder(string folder)
    {
        var resolved = new byte[MaxPathBytes];
        return Native.IsUnix && Native.RealPath(folder, resolved) != 0
            ? Encoding.UTF8.GetString(resolved, 0, Array.IndexOf(resolved, (byte)0))
            : folder;
    }

    // struct statx, unlike struct stat, is the same on every processor.
    private static FileStatus? OnLinux(string path)
    {
        const uint BasicFields = 0x7FF;
        var bytes = new byte[256];
        try
        {
            if (Native.StatOnLinux(Native.CurrentFolder, path, flags: 0, BasicFields, bytes) != 0)
            {
                return null;
            }
        }
        catch (EntryPointNotFoundException)
        {
            return null;
        }

        var kind = (FileKind)(Field<ushort>(bytes, 28) >> KindShift);
        var identity = $"device {Field<ulong>(bytes, 136)}, file {Field<ulong>(bytes, 32)}";
        return new FileStatus(kind, identity, Links: Field<uint>(bytes, 16))
        {
            Owner = (User: Field<uint>(bytes, 20), Group: Field<uint>(bytes, 24)),
        };
    }

    // struct stat, with 64-bit inode numbers.
    private static FileStatus? OnMac(string path)
    {
        var bytes = new byte[256];
        var isIntel = RuntimeInformation.ProcessArchitecture == Architecture.X64;
        if ((isIntel ? Native.StatOnIntelMac(path, bytes) : Native.StatOnArmMac(path, bytes)) != 0)
        {
            return null;
        }

        var kind = (FileKind)(Field<ushort>(bytes, 4) >> KindShift);
        var identity = $"device {Field<uint>(bytes, 0)}, file {Field<ulong>(bytes, 8)}";
        return new FileStatus(kind, identity, Links: Field<ushort>(bytes, 6))
        {
            Owner = (User: Field<uint>(bytes, 16), Group: Field<uint>(bytes, 20)),
        };
    }

    // BY_HANDLE_FILE_INFORMATION, from a handle that may neither read nor write.
    private static FileStatus? OnWindows(string path)
    {
        const uint FoldersToo = 0x0200_0000;
        const int DiskFile = 1;

        // To open a named pipe is to connect to it.
        if (path.StartsWith(@"\\.\pipe\", StringComparison.OrdinalIgnoreCase))
        {
            return Named(FileKind.Fifo, path);
        }

        var share = FileShare.ReadWrite | FileShare.Delete;
        using var file = Native.CreateFile(path, access: 0, share, security: 0, FileMode.Open, FoldersToo, template: 0);
        var bytes = new byte[52];
        if (!file.IsInvalid && Native.GetFileType(file) != DiskFile)
        {
            return Named(FileKind.CharacterDevice, path);
        }

        if (file.IsInvalid || Native.GetFileInformationByHandle(file, bytes) == 0)
        {
            return null;
        }

        var isFolder = Field<FileAttributes>(bytes, 0).HasFlag(FileAttributes.Directory);
        var identity = $"device {Field<uint>(bytes, 28)}, file {Field<ulong>(bytes, 44)}";
        return new FileStatus(isFolder ? FileKind.Directory : FileKind.Regular, identity, Field<uint>(bytes, 40));
    }

    // For a host that will not say more, such as a browser. What lies in /dev must never be replaced.
    private static FileStatus? ByName(string path)
    {
        try
        {
            var place = Path.Exists(path) ? BehindLinks(path) : null;
            return Directory.Exists(place) ? Named(FileKind.Directory, place)
                : !File.Exists(place) ? null
                : Named(Path.GetDirectoryName(place) == "/dev" ? FileKind.CharacterDevice : FileKind.Regular, place);
        }
        catch (IOException)
        {
            // The links go round in a circle.
            return null;
        }
    }

    private static FileStatus Named(FileKind kind, string path) => new(kind, Identity: path, Links: 1);

    private static T Field<T>(byte[] bytes, int offset)
        where T : struct => MemoryMarshal.Read<T>(bytes.AsSpan(offset));
}
