// Mounting the disk. Everything is checked before anything is written, so a disk that is refused
// is left as it was. A disk that was shut down cleanly is not written at all.

#include "dev/dev.h"
#include "fs/fs.h"

#define MAX_LOG_BLOCK_SIZE 2
#define SUPPORTED_COMPAT                                                                           \
    (COMPAT_HAS_JOURNAL | COMPAT_EXT_ATTR | COMPAT_RESIZE_INODE | COMPAT_DIR_INDEX)
#define SUPPORTED_INCOMPAT (INCOMPAT_FILETYPE | INCOMPAT_RECOVER)
#define SUPPORTED_RO_COMPAT (RO_COMPAT_SPARSE_SUPER | RO_COMPAT_LARGE_FILE)

// By bit, as mke2fs calls them.
static const char *const compat_names[32] = {
    [0] = "dir_prealloc",  [1] = "imagic_inodes", [6] = "lazy_bg",        [8] = "snapshot_bitmap",
    [9] = "sparse_super2", [10] = "fast_commit",  [11] = "stable_inodes", [12] = "orphan_file",
};
static const char *const incompat_names[32] = {
    [0] = "compression", [3] = "journal_dev",
    [4] = "meta_bg",     [6] = "extent",
    [7] = "64bit",       [8] = "mmp",
    [9] = "flex_bg",     [10] = "ea_inode",
    [12] = "dirdata",    [13] = "metadata_csum_seed",
    [14] = "large_dir",  [15] = "inline_data",
    [16] = "encrypt",    [17] = "casefold",
};
static const char *const ro_compat_names[32] = {
    [3] = "huge_file",       [4] = "uninit_bg", [5] = "dir_nlink",      [6] = "extra_isize",
    [8] = "quota",           [9] = "bigalloc",  [10] = "metadata_csum", [11] = "replica",
    [12] = "read-only",      [13] = "project",  [14] = "shared_blocks", [15] = "verity",
    [16] = "orphan_present",
};

struct superblock super;
size_t block_size;
struct inode *root_directory;
bool fs_call_failed;

static char refused[512];

// Only the first fault of a call is reported: the rest follow from it.
void fs_fail(const char *format, ...)
{
    if (fs_call_failed)
        return;
    fs_call_failed = true;
    va_list arguments;
    va_start(arguments, format);
    vreport(format, arguments);
    va_end(arguments);
}

void fs_end_call(void)
{
    if (fs_call_failed)
        journal_end_call();
    inode_sweep();
    journal_end_call();
}

static void note_features(uint32_t features, const char *const names[32])
{
    for (int bit = 0; features; bit++, features >>= 1) {
        if (features & 1) {
            strlcat(refused, " ", sizeof refused);
            strlcat(refused, names[bit] ? names[bit] : "(unknown)", sizeof refused);
        }
    }
}

void refuse_features(uint32_t features, const char *const names[32])
{
    note_features(features, names);
    if (*refused)
        panic("cannot mount the disk: unsupported features:%s", refused);
}

static bool geometry_is_sane(void)
{
    size_t bits_per_block = 8 * block_size;
    if (super.blocks_per_group == 0 || super.blocks_per_group > bits_per_block ||
        super.inodes_per_group == 0 || super.inodes_per_group > bits_per_block ||
        super.first_data_block != SUPERBLOCK_OFFSET / block_size ||
        super.block_count <= super.first_data_block || super.inode_size < OLD_INODE_SIZE ||
        super.inode_size > block_size || block_size % super.inode_size != 0 ||
        super.first_inode < OLD_FIRST_INODE)
        return false;
    uint32_t groups = (super.block_count - super.first_data_block - 1) / super.blocks_per_group + 1;
    return (uint64_t)groups * super.inodes_per_group == super.inode_count;
}

static void read_superblock(void)
{
    _Alignas(uint32_t) char block[PAGE_SIZE];
    bool is_readable = disk_transfer(DISK_READ, 0, sizeof block, block);
    memcpy(&super, block + SUPERBLOCK_OFFSET, sizeof super);
    if (!is_readable || super.magic != EXT2_MAGIC)
        panic("cannot mount the disk: it holds no ext2 file system");
    if (super.revision == 0) {
        super.inode_size = OLD_INODE_SIZE;
        super.first_inode = OLD_FIRST_INODE;
    }

    note_features(super.compat & ~SUPPORTED_COMPAT, compat_names);
    note_features(super.incompat & ~SUPPORTED_INCOMPAT, incompat_names);
    refuse_features(super.ro_compat & ~SUPPORTED_RO_COMPAT, ro_compat_names);
    if (super.log_block_size > MAX_LOG_BLOCK_SIZE)
        panic("cannot mount the disk: its blocks are larger than 4 KiB");
    block_size = MIN_BLOCK_SIZE << super.log_block_size;
    if (super.revision > 1 || !geometry_is_sane())
        panic("cannot mount the disk: its superblock is damaged");
    if (!disk_transfer(DISK_READ, super.block_count - 1, block_size, block))
        panic("cannot mount the disk: it is shorter than its file system");
}

void fs_mount(void)
{
    read_superblock();
    if (journal_open())
        read_superblock();
    if (inode_get(ROOT_INODE, &root_directory) < 0 || !S_ISDIR(root_directory->disk.mode))
        panic("cannot mount the disk: its root directory is damaged");
    inode_hold(root_directory);
    free_counts_recompute();
    orphans_recover();
}
