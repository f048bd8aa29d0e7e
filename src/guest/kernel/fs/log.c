// The journal's file: opening it, and writing one transaction at its start.

#include "fs/log.h"

#define MIN_LOG_BLOCKS 128

static const char *const compat_names[32] = {"journal_checksum"};
static const char *const incompat_names[32] = {
    [1] = "journal_64bit",       [2] = "journal_async_commit", [3] = "journal_checksum_v2",
    [4] = "journal_checksum_v3", [5] = "fast_commit",
};
static const char *const ro_compat_names[32];

struct log_superblock log_super;

static struct inode *log_inode;
static uint32_t record[PAGE_SIZE / sizeof(uint32_t)];

bool log_transfer(enum direction direction, uint32_t index, void *data)
{
    uint32_t block = block_of(log_inode, index);
    return block != 0 && block < super.block_count &&
           disk_transfer(direction, block, block_size, data);
}

static bool log_is_sane(void)
{
    uint32_t type = BIG32(log_super.header.type);
    uint32_t length = BIG32(log_super.length);
    uint32_t first = BIG32(log_super.first);
    return BIG32(log_super.header.magic) == LOG_MAGIC &&
           (type == SUPERBLOCK_V1 || type == SUPERBLOCK_V2) &&
           BIG32(log_super.block_size) == block_size &&
           length <= log_inode->disk.size / block_size && first > 0 && first < length &&
           length - first >= MIN_LOG_BLOCKS && BIG32(log_super.start) < length;
}

void log_open(void)
{
    if (super.journal_inode == 0)
        panic("cannot mount the disk: its journal is on another device");
    if (inode_get(super.journal_inode, &log_inode) < 0 || !log_transfer(DISK_READ, 0, &log_super) ||
        !log_is_sane())
        panic("cannot mount the disk: its journal is damaged");
    inode_hold(log_inode);
    if (BIG32(log_super.header.type) == SUPERBLOCK_V2) {
        refuse_features(BIG32(log_super.incompat) & ~LOG_INCOMPAT_REVOKE, incompat_names);
        refuse_features(BIG32(log_super.compat), compat_names);
        refuse_features(BIG32(log_super.ro_compat), ro_compat_names);
    }
}

bool log_set_start(uint32_t start, uint32_t sequence)
{
    log_super.start = BIG32(start);
    log_super.sequence = BIG32(sequence);
    return log_transfer(DISK_WRITE, 0, &log_super);
}

// Returns the first byte after the header.
static void *begin_record(enum log_block_type type)
{
    struct log_header *header = memset(record, 0, block_size);
    *header = (struct log_header){BIG32(LOG_MAGIC), BIG32(type), log_super.sequence};
    return header + 1;
}

static bool write_copy(uint32_t index, uint32_t *words, bool is_escaped)
{
    if (is_escaped)
        words[0] = 0;
    bool succeeded = log_transfer(DISK_WRITE, index, words);
    if (is_escaped)
        words[0] = BIG32(LOG_MAGIC);
    return succeeded;
}

// Writes a descriptor, the dirty metadata (there must be some) and a commit record.
bool log_append_transaction(void)
{
    uint32_t first = BIG32(log_super.first);
    uint32_t next = first + 1;
    char *position = begin_record(DESCRIPTOR);
    struct tag *tag = NULL;
    FOR_EACH_BUFFER (buffer, dirty_buffers) {
        if (buffer->dirty_with != METADATA)
            continue;
        bool is_first = !tag;
        bool is_escaped = *(uint32_t *)buffer->data == BIG32(LOG_MAGIC);
        tag = (struct tag *)position;
        tag->block = BIG32(buffer->block);
        tag->flags = BIG32((is_escaped ? TAG_ESCAPED : 0) | (is_first ? 0 : TAG_SAME_UUID));
        position += sizeof *tag;
        if (is_first)
            position = mempcpy(position, log_super.uuid, UUID_SIZE);
        if (!write_copy(next++, buffer->data, is_escaped))
            return false;
    }
    if (!tag)
        return false;
    tag->flags |= BIG32(TAG_LAST);
    if (!log_transfer(DISK_WRITE, first, record))
        return false;
    begin_record(COMMIT);
    return log_transfer(DISK_WRITE, next, record);
}
