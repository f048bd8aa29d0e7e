using Ccc.Disk.Ext2;
using Ccc.Disk.Storage;
using Microsoft.Win32.SafeHandles;

namespace Ccc.Disk.Host;

/// <summary>
/// An image in a host file. A change is made to a copy, which then takes the image's name, so that even a tool that
/// ignores the journal never sees half of it. Where that cannot be done, the change goes through the journal.
/// </summary>
internal sealed class HostImage : IDisposable
{
    private readonly string _path;
    private readonly SafeFileHandle _file;
    private readonly FileStatus? _status;

    /// <summary>A writer has the file to itself, so it cannot change a disk under a running machine.</summary>
    public HostImage(string path, FileAccess access)
    {
        _path = path;
        _status = FileStatus.Of(path);
        if (_status is { IsSpecial: true })
        {
            throw DiskException.OnHost(path, "not a regular file");
        }

        var share = access == FileAccess.Read ? FileShare.ReadWrite : FileShare.None;
        _file = File.OpenHandle(path, FileMode.Open, access, share);
        Store = new FileStore(_file);

        // Another writer may have replaced the file between our opening it and our locking it.
        if (access != FileAccess.Read && FileStatus.Of(path)?.Identity != _status?.Identity)
        {
            _file.Dispose();
            throw DiskException.OnHost(path, HostError.InUse);
        }
    }

    public FileStore Store { get; }

    /// <summary>Whether saving had to part the image from its other names, which keep the old contents.</summary>
    public bool LeftHardLinks { get; private set; }

    /// <summary>Saves the changes to a file system that was opened on <see cref="Store"/>.</summary>
    public void Save(FileSystem files)
    {
        var hasOtherNames = _status is { Links: > 1 } || Destination.IsDescriptor(_path);
        if (hasOtherNames && TrySaveInPlace(files))
        {
            return;
        }

        try
        {
            using var copy = new NewFile(Destination.PlaceOf(_path));
            if (copy.ChangesOwner && TrySaveInPlace(files))
            {
                return;
            }

            Store.CopyTo(copy.Store);
            files.CommitTo(copy.Store);
            ReplaceWith(copy);
            LeftHardLinks = hasOtherNames;
        }
        catch (Exception error) when (!_file.IsClosed && (HostError.IsFull(error) || HostError.IsFixedInPlace(error)))
        {
            if (!TrySaveInPlace(files))
            {
                var cause = $"cannot be replaced ({HostError.Cause(error)}), and no journal has room for this change";
                throw DiskException.OnHost(_path, cause);
            }
        }
    }

    public void ReplaceWith(NewFile file)
    {
        // Windows renames nothing over an open file. If another program opens it meanwhile, the rename fails.
        // The slow flush comes first, so that another writer has no time to come and go.
        if (OperatingSystem.IsWindows())
        {
            file.Store.Flush();
            _file.Dispose();
        }

        file.Commit();
    }

    public void Dispose() => _file.Dispose();

    private bool TrySaveInPlace(FileSystem files)
    {
        var saved = false;
        Interruption.Defer(() => saved = files.TryCommitThroughJournal(Store));
        return saved;
    }
}
