using System.Text;
using System.Text.Unicode;
using Ccc.Emulator.Devices;
using Ccc.Emulator.Loading;

namespace Ccc.Emulator;

/// <summary>How a file is opened, with the meanings and the numbers of Linux's flags.</summary>
[Flags]
internal enum OpenFlags
{
    WriteOnly = 1,
    ReadWrite = 2,
    Create = 0x40,
    Exclusive = 0x80,
    Truncate = 0x200,
    Append = 0x400,
}

/// <summary>
/// The one folder of the host that a guest can see, and the files that it has open there. A path may not be absolute,
/// climb out, or pass through a link. Unless writes go through, a file is read into memory when it is first opened
/// and changed only there. Every failure is a <see cref="HostCallException"/>.
/// </summary>
internal sealed class HostFolder : IDisposable
{
    public const int LongestPath = 1024;

    /// <summary>The size to which a guest can grow one file, and that of all the files in memory together.</summary>
    public const int MostBytes = 256 << 20;

    private const int MostOpenFiles = 256;
    private const int MostFilesInMemory = 10_000;

    private readonly string _root;
    private readonly bool _writesThrough;
    private readonly Dictionary<int, OpenFile> _open = [];

    /// <summary>By the host's path. Null stands for a file that the guest has removed.</summary>
    private readonly Dictionary<string, MemoryStream?> _inMemory = [];

    /// <exception cref="LoadException">There is no such folder.</exception>
    public HostFolder(string path, bool writesThrough)
    {
        _root = Directory.Exists(path) ? Path.GetFullPath(path) : throw new LoadException(path, "no such folder");
        _writesThrough = writesThrough;
    }

    private HostFolder(HostFolder other) => (_root, BytesInMemory) = (other._root, other.BytesInMemory);

    /// <summary>What has been read into memory or added there. Removing a file gives none of it back.</summary>
    private long BytesInMemory { get; set; }

    /// <summary>Returns the lowest free number, from 0.</summary>
    public int Open(byte[] name, OpenFlags flags) => Guard(() =>
    {
        var path = Resolve(name);
        var number = Enumerable.Range(0, MostOpenFiles + 1).First(number => !_open.ContainsKey(number));
        var exists = Exists(path);
        Refuse(number == MostOpenFiles, Errno.TooManyFiles);
        Refuse(!exists && !flags.HasFlag(OpenFlags.Create), Errno.NoSuchFile);
        Refuse(exists && flags.HasFlag(OpenFlags.Create | OpenFlags.Exclusive), Errno.Exists);

        var file = new OpenFile(_writesThrough ? OpenOnHost(path, flags) : InMemory(path), flags);
        _open[number] = file;
        if (flags.HasFlag(OpenFlags.Truncate) && file.CanWrite)
        {
            BytesInMemory -= _writesThrough ? 0 : file.Bytes.Length;
            file.Bytes.SetLength(0);
            (file.Bytes as MemoryStream)?.Capacity = 0;
        }

        return number;
    });

    public void Close(long number)
    {
        (FileAt(number).Bytes as FileStream)?.Dispose();
        _open.Remove((int)number);
    }

    public int Read(long number, byte[] buffer) => Guard(() =>
    {
        var file = FileAt(number);
        Refuse(file.Flags.HasFlag(OpenFlags.WriteOnly), Errno.BadHandle);
        file.Bytes.Position = Math.Min(file.Position, file.Bytes.Length);
        var count = file.Bytes.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        file.Position += count;
        return count;
    });

    public int Write(long number, byte[] bytes) => Guard(() =>
    {
        var file = FileAt(number);
        var start = file.Flags.HasFlag(OpenFlags.Append) ? file.Bytes.Length : file.Position;
        Refuse(!file.CanWrite, Errno.BadHandle);
        Refuse(start > Math.Max(MostBytes, file.Bytes.Length) - bytes.Length, Errno.TooLarge);
        Reserve(_writesThrough ? 0 : Math.Max(0, start + bytes.Length - file.Bytes.Length));
        file.Bytes.Position = start;
        file.Bytes.Write(bytes);
        file.Position = start + bytes.Length;
        return bytes.Length;
    });

    public long LengthOf(long number) => Guard(() => FileAt(number).Bytes.Length);

    public long PositionOf(long number) => FileAt(number).Position;

    public void Seek(long number, long position) =>
        FileAt(number).Position = position >= 0 ? position : throw new HostCallException(Errno.Invalid);

    public void Remove(byte[] name) => Move(name, to: null);

    public void Rename(byte[] from, byte[] to) => Move(from, to);

    /// <summary>An independent copy of a folder whose changes are in memory.</summary>
    public HostFolder Clone()
    {
        var clone = _writesThrough ? throw new InvalidOperationException("It is the host's.") : new HostFolder(this);
        var copies = new Dictionary<Stream, MemoryStream>();
        foreach (var (path, bytes) in _inMemory)
        {
            clone._inMemory[path] = bytes is null ? null : CopyOf(bytes);
        }

        foreach (var (number, file) in _open)
        {
            clone._open[number] = file with { Bytes = CopyOf(file.Bytes) };
        }

        return clone;

        MemoryStream CopyOf(Stream bytes)
        {
            if (copies.TryAdd(bytes, new MemoryStream()))
            {
                ((MemoryStream)bytes).WriteTo(copies[bytes]);
            }

            return copies[bytes];
        }
    }

    /// <summary>Closes every file, as a reset does. The folder can still be used.</summary>
    public void Dispose() => _open.Keys.ToList().ForEach(number => Close(number));

    private static void Refuse(bool condition, Errno errno)
    {
        if (condition)
        {
            throw new HostCallException(errno);
        }
    }

    private static T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (LoadException.IsFileError(error))
        {
            throw new HostCallException(error is UnauthorizedAccessException ? Errno.AccessDenied : Errno.InputOutput);
        }
    }

    private static FileStream OpenOnHost(string path, OpenFlags flags)
    {
        var onlyReads = (flags & (OpenFlags.WriteOnly | OpenFlags.ReadWrite)) == 0 && File.Exists(path);
        var access = onlyReads ? FileAccess.Read : FileAccess.ReadWrite;
        return new FileStream(path, FileMode.OpenOrCreate, access, FileShare.ReadWrite | FileShare.Delete, 0);
    }

    private void Reserve(long bytes)
    {
        Refuse(BytesInMemory + bytes > MostBytes, Errno.NoSpace);
        BytesInMemory += bytes;
    }

    private OpenFile FileAt(long number) =>
        _open.GetValueOrDefault(number is >= 0 and < MostOpenFiles ? (int)number : -1)
        ?? throw new HostCallException(Errno.BadHandle);

    private bool Exists(string path) =>
        _inMemory.TryGetValue(path, out var bytes) ? bytes is not null : File.Exists(path);

    private MemoryStream InMemory(string path)
    {
        if (_inMemory.GetValueOrDefault(path) is not { } bytes)
        {
            var length = Exists(path) ? new FileInfo(path).Length : 0;
            Refuse(_inMemory.Count >= MostFilesInMemory, Errno.NoSpace);
            Reserve(length);
            bytes = new MemoryStream();
            bytes.Write(length > 0 ? File.ReadAllBytes(path) : []);
            _inMemory[path] = bytes;
        }

        return bytes;
    }

    private void Move(byte[] from, byte[]? to) => Guard(() =>
    {
        var (source, target) = (Resolve(from), to is null ? null : Resolve(to));
        Refuse(!Exists(source), Errno.NoSuchFile);
        if (!_writesThrough)
        {
            var bytes = target is null ? null : InMemory(source);
            Refuse(target is not null && _inMemory.Count >= MostFilesInMemory, Errno.NoSpace);
            _inMemory[source] = null;
            _inMemory[target ?? source] = bytes;
        }
        else if (target is null)
        {
            File.Delete(source);
        }
        else
        {
            File.Move(source, target, overwrite: true);
        }

        return true;
    });

    /// <summary>The host's path of a file that is in the folder, or could be made there.</summary>
    private string Resolve(byte[] name)
    {
        // Backslashes and colons lead elsewhere on Windows, and a guest must fare the same on every host.
        var text = Encoding.UTF8.GetString(name);
        Refuse(!Utf8.IsValid(name) || text.Contains('\0', StringComparison.Ordinal), Errno.Invalid);
        Refuse(text.StartsWith('/') || text.AsSpan().ContainsAny('\\', ':'), Errno.AccessDenied);

        var (path, depth) = (_root, 0);
        foreach (var part in text.Split('/').Where(part => part is not ("" or ".")))
        {
            Refuse(!Directory.Exists(path), Errno.NoSuchFile);
            depth += part == ".." ? -1 : 1;
            var next = Path.GetFullPath(Path.Join(path, part));

            // Windows drops dots and blanks at the end of a name, and takes some names for devices.
            var isAltered = part != ".." && next != Path.Join(path, part);
            var isLink = depth > 0 && new FileInfo(next).LinkTarget is not null;
            Refuse(depth < 0 || isAltered || isLink, Errno.AccessDenied);
            path = next;
        }

        Refuse(Directory.Exists(path), text.Length == 0 ? Errno.NoSuchFile : Errno.IsFolder);
        if (File.Exists(path))
        {
            InputFile.RequireRegular(path);
        }

        return path;
    }

    private sealed record OpenFile(Stream Bytes, OpenFlags Flags)
    {
        public long Position { get; set; }

        public bool CanWrite => (Flags & (OpenFlags.WriteOnly | OpenFlags.ReadWrite)) != 0;
    }
}
