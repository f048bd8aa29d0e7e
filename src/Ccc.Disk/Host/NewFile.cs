using System.Runtime.InteropServices;
using Ccc.Disk.Ext2;
using Ccc.Disk.Storage;
using Microsoft.Win32.SafeHandles;

namespace Ccc.Disk.Host;

/// <summary>
/// The one way to write a host file: the contents are made aside, and <see cref="Commit"/> gives them the name in
/// one step. Whatever stops it, the name leads to all the old bytes or all the new. The old file's permissions and
/// owner carry over; its other hard links keep the old bytes. A symbolic link is replaced, not followed.
/// </summary>
internal sealed class NewFile : IDisposable
{
    private readonly string _path;
    private readonly string _scratch;
    private readonly bool _replaces;
    private readonly SafeFileHandle _file;
    private bool _hasScratchName;

    /// <param name="path">The name that the file will have.</param>
    /// <param name="named">Does without Linux's nameless files, as other hosts must.</param>
    public NewFile(string path, bool named = false)
    {
        _path = Path.GetFullPath(path);
        var folder = Path.GetDirectoryName(_path);
        var old = new FileInfo(_path).LinkTarget is null ? FileStatus.Of(_path) : null;
        if (old is { Kind: not FileKind.Regular } || !Directory.Exists(folder))
        {
            throw new IOException(
                old is null ? "its folder does not exist" : old.IsSpecial ? "not a regular file" : "is a directory");
        }

        _replaces = old is not null;
        _scratch = Scratch.NameIn(folder);
        Interruption.BeforeWrite("create");
        _file = (named ? null : OpenNameless(folder)) ?? OpenScratch();
        Store = new FileStore(_file);
        if (old is not null)
        {
            Inherit(old);
        }
    }

    public FileStore Store { get; }

    /// <summary>Whether the host would not let the new file have the old one's owner and group.</summary>
    public bool ChangesOwner { get; private set; }

    /// <summary>Where the unfinished file may be seen, on a host that gives it a name.</summary>
    public string ScratchPath => _scratch;

    public static void Write(string path, ReadOnlySpan<byte> bytes)
    {
        using var file = new NewFile(path);
        file.Store.Write(0, bytes);
        file.Commit();
    }

    public void SetExecutable(bool executable)
    {
        const UnixFileMode Anyone = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;
        ChangeMode(mode => executable ? mode | UnixFileMode.UserExecute : mode & ~Anyone);
    }

    public void Commit()
    {
        // Otherwise a power cut could keep the new name and lose the bytes, the old ones being gone.
        if (_replaces)
        {
            Store.Flush();
        }

        Interruption.Defer(() =>
        {
            if (!_hasScratchName && TryLink(_path))
            {
                return;
            }

            // No call links over a name that is taken, so for a moment even a nameless file has a scratch name.
            if (!_hasScratchName && !TryLink(_scratch))
            {
                throw Native.LastError();
            }

            _hasScratchName = true;
            try
            {
                _file.Dispose();
                Scratch.Rename(_scratch, _path);
            }
            finally
            {
                Dispose();
            }
        });
    }

    public void Dispose()
    {
        _file.Dispose();
        if (_hasScratchName)
        {
            Interruption.RemoveScratch(_scratch);
            _hasScratchName = false;
        }
    }

    /// <summary>A file with no name, which vanishes with the process. Null where the host has no such thing.</summary>
    private static SafeFileHandle? OpenNameless(string folder)
    {
        const int ReadWrite = 0x2;
        const int CloseOnExec = 0x8_0000;
        const int EveryoneReadsAndWrites = 0b110_110_110;
        if (!OperatingSystem.IsLinux() || !Directory.Exists("/proc/self/fd"))
        {
            return null;
        }

        // O_TMPFILE. With the wrong value for a processor, the call only fails.
        var nameless = RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? 0x40_4000 : 0x41_0000;
        var descriptor = Native.Open(folder, nameless | ReadWrite | CloseOnExec, EveryoneReadsAndWrites);
        return descriptor < 0 ? null : new SafeFileHandle(descriptor, ownsHandle: true);
    }

    private SafeFileHandle OpenScratch()
    {
        SafeFileHandle? file = null;
        Interruption.AddScratch(_scratch, () =>
            file = File.OpenHandle(_scratch, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete));
        _hasScratchName = true;
        return file!;
    }

    private bool TryLink(string name)
    {
        const int FollowLink = 0x400;
        Interruption.BeforeWrite("link");
        var self = $"/proc/self/fd/{_file.DangerousGetHandle()}";
        return Native.Link(Native.CurrentFolder, self, Native.CurrentFolder, name, FollowLink) == 0;
    }

    private void Inherit(FileStatus old)
    {
        const uint Unchanged = uint.MaxValue;
        const UnixFileMode SetIdentity = UnixFileMode.SetUser | UnixFileMode.SetGroup;
        if (Native.IsUnix && Native.SetOwner(_file, old.Owner.User, old.Owner.Group) != 0)
        {
            ChangesOwner = true;
            _ = Native.SetOwner(_file, Unchanged, old.Owner.Group);
        }

        ChangeMode(mode => OperatingSystem.IsWindows() ? mode : File.GetUnixFileMode(_path) & ~SetIdentity);
    }

    private void ChangeMode(Func<UnixFileMode, UnixFileMode> change)
    {
        try
        {
            if (!OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(_file, change(File.GetUnixFileMode(_file)));
            }
        }
        catch (Exception error) when (HostError.Is(error))
        {
            // FAT and some network file systems have no modes.
        }
    }
}
