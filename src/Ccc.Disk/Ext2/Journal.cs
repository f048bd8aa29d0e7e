using System.Buffers.Binary;

namespace Ccc.Disk.Ext2;

/// <summary>
/// The ext3 journal: a ring of big-endian blocks in a hidden file. A transaction is descriptor blocks, each followed
/// by the blocks that it names, and revoke blocks. It counts only once its commit block is there.
/// </summary>
internal sealed class Journal
{
    /// <summary>The smallest journal that Linux and e2fsck accept.</summary>
    public const uint MinimumBlocks = 1024;

    private const uint Magic = 0xC03B3998;

    // Every block of the journal's own begins with the magic number, a type and a sequence number.
    private const int TypeOffset = 4;
    private const int SequenceOffset = 8;
    private const int HeaderSize = 12;
    private const uint DescriptorType = 1;
    private const uint CommitType = 2;
    private const uint OldSuperblockType = 3;
    private const uint SuperblockType = 4;
    private const uint RevokeType = 5;

    // The journal's superblock.
    private const int BlockSizeOffset = 12;
    private const int LengthOffset = 16;
    private const int FirstOffset = 20;
    private const int FirstSequenceOffset = 24;
    private const int StartOffset = 28;
    private const int CompatibleOffset = 36;
    private const int IncompatibleOffset = 40;
    private const int UuidOffset = 48;
    private const int UsersOffset = 64;

    // A descriptor's tag is a block number and flags.
    private const int TagSize = 8;
    private const int UuidSize = 16;
    private const uint EscapedFlag = 1;
    private const uint SameUuidFlag = 2;
    private const uint LastTagFlag = 8;

    private readonly Volume _volume;
    private readonly BlockMap _map;
    private readonly byte[] _header;
    private readonly uint _first;
    private readonly uint _length;
    private readonly bool _hasChecksums;
    private uint _position;
    private uint _blocksRead;

    public Journal(Volume volume)
    {
        if (volume.Super.JournalInode == 0)
        {
            throw new DiskException("unsupported features: a journal on another device");
        }

        var inode = volume.GetInode(volume.Super.JournalInode);
        _volume = volume;
        _map = new BlockMap(volume, inode);
        _header = volume.Cache.Get(Locate(0));
        _first = Get(_header, FirstOffset);
        _length = Get(_header, LengthOffset);
        _position = Get(_header, StartOffset);
        var type = Get(_header, TypeOffset);
        if (Get(_header, 0) != Magic || type is not (OldSuperblockType or SuperblockType) ||
            Get(_header, BlockSizeOffset) != BlockSize || inode.Kind != FileKind.Regular ||
            _length > Math.Min(inode.Size / BlockSize, volume.Super.BlockCount) ||
            _first == 0 || _first >= _length || _position >= _length)
        {
            throw DiskException.Corrupt("the journal's superblock is invalid");
        }

        Features.RequireSupportedJournal(type == SuperblockType ? Get(_header, IncompatibleOffset) : 0);
        _hasChecksums = type == SuperblockType && (Get(_header, CompatibleOffset) & Features.JournalChecksum) != 0;
    }

    public bool IsEmpty => Get(_header, StartOffset) == 0;

    /// <summary>The block of the volume that holds the journal's superblock.</summary>
    public uint HeaderBlock => Locate(0);

    public static uint Get(byte[] block, int offset) => BinaryPrimitives.ReadUInt32BigEndian(block.AsSpan(offset));

    /// <summary>Gives a new volume, whose free blocks are zero, an empty journal.</summary>
    public static void Create(Volume volume)
    {
        var inode = volume.GetInode(Inode.Journal);
        inode.Initialise(FileKind.Regular, Modes.Private, volume.Super.InodeSize);
        inode.Links = 1;
        inode.Size = MinimumBlocks * BlockSize;
        var map = new BlockMap(volume, inode);
        for (var index = 0; index < MinimumBlocks; index++)
        {
            map.Ensure(index);
        }

        var header = volume.Cache.Blank(map.Find(0));
        Set(header, 0, Magic);
        Set(header, TypeOffset, SuperblockType);
        Set(header, BlockSizeOffset, BlockSize);
        Set(header, LengthOffset, MinimumBlocks);
        Set(header, FirstOffset, 1);
        Set(header, FirstSequenceOffset, 1);
        Set(header, UsersOffset, 1);
        volume.Super.Uuid.CopyTo(header.AsSpan(UuidOffset));
        volume.Super.JournalInode = Inode.Journal;
        volume.Super.Compatible |= Features.HasJournal;
    }

    /// <summary>
    /// Applies the committed transactions, empties the journal and says how many there were.
    /// The volume must then be loaded again, because its superblock and groups may have changed.
    /// </summary>
    public int Replay()
    {
        var sequence = Get(_header, FirstSequenceOffset);
        var latest = new Dictionary<uint, byte[]>();
        var count = 0;
        for (; ReadTransaction(sequence, latest); sequence++)
        {
            count++;
        }

        // One more, so that the remains of an unfinished transaction can never be taken for the next.
        Set(_header, FirstSequenceOffset, sequence + 1);
        Set(_header, StartOffset, 0);
        foreach (var (number, block) in latest)
        {
            block.CopyTo(_volume.Cache.Blank(number), 0);
        }

        return count;
    }

    /// <summary>
    /// The blocks to write, commit block last, that put one transaction in an empty journal. None if it is too small.
    /// </summary>
    public List<(uint Number, byte[] Block)> Log(IEnumerable<(uint Number, byte[] Block)> copies)
    {
        var log = new List<byte[]>();
        foreach (var group in copies.Chunk((BlockSize - HeaderSize - UuidSize) / TagSize))
        {
            var descriptor = NewBlock(DescriptorType);
            log.Add(descriptor);
            _header.AsSpan(UuidOffset, UuidSize).CopyTo(descriptor.AsSpan(HeaderSize + TagSize));
            foreach (var (index, (number, block)) in group.Index())
            {
                var isEscaped = Get(block, 0) == Magic;
                var flags = (isEscaped ? EscapedFlag : 0) | (index > 0 ? SameUuidFlag : 0);
                var offset = HeaderSize + (index * TagSize) + (index > 0 ? UuidSize : 0);
                Set(descriptor, offset, number);
                Set(descriptor, offset + sizeof(uint), index == group.Length - 1 ? flags | LastTagFlag : flags);
                log.Add(isEscaped ? [0, 0, 0, 0, .. block.AsSpan(sizeof(uint))] : block);
            }
        }

        log.Add(NewBlock(CommitType));
        var fits = log.Count < _length - _first;
        return fits ? [.. log.Select((block, index) => (Locate(_first + (uint)index), block))] : [];
    }

    /// <summary>The block to write that makes a mount look at what <see cref="Log"/> gave.</summary>
    public (uint Number, byte[] Block) Start()
    {
        Set(_header, StartOffset, _first);
        return (HeaderBlock, _header);
    }

    private byte[] NewBlock(uint type)
    {
        var block = new byte[BlockSize];
        Set(block, 0, Magic);
        Set(block, TypeOffset, type);
        Set(block, SequenceOffset, Get(_header, FirstSequenceOffset));
        return block;
    }

    private bool ReadTransaction(uint sequence, Dictionary<uint, byte[]> latest)
    {
        var written = new List<(uint Number, byte[] Block)>();
        var revoked = new List<uint>();
        var checksum = _hasChecksums ? new JournalChecksum() : null;
        while (true)
        {
            var block = Next();
            var belongs = _blocksRead <= _length && Get(block, 0) == Magic && Get(block, SequenceOffset) == sequence;
            switch (belongs ? Get(block, TypeOffset) : 0)
            {
                case DescriptorType:
                    ReadTags(block, written, checksum);
                    break;
                case RevokeType:
                    ReadRevoked(block, revoked);
                    break;
                case CommitType when checksum?.Matches(block) == false:
                    throw DiskException.Corrupt($"transaction {sequence} in the journal fails its checksum");
                case CommitType:
                    // A revoke cancels copies from this transaction and earlier ones, but not from later ones.
                    written.ForEach(copy => latest[copy.Number] = copy.Block);
                    revoked.ForEach(number => latest.Remove(number));
                    return true;
                default:
                    return false;
            }
        }
    }

    private void ReadTags(byte[] descriptor, List<(uint, byte[])> written, JournalChecksum? checksum)
    {
        checksum?.Add(descriptor);
        uint flags = 0;
        for (var offset = HeaderSize; offset + TagSize <= BlockSize && (flags & LastTagFlag) == 0;)
        {
            flags = Get(descriptor, offset + sizeof(uint));
            var block = Next();
            checksum?.Add(block);
            if ((flags & EscapedFlag) != 0)
            {
                Set(block, 0, Magic);
            }

            written.Add((Get(descriptor, offset), block));
            offset += TagSize + ((flags & SameUuidFlag) == 0 ? UuidSize : 0);
        }
    }

    private static void ReadRevoked(byte[] block, List<uint> revoked)
    {
        var end = Get(block, HeaderSize);
        if (end > BlockSize)
        {
            throw DiskException.Corrupt("a revoke block in the journal is invalid");
        }

        for (var offset = HeaderSize + sizeof(uint); offset + sizeof(uint) <= end; offset += sizeof(uint))
        {
            revoked.Add(Get(block, offset));
        }
    }

    private byte[] Next()
    {
        var block = new byte[BlockSize];
        _volume.Cache.CopyOut(Locate(_position), block);
        _position = _position + 1 < _length ? _position + 1 : _first;
        _blocksRead++;
        return block;
    }

    private uint Locate(uint index) =>
        _map.Find(index) is not 0 and var block ? block : throw DiskException.Corrupt("the journal has a hole");

    private static void Set(byte[] block, int offset, uint value) =>
        BinaryPrimitives.WriteUInt32BigEndian(block.AsSpan(offset), value);
}
