namespace Ccc.Disk.Ext2;

/// <summary>A directory: blocks filled with chains of entries. An indexed one reads as a plain one does.</summary>
internal sealed class Folder(Volume volume, Inode inode)
{
    private readonly BlockMap _map = new(volume, inode);

    private FolderIndex? Index => volume.FolderIndexes.GetValueOrDefault((int)inode.Number);

    /// <summary>Gives a new directory its first two entries.</summary>
    public void Start(Inode parent)
    {
        Add("."u8, inode);
        Add(".."u8, parent);
    }

    /// <summary>The entries in use, in the order on disk, with "." and "..".</summary>
    public List<DirectoryEntry> Entries()
    {
        var entries = new List<DirectoryEntry>();
        for (var cursor = new Cursor(this); cursor.MoveNext();)
        {
            if (cursor.Entry.InodeNumber == 0)
            {
                continue;
            }

            if (cursor.Entry.RawName.IsEmpty || cursor.Entry.RawName.ContainsAny((byte)'/', (byte)0))
            {
                throw Corrupt($"holds the invalid name \"{Names.Printable(cursor.Entry.Name)}\"");
            }

            entries.Add(cursor.Entry);
        }

        return entries;
    }

    /// <summary>Makes a large directory quick to search, at the cost of reading all of it once.</summary>
    public void PrepareForChanges()
    {
        if (inode.Size <= BlockSize || Index is not null)
        {
            return;
        }

        var index = new FolderIndex();
        for (var cursor = new Cursor(this); cursor.MoveNext();)
        {
            if (cursor.Offset == 0)
            {
                index.Room.Add(RoomIn(cursor.BlockIndex));
            }

            if (cursor.Entry.InodeNumber != 0)
            {
                index.Entries.TryAdd(cursor.Entry.Name, (cursor.Entry, cursor.BlockIndex));
            }
        }

        volume.FolderIndexes[(int)inode.Number] = index;
    }

    public DirectoryEntry? Find(ReadOnlySpan<byte> name)
    {
        if (Index is { } index)
        {
            return index.Entries.GetValueOrDefault(Names.Decode(name)).Entry;
        }

        for (var cursor = new Cursor(this); cursor.MoveNext();)
        {
            if (cursor.Entry.RawName.SequenceEqual(name) && cursor.Entry.InodeNumber != 0)
            {
                return cursor.Entry;
            }
        }

        return null;
    }

    /// <summary>Links an inode under a name that is not there yet.</summary>
    public void Add(ReadOnlySpan<byte> name, Inode target)
    {
        if (target.Links >= Inode.MaxLinks)
        {
            throw new DiskException($"a directory can hold at most {Inode.MaxLinks - 2} directories");
        }

        var entry = MakeRoom(DirectoryEntry.SpaceFor(name.Length), out var block);
        entry.PointAt(target);
        entry.NameLength = (byte)name.Length;
        name.CopyTo(entry.RawName);
        target.Links++;
        if (Index is { } index)
        {
            index.Entries[entry.Name] = (entry, block);
            index.Room[block] = RoomIn(block);
        }

        // The hash index no longer covers every name, and ext2 says so by dropping the flag.
        inode.Flags &= ~Inode.IndexedFlag;
    }

    /// <summary>Frees an entry that <see cref="Find"/> gave. The inode's count of links is left alone.</summary>
    public void Remove(DirectoryEntry entry)
    {
        entry.InodeNumber = 0;
        if (Index is { } index && index.Entries.Remove(entry.Name, out var place))
        {
            index.Room[place.Block] = RoomIn(place.Block);
        }
    }

    private DirectoryEntry MakeRoom(int needed, out int blockIndex)
    {
        for (var cursor = new Cursor(this, Index?.FirstWithRoom(needed) ?? 0); cursor.MoveNext();)
        {
            var spare = cursor.Entry.Spare;
            if (spare >= needed)
            {
                blockIndex = cursor.BlockIndex;
                cursor.Entry.Length -= spare;
                return new DirectoryEntry(cursor.Block, cursor.Offset + cursor.Entry.Length) { Length = spare };
            }
        }

        blockIndex = (int)(inode.Size / BlockSize);
        var block = volume.Cache.Blank(_map.Ensure(blockIndex));
        inode.Size += BlockSize;
        Index?.Room.Add(BlockSize);
        return new DirectoryEntry(block, 0) { Length = BlockSize };
    }

    private int RoomIn(int block)
    {
        var room = 0;
        for (var cursor = new Cursor(this, block); cursor.MoveNext() && cursor.BlockIndex == block;)
        {
            room = Math.Max(room, cursor.Entry.Spare);
        }

        return room;
    }

    private byte[]? BlockAt(long index)
    {
        if (inode.Size % BlockSize != 0 || inode.Size / BlockSize > volume.Super.BlockCount)
        {
            throw Corrupt("has an impossible size");
        }

        if ((ulong)index == inode.Size / BlockSize)
        {
            return null;
        }

        var block = _map.Find(index);
        return block == 0 ? throw Corrupt("has a hole") : volume.Cache.Get(block);
    }

    private DiskException Corrupt(string what) => DiskException.Corrupt($"directory inode {inode.Number} {what}");

    /// <summary>Steps through all entries, free ones too, and stops at nothing that overruns its block.</summary>
    private sealed class Cursor(Folder folder, int firstBlock = 0)
    {
        private int _nextIndex = firstBlock;
        private int _nextOffset = BlockSize;

        public byte[] Block { get; private set; } = [];

        public int BlockIndex => _nextIndex - 1;

        public int Offset { get; private set; }

        public DirectoryEntry Entry { get; private set; } = null!;

        public bool MoveNext()
        {
            if (_nextOffset == BlockSize)
            {
                if (folder.BlockAt(_nextIndex++) is not { } block)
                {
                    return false;
                }

                Block = block;
                _nextOffset = 0;
            }

            Offset = _nextOffset;
            Entry = new DirectoryEntry(Block, Offset);
            var length = Offset + DirectoryEntry.HeaderSize <= BlockSize ? Entry.Length : 0;
            _nextOffset += length;
            return length == 0 || length % 4 != 0 || _nextOffset > BlockSize ||
                length < DirectoryEntry.SpaceFor(Entry.NameLength)
                ? throw folder.Corrupt($"has a damaged entry at offset {Offset} of its block {BlockIndex}")
                : true;
        }
    }
}
