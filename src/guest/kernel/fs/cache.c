// The block cache. Clean blocks are evicted oldest first. Dirty ones stay until the journal has
// committed them, and the journal commits before they fill half of the cache.

#include "dev/dev.h"
#include "fs/fs.h"
#include "mem/mem.h"

#define BUCKETS 1024

struct buffer_queue dirty_buffers = TAILQ_HEAD_INITIALIZER(dirty_buffers);
size_t dirty_count;
size_t buffer_limit;

static struct buffer_queue clean_buffers = TAILQ_HEAD_INITIALIZER(clean_buffers);
static LIST_HEAD(bucket, buffer) buckets[BUCKETS];
static struct buffer *buffers;
static char *pages;
static size_t buffer_count;

// Stands in for a block that cannot be had.
static uint32_t zeroes[PAGE_SIZE / sizeof(uint32_t)];

void cache_init(size_t size)
{
    buffer_limit = size / PAGE_SIZE;
    buffers = page_reserve(buffer_limit * sizeof *buffers);
    pages = page_reserve(size);
}

static void unhash(struct buffer *buffer)
{
    if (buffer->hashed.le_prev)
        LIST_REMOVE(buffer, hashed);
    buffer->hashed.le_prev = NULL;
}

// The buffer is left at the head of the clean queue, holding nothing.
static struct buffer *spare_buffer(void)
{
    if (buffer_count < buffer_limit) {
        buffers[buffer_count] = (struct buffer){.data = pages + buffer_count * PAGE_SIZE};
        TAILQ_INSERT_HEAD(&clean_buffers, &buffers[buffer_count], queued);
        buffer_count++;
    }
    struct buffer *buffer = TAILQ_FIRST(&clean_buffers);
    unhash(buffer);
    return buffer;
}

static struct buffer *load(uint32_t block, bool needs_contents)
{
    if (block >= super.block_count) {
        fs_fail("the disk is damaged: it refers to a block past its end");
        return NULL;
    }
    struct buffer *buffer = spare_buffer();
    if (needs_contents && !disk_transfer(DISK_READ, block, block_size, buffer->data)) {
        fs_fail("disk error while reading");
        return NULL;
    }
    buffer->block = block;
    LIST_INSERT_HEAD(&buckets[block % BUCKETS], buffer, hashed);
    return buffer;
}

static void *get(uint32_t block, bool needs_contents, enum contents dirty_with)
{
    struct buffer *buffer = LIST_FIRST(&buckets[block % BUCKETS]);
    while (buffer && buffer->block != block)
        buffer = LIST_NEXT(buffer, hashed);
    if (!buffer)
        buffer = load(block, needs_contents);
    if (!buffer)
        return memset(zeroes, 0, sizeof zeroes);

    if (buffer->dirty_with == CLEAN) {
        struct buffer_queue *queue = dirty_with == CLEAN ? &clean_buffers : &dirty_buffers;
        TAILQ_REMOVE(&clean_buffers, buffer, queued);
        TAILQ_INSERT_TAIL(queue, buffer, queued);
        dirty_count += dirty_with != CLEAN;
    }
    buffer->dirty_with = MAX(buffer->dirty_with, dirty_with);
    return buffer->data;
}

const void *block_read(uint32_t block)
{
    return get(block, true, CLEAN);
}

void *block_modify(uint32_t block, enum contents contents)
{
    return get(block, true, contents);
}

// For a block that was just allocated, and that the caller fills. File data is normally written
// in place before the commit. But if this transaction freed the block, its old owner has it back
// after a power cut, and so it must go through the journal like metadata.
void *block_overwrite(uint32_t block, enum contents contents)
{
    return get(block, false, transaction_freed_blocks ? METADATA : contents);
}

void cache_mark_clean(void)
{
    FOR_EACH_BUFFER (buffer, dirty_buffers)
        buffer->dirty_with = CLEAN;
    TAILQ_CONCAT(&clean_buffers, &dirty_buffers, queued);
    dirty_count = 0;
}

void cache_forget(void)
{
    FOR_EACH_BUFFER (buffer, clean_buffers)
        unhash(buffer);
}
