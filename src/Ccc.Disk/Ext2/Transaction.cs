using Ccc.Disk.Storage;

namespace Ccc.Disk.Ext2;

/// <summary>
/// Writes a volume's changes to its own store, through the journal. Whatever stops it, the next mount finds all of
/// them or none. Blocks that were free are written directly, since nothing leads to them before the commit.
/// </summary>
internal static class Transaction
{
    /// <summary>False, with no file changed, when there is no journal or the changes do not fit in it.</summary>
    public static bool TryCommit(Volume changed, BlockStore store)
    {
        if ((changed.Super.Compatible & Features.HasJournal) == 0)
        {
            return false;
        }

        Replay(store);
        var stored = new Volume(new BlockCache(store));
        var journal = new Journal(stored);
        var changes = changed.Cache.Changes().ToLookup(change => stored.IsFree(change.Number));
        var (direct, logged) = (changes[true], changes[false]);

        // The superblock must go on asking for recovery until the journal is empty again.
        var copies = logged.Select(change => change.Number == 0 ? (0, Recovering(change.Block)) : change).ToList();
        if (journal.Log(copies) is not [.. var log, var commit])
        {
            return false;
        }

        // Writing the old bytes again fills any holes, so that a full host disk is met before the commit.
        Write(store, [.. logged.Select(change => (change.Number, stored.Cache.Get(change.Number))), .. direct, .. log]);
        Write(store, [(0, Recovering(stored.Cache.Get(0)))]);
        Write(store, [journal.Start()]);
        Write(store, [commit]);
        Replay(store);
        Write(store, [(0, changed.Cache.Get(0))]);
        return true;
    }

    /// <summary>Moves what the journal holds to its place. Stopped half way, it can be done again.</summary>
    private static void Replay(BlockStore store)
    {
        var cache = new BlockCache(store);
        var journal = new Journal(new Volume(cache));
        if (!journal.IsEmpty)
        {
            journal.Replay();
            var changes = cache.Changes().ToLookup(change => change.Number == journal.HeaderBlock);
            Write(store, changes[false]);
            Write(store, changes[true]);
        }
    }

    private static byte[] Recovering(byte[] firstBlock)
    {
        var copy = (byte[])firstBlock.Clone();
        new Superblock(copy).Incompatible |= Features.NeedsRecovery;
        return copy;
    }

    /// <summary>One step, all of which is on the host's disk before the next begins.</summary>
    private static void Write(BlockStore store, IEnumerable<(uint Number, byte[] Block)> blocks)
    {
        foreach (var (number, block) in blocks)
        {
            store.Write((long)number * BlockSize, block);
        }

        store.Flush();
    }
}
