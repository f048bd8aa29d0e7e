using Ccc.Disk.Ext2;

namespace Ccc.Disk.Checking;

/// <summary>What a check found. The counts are of what is in use.</summary>
internal sealed record CheckResult(IReadOnlyList<string> Problems, long Inodes, long Blocks);

/// <summary>
/// Looks for inconsistencies as e2fsck does, and repairs nothing: first each inode and its blocks, then the tree of
/// names, then the bitmaps and counts against what those two found.
/// </summary>
internal sealed class Checker
{
    /// <summary>Past this many problems an image is simply ruined, and the check stops.</summary>
    public const int MaxProblems = 100;

    private const uint AttributeMagic = 0xEA020000;
    private const uint Ext4Flags = 0x5008_0800; // casefold, inline data, extents and encryption
    private const int DoubleIndirectOffset = Inode.PointersOffset + (13 * sizeof(uint));

    private readonly Volume _volume;
    private readonly Superblock _super;
    private readonly List<string> _problems = [];
    private readonly Dictionary<uint, uint> _owners = [];
    private readonly HashSet<uint> _attributeBlocks = [];
    private readonly Dictionary<uint, Inode> _used = [];

    private Checker(Volume volume)
    {
        _volume = volume;
        _super = volume.Super;
    }

    public static CheckResult Check(FileSystem files) => new Checker(files.Volume).Run();

    private CheckResult Run()
    {
        if ((_super.State & Superblock.StateErrors) != 0)
        {
            Report("the superblock records that errors were met");
        }

        for (uint number = 1; number <= _super.InodeCount && _problems.Count < MaxProblems; number++)
        {
            try
            {
                CheckInode(_volume.GetInode(number));
            }
            catch (DiskException problem)
            {
                Report($"inode {number}: {problem.Cause}");
            }
        }

        if (_problems.Count < MaxProblems)
        {
            new TreeChecker(_volume, _used, Report).Run();
        }

        long inodes = 0;
        long blocks = 0;
        for (uint index = 0; index < _volume.Groups.Length; index++)
        {
            blocks += CheckBlockBitmap(index);
            inodes += CheckInodeBitmap(index);
        }

        return new CheckResult(_problems, inodes, blocks);
    }

    private void Report(string problem)
    {
        if (_problems.Count < MaxProblems)
        {
            _problems.Add(problem);
        }
    }

    private void CheckInode(Inode inode)
    {
        if (inode.Number < _super.FirstInode && inode.Number != Inode.Root)
        {
            CheckReservedInode(inode);
            return;
        }

        if (inode.Links == 0)
        {
            Require(inode.Mode == 0 || inode.DeleteTime != 0, "it has no links, but was never deleted");
            return;
        }

        _used[inode.Number] = inode;
        Require(inode.EntryType != 0, $"its mode {Convert.ToString(inode.Mode, 8)} is invalid");
        CheckBlocks(inode);
        Require(inode.DeleteTime == 0, "it is in use, but marked as deleted");
        Require((inode.Flags & Ext4Flags) == 0, "it has flags for features that the image lacks");
        if (inode.Kind == FileKind.SymbolicLink)
        {
            Contents.ReadLink(_volume, inode);
        }
    }

    private void CheckReservedInode(Inode inode)
    {
        if (inode.Number == Inode.Resize && inode.Get32(DoubleIndirectOffset) is not 0 and var block)
        {
            // Its other blocks are the spare descriptor blocks, which count as metadata.
            Claim(_volume.DataBlock(block), inode);
        }
        else if (inode.Number == Inode.BadBlocks)
        {
            new BlockMap(_volume, inode).Walk((bad, _, _) => Claim(bad, inode));
        }
        else
        {
            CheckBlocks(inode);
        }
    }

    private void CheckBlocks(Inode inode)
    {
        long count = 0;
        long end = 0;
        if (inode.HasBlocks)
        {
            new BlockMap(_volume, inode).Walk((block, index, height) =>
            {
                Claim(block, inode);
                count++;
                end = height == 0 ? index + 1 : end;
            });
        }

        if (inode.AttributeBlock != 0)
        {
            ClaimAttributes(inode);
            count++;
        }

        var sectors = count * Inode.SectorsPerBlock;
        Require(inode.Sectors == sectors, $"it counts {inode.Sectors} sectors, but holds {sectors}");
        var fits = inode.Kind switch
        {
            FileKind.Directory => inode.Size == (ulong)end * BlockSize,
            FileKind.Regular => inode.Size <= BlockMap.MaxFileSize && (long)inode.Size >= (end - 1) * BlockSize,
            FileKind.SymbolicLink => end <= 1,
            _ => inode.Size == 0,
        };
        Require(fits, $"its size of {inode.Size} bytes does not fit its blocks");
    }

    private void ClaimAttributes(Inode inode)
    {
        var block = _volume.DataBlock(inode.AttributeBlock);
        Require(new Record(_volume.Cache.Get(block), 0).Get32(0) == AttributeMagic, "its attribute block is invalid");
        if (_attributeBlocks.Add(block))
        {
            Claim(block, inode);
        }
    }

    private void Claim(uint block, Inode inode)
    {
        if (!_owners.TryAdd(block, inode.Number))
        {
            throw DiskException.Corrupt($"block {block} also belongs to inode {_owners[block]}");
        }
    }

    private uint CheckBlockBitmap(uint index)
    {
        var group = _volume.Groups[index];
        return CheckBitmap(
            new BitmapFacts("block", index, group.BlockBitmap, group.FreeBlocks),
            index * _super.BlocksPerGroup,
            _super.BlocksIn(index),
            block => _owners.ContainsKey(block) || _volume.IsMetadata(block));
    }

    private uint CheckInodeBitmap(uint index)
    {
        var group = _volume.Groups[index];
        var first = (index * _super.InodesPerGroup) + 1;
        var directories = Enumerable.Range(0, (int)_super.InodesPerGroup)
            .Count(offset => _used.GetValueOrDefault(first + (uint)offset) is { IsDirectory: true });
        if (directories != group.Directories)
        {
            Report($"group {index} counts {group.Directories} directories, but has {directories}");
        }

        return CheckBitmap(
            new BitmapFacts("inode", index, group.InodeBitmap, group.FreeInodes),
            first,
            _super.InodesPerGroup,
            number => number < _super.FirstInode || _used.ContainsKey(number));
    }

    private uint CheckBitmap(BitmapFacts facts, uint first, uint count, Func<uint, bool> isUsed)
    {
        var bits = _volume.Cache.Get(facts.Block);
        uint used = 0;
        for (uint index = 0; index < count; index++)
        {
            var expected = isUsed(first + index);
            used += expected ? 1u : 0;
            if (expected != Bitmap.IsSet(bits, index))
            {
                var state = expected ? "in use, but marked free" : "free, but marked used";
                Report($"{facts.Noun} {first + index} is {state}");
            }
        }

        for (var index = count; index < Superblock.BitsPerBitmap; index++)
        {
            if (!Bitmap.IsSet(bits, index))
            {
                Report($"the {facts.Noun} bitmap of group {facts.Group} is not padded with ones");
                break;
            }
        }

        if (facts.Free != count - used)
        {
            Report($"group {facts.Group} counts {facts.Free} free {facts.Noun}s, but has {count - used}");
        }

        return used;
    }

    private static void Require(bool condition, string problem)
    {
        if (!condition)
        {
            throw DiskException.Corrupt(problem);
        }
    }

    private sealed record BitmapFacts(string Noun, uint Group, uint Block, int Free);
}
