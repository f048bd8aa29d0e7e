namespace Ccc.Disk.Ext2;

/// <summary>The feature bits that we support, and the names that mke2fs gives to all of them.</summary>
internal static class Features
{
    // Compatible.
    public const uint HasJournal = 0x4;
    public const uint ExtAttr = 0x8;
    public const uint ResizeInode = 0x10;
    public const uint DirIndex = 0x20;

    // Incompatible.
    public const uint FileType = 0x2;
    public const uint NeedsRecovery = 0x4;

    // Compatible for reading only.
    public const uint SparseSuper = 0x1;
    public const uint LargeFile = 0x2;

    // Compatible, in the journal's own superblock.
    public const uint JournalChecksum = 0x1;

    // Incompatible, in the journal's own superblock.
    private const uint JournalRevoke = 0x1;

    // Names in bit order, with a dash for a bit that has none.
    private const string CompatibleNames =
        "dir_prealloc imagic_inodes has_journal ext_attr resize_inode dir_index lazy_bg - snapshot_bitmap " +
        "sparse_super2 fast_commit stable_inodes orphan_file";

    private const string IncompatibleNames =
        "compression filetype needs_recovery journal_dev meta_bg - extent 64bit mmp flex_bg ea_inode - dirdata " +
        "metadata_csum_seed large_dir inline_data encrypt casefold";

    private const string ReadOnlyNames =
        "sparse_super large_file - huge_file uninit_bg dir_nlink extra_isize - quota bigalloc metadata_csum " +
        "replica read-only project shared_blocks verity orphan_present";

    private const string JournalNames =
        "journal_incompat_revoke journal_64bit journal_async_commit journal_checksum_v2 journal_checksum_v3 " +
        "journal_fast_commit";

    public static void RequireSupported(Superblock super)
    {
        Refuse(
            Describe(super.Compatible & ~(HasJournal | ExtAttr | ResizeInode | DirIndex), CompatibleNames, "C") +
            Describe(super.Incompatible & ~(FileType | NeedsRecovery), IncompatibleNames, "I") +
            Describe(super.ReadOnlyCompatible & ~(SparseSuper | LargeFile), ReadOnlyNames, "R"));
        if (super.Revision != 1 || (super.Incompatible & FileType) == 0)
        {
            throw new DiskException("unsupported image: it needs revision 1 and the filetype feature");
        }
    }

    public static void RequireSupportedJournal(uint incompatible) =>
        Refuse(Describe(incompatible & ~JournalRevoke, JournalNames, "J"));

    private static void Refuse(string names)
    {
        if (names.Length > 0)
        {
            throw new DiskException($"unsupported features:{names}");
        }
    }

    private static string Describe(uint bits, string table, string kind) =>
        bits == 0 ? "" : NameEach(bits, table.Split(' '), kind);

    private static string NameEach(uint bits, string[] names, string kind) => string.Concat(
        Enumerable.Range(0, 32)
            .Where(bit => (bits & (1u << bit)) != 0)
            .Select(bit => bit < names.Length && names[bit] != "-" ? $" {names[bit]}" : $" FEATURE_{kind}{bit}"));
}
