// Replaying the journal at boot. This kernel leaves at most one transaction in it, but Linux may
// leave many, with blocks revoked and the log wrapped round. As there, it is read three times.

#include "fs/log.h"
#include "mem/mem.h"

enum pass { FIND_END, FIND_REVOKED, RESTORE };

// A block that must not be restored from this transaction or an earlier one.
struct revocation {
    struct revocation *next;
    uint32_t block;
    uint32_t sequence;
};

struct cursor {
    uint32_t index;
    uint32_t sequence;
    uint32_t blocks_read;
};

#define REVOCATION_BUCKETS 256

static struct pool revocation_pool = {.object_size = sizeof(struct revocation)};
static struct revocation *revocations[REVOCATION_BUCKETS];

static void require(bool condition)
{
    if (!condition)
        panic("cannot mount the disk: its journal cannot be replayed");
}

static void read_next(struct cursor *cursor, void *data)
{
    uint32_t length = BIG32(log_super.length);
    require(++cursor->blocks_read <= length && log_transfer(DISK_READ, cursor->index, data));
    cursor->index = cursor->index + 1 < length ? cursor->index + 1 : BIG32(log_super.first);
}

static void note_revoked(const struct revoke_block *revoke, uint32_t sequence)
{
    uint32_t used = BIG32(revoke->used_bytes);
    require(used >= sizeof *revoke && used <= block_size);
    for (size_t i = 0; i < (used - sizeof *revoke) / sizeof revoke->blocks[0]; i++) {
        uint32_t block = BIG32(revoke->blocks[i]);
        struct revocation **bucket = &revocations[block % REVOCATION_BUCKETS];
        struct revocation *revocation = pool_take(&revocation_pool);
        require(revocation);
        *revocation = (struct revocation){*bucket, block, sequence};
        *bucket = revocation;
    }
}

static bool is_revoked(uint32_t block, uint32_t sequence)
{
    for (const struct revocation *r = revocations[block % REVOCATION_BUCKETS]; r; r = r->next) {
        if (r->block == block && (int32_t)(r->sequence - sequence) >= 0)
            return true;
    }
    return false;
}

static void follow_descriptor(const char *descriptor, struct cursor *cursor, enum pass pass)
{
    uint32_t copy[PAGE_SIZE / sizeof(uint32_t)];
    for (size_t at = sizeof(struct log_header); at + sizeof(struct tag) <= block_size;) {
        const struct tag *tag = (const struct tag *)(descriptor + at);
        uint32_t block = BIG32(tag->block);
        uint32_t flags = BIG32(tag->flags);
        read_next(cursor, copy);
        if (flags & TAG_ESCAPED)
            copy[0] = BIG32(LOG_MAGIC);
        require(pass == FIND_END || block < super.block_count);
        if (pass == RESTORE && !is_revoked(block, cursor->sequence))
            require(disk_transfer(DISK_WRITE, block, block_size, copy));
        if (flags & TAG_LAST)
            return;
        at += sizeof *tag + (flags & TAG_SAME_UUID ? 0 : UUID_SIZE);
    }
}

// Returns the sequence number of the first transaction that was not committed.
static uint32_t scan(enum pass pass, uint32_t end)
{
    struct cursor cursor = {BIG32(log_super.start), BIG32(log_super.sequence), 0};
    while (pass == FIND_END || cursor.sequence != end) {
        union {
            struct log_header header;
            char bytes[PAGE_SIZE];
        } block;
        read_next(&cursor, &block);
        if (BIG32(block.header.magic) != LOG_MAGIC ||
            BIG32(block.header.sequence) != cursor.sequence)
            break;
        uint32_t type = BIG32(block.header.type);
        if (type == DESCRIPTOR)
            follow_descriptor(block.bytes, &cursor, pass);
        else if (type == COMMIT)
            cursor.sequence++;
        else if (type != REVOKE)
            break;
        else if (pass == FIND_REVOKED)
            note_revoked((const struct revoke_block *)block.bytes, cursor.sequence);
    }
    return cursor.sequence;
}

void log_replay(void)
{
    uint32_t end = scan(FIND_END, 0);
    scan(FIND_REVOKED, end);
    scan(RESTORE, end);
    // Skipping a number keeps what is left of an unfinished transaction from ever matching.
    require(log_set_start(0, end + 1));
    cache_forget();
}
