// Transactions. A commit goes all the way, so between commits the journal is empty and the disk is
// clean, as if unmounted:
//
//   1. File data goes to its place, so that no committed file points at stale contents.
//   2. The superblock is marked as needing recovery.
//   3. The metadata goes to the log, and the log's superblock is pointed at it. It now counts.
//   4. The metadata goes to its place.
//   5. The log is emptied, and the mark removed.
//
// After a fault in the middle of a change nothing more is written, so the disk is left as a power
// cut would leave it.

#include "fs/log.h"

#define MAX_BLOCKS_PER_STEP 32

bool transaction_freed_blocks;

static bool has_log;
static bool is_read_only;
static bool call_made_changes;
static size_t transaction_limit;

static bool write_dirty(enum contents contents)
{
    FOR_EACH_BUFFER (buffer, dirty_buffers) {
        if (buffer->dirty_with == contents &&
            !disk_transfer(DISK_WRITE, buffer->block, block_size, buffer->data))
            return false;
    }
    return true;
}

// The cached superblock is what the disk holds; `super` is newer until a commit copies it there.
static struct superblock *cached_superblock(void)
{
    char *block = block_modify(super.first_data_block, METADATA);
    return (struct superblock *)(block + SUPERBLOCK_OFFSET % block_size);
}

static bool mark_for_recovery(bool is_needed)
{
    struct superblock *cached = cached_superblock();
    cached->incompat = (cached->incompat & ~INCOMPAT_RECOVER) | (is_needed ? INCOMPAT_RECOVER : 0);
    char *block = (char *)cached - SUPERBLOCK_OFFSET % block_size;
    return !fs_call_failed && disk_transfer(DISK_WRITE, super.first_data_block, block_size, block);
}

static bool update_superblock(void)
{
    struct superblock *cached = cached_superblock();
    cached->free_block_count = super.free_block_count;
    cached->free_inode_count = super.free_inode_count;
    cached->last_orphan = super.last_orphan;
    return !fs_call_failed;
}

static bool write_transaction(void)
{
    if (!has_log)
        return write_dirty(FILE_DATA) && update_superblock() && write_dirty(METADATA);

    uint32_t sequence = BIG32(log_super.sequence);
    return write_dirty(FILE_DATA) && mark_for_recovery(true) && update_superblock() &&
           log_append_transaction() && log_set_start(BIG32(log_super.first), sequence) &&
           write_dirty(METADATA) && log_set_start(0, sequence + 1) && mark_for_recovery(false);
}

static void stop_writing(void)
{
    if (!is_read_only)
        report("the file system is now read-only");
    is_read_only = true;
}

int journal_commit(void)
{
    if (is_read_only || fs_call_failed)
        return -EIO;
    if (dirty_count == 0)
        return 0;
    if (!write_transaction()) {
        if (!fs_call_failed)
            report("disk error while writing");
        stop_writing();
        return -EIO;
    }
    cache_mark_clean();
    transaction_freed_blocks = false;
    return 0;
}

// A commit that no program asked for. If it fails, the console is told and no program is.
void journal_write_back(void)
{
    journal_commit();
    fs_call_failed = false;
}

// Starts a step: the file system is consistent here, so this is where a full transaction commits.
int journal_begin(void)
{
    if (fs_call_failed)
        return -EIO;
    if (is_read_only)
        return -EROFS;
    call_made_changes = true;
    return dirty_count + MAX_BLOCKS_PER_STEP > transaction_limit ? journal_commit() : 0;
}

void journal_end_call(void)
{
    if (fs_call_failed && call_made_changes)
        stop_writing();
    fs_call_failed = false;
    call_made_changes = false;
}

// Returns whether it had to recover, in which case the superblock may have changed.
bool journal_open(void)
{
    transaction_limit = buffer_limit / 2;
    has_log = super.compat & COMPAT_HAS_JOURNAL;
    if (!has_log)
        return false;

    log_open();
    size_t tags = (block_size - sizeof(struct log_header) - UUID_SIZE) / sizeof(struct tag);
    size_t room = BIG32(log_super.length) - BIG32(log_super.first) - 2; // descriptor and commit
    transaction_limit = MIN(transaction_limit, MIN(tags, room));
    if (!log_super.start && !(super.incompat & INCOMPAT_RECOVER))
        return false;

    if (log_super.start)
        log_replay();
    if (!mark_for_recovery(false))
        panic("cannot mount the disk: it needs recovery and cannot be written");
    cache_mark_clean();
    return true;
}
