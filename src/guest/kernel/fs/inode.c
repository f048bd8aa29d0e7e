// Inodes in memory. Nobody has to put one back: those that a system call touched are swept when it
// ends, and any that has neither a name nor a holder is deleted then.
//
// Deleting or truncating a large file takes many steps, and an unlinked file may stay open. Until
// the work is done the inode is on the disk's list of orphans, so the next boot can finish it.

#include "fs/fs.h"
#include "mem/mem.h"
#include "proc/proc.h"

#define BUCKETS 64

static struct pool inode_pool = {.object_size = sizeof(struct inode)};
static LIST_HEAD(bucket, inode) buckets[BUCKETS];
static struct inode *to_sweep;

static void sweep_later(struct inode *inode)
{
    if (inode->will_be_swept)
        return;
    inode->will_be_swept = true;
    inode->next_to_sweep = to_sweep;
    to_sweep = inode;
}

// Returns the block, and sets *offset to the inode's place in it.
static uint32_t locate(uint32_t number, size_t *offset)
{
    uint32_t table = group_read((number - 1) / super.inodes_per_group)->inode_table;
    size_t position = (number - 1) % super.inodes_per_group * super.inode_size;
    *offset = position % block_size;
    return table + position / block_size;
}

static int load(uint32_t number, struct inode **result)
{
    if (number == 0 || number > super.inode_count) {
        fs_fail("the disk is damaged: it refers to an inode that does not exist");
        return -EIO;
    }
    struct inode *inode = LIST_FIRST(&buckets[number % BUCKETS]);
    while (inode && inode->number != number)
        inode = LIST_NEXT(inode, hashed);
    if (!inode) {
        size_t offset;
        const char *block = block_read(locate(number, &offset));
        inode = fs_call_failed ? NULL : pool_take(&inode_pool);
        if (!inode)
            return fs_call_failed ? -EIO : -ENOMEM;
        inode->number = number;
        memcpy(&inode->disk, block + offset, sizeof inode->disk);
        LIST_INSERT_HEAD(&buckets[number % BUCKETS], inode, hashed);
    }
    sweep_later(inode);
    *result = inode;
    return 0;
}

int inode_get(uint32_t number, struct inode **inode)
{
    TRY(load(number, inode));
    if ((*inode)->disk.links > 0)
        return 0;
    fs_fail("the disk is damaged: a name refers to a deleted file");
    return -EIO;
}

// The new inode has one link, which the caller must give it or drop.
int inode_create(mode_t mode, struct inode **result)
{
    if (free_page_count == 0)
        return -ENOMEM;
    uint32_t number = inode_number_allocate(S_ISDIR(mode));
    if (number == 0)
        return -ENOSPC;
    TRY(load(number, result));
    if ((*result)->disk.links > 0) {
        fs_fail("the disk is damaged: something in use is marked as free");
        return -EIO;
    }

    size_t offset;
    char *block = block_modify(locate(number, &offset), METADATA);
    memset(block + offset, 0, super.inode_size);
    (*result)->disk = (struct disk_inode){.mode = mode, .links = 1};
    (*result)->disk.access_time = seconds_since_1970();
    inode_modified(*result);
    return 0;
}

struct inode *inode_hold(struct inode *inode)
{
    inode->holders++;
    return inode;
}

void inode_release(struct inode *inode)
{
    inode->holders--;
    sweep_later(inode);
}

void inode_save(const struct inode *inode)
{
    size_t offset;
    char *block = block_modify(locate(inode->number, &offset), METADATA);
    memcpy(block + offset, &inode->disk, sizeof inode->disk);
}

void inode_changed(struct inode *inode)
{
    inode->disk.change_time = seconds_since_1970();
    inode_save(inode);
}

void inode_modified(struct inode *inode)
{
    inode->disk.change_time = seconds_since_1970();
    inode->disk.modify_time = inode->disk.change_time;
    inode_save(inode);
}

static void orphan_add(struct inode *inode)
{
    if (inode->is_orphan)
        return;
    inode->is_orphan = true;
    inode->disk.next_orphan = super.last_orphan;
    super.last_orphan = inode->number;
}

// Every orphan ahead of this one in the list is in memory, since something holds it.
static void orphan_remove(struct inode *inode)
{
    if (super.last_orphan == inode->number) {
        super.last_orphan = inode->disk.next_orphan;
    } else {
        struct inode *previous = NULL;
        do {
            if (load(previous ? previous->disk.next_orphan : super.last_orphan, &previous) < 0)
                return;
        } while (previous->disk.next_orphan != inode->number);
        previous->disk.next_orphan = inode->disk.next_orphan;
        inode_save(previous);
    }
    inode->is_orphan = false;
    inode->disk.next_orphan = 0;
}

// A directory has one name, and its other links go with it.
void inode_drop_link(struct inode *inode)
{
    inode->disk.links = S_ISDIR(inode->disk.mode) ? 0 : inode->disk.links - 1;
    if (inode->disk.links == 0)
        orphan_add(inode);
    inode_changed(inode);
}

static void release_attributes(struct inode *inode)
{
    uint32_t block = inode->disk.attribute_block;
    if (block == 0)
        return;
    struct attribute_header *header = block_modify(block, METADATA);
    if (--header->users == 0)
        block_free(block);
    inode->disk.attribute_block = 0;
}

// Frees the blocks past the end of an orphan, and takes it off the list if it still has a name.
static int finish_truncating(struct inode *inode)
{
    if (inode_has_blocks(inode))
        blocks_trim(inode);
    TRY(journal_begin());
    if (inode->disk.links > 0)
        orphan_remove(inode);
    inode_save(inode);
    return 0;
}

int inode_truncate(struct inode *inode, uint32_t size)
{
    TRY(journal_begin());
    inode_drop_pages(inode);
    bool shrinks = size < inode->disk.size;
    if (shrinks)
        orphan_add(inode);
    else
        inode_clear_tail(inode);
    inode->disk.size = size;
    inode_modified(inode);
    return shrinks ? finish_truncating(inode) : 0;
}

static void delete_orphan(struct inode *inode)
{
    if (journal_begin() < 0)
        return;
    if (!inode_has_blocks(inode))
        memset(inode->disk.blocks, 0, sizeof inode->disk.blocks);
    inode->disk.size = 0;
    inode->disk.size_high = 0;
    if (finish_truncating(inode) < 0)
        return;
    release_attributes(inode);
    orphan_remove(inode);
    inode_number_free(inode->number, S_ISDIR(inode->disk.mode));
    inode->disk.sectors = 0;
    inode->disk.delete_time = seconds_since_1970();
    inode_save(inode);
}

static void drop_caches(struct inode *inode)
{
    inode_drop_pages(inode);
    index_drop(inode);
}

void inode_sweep(void)
{
    while (to_sweep) {
        struct inode *inode = to_sweep;
        to_sweep = inode->next_to_sweep;
        if (inode->holders == 0 && inode->is_orphan) {
            drop_caches(inode);
            delete_orphan(inode);
        }
        inode->will_be_swept = false;
        if (inode->holders == 0 && !inode->pages && !inode->is_indexed) {
            LIST_REMOVE(inode, hashed);
            pool_release(&inode_pool, inode);
        }
    }
}

void inode_drop_caches(void)
{
    for (size_t i = 0; i < BUCKETS; i++) {
        for (struct inode *inode = LIST_FIRST(&buckets[i]); inode; inode = inode->hashed.le_next) {
            drop_caches(inode);
            sweep_later(inode);
        }
    }
}

// Each turn takes the first orphan off the list and clears its link, so even a circular list ends.
void orphans_recover(void)
{
    while (super.last_orphan != 0) {
        uint32_t number = super.last_orphan;
        struct inode *inode;
        if (journal_begin() < 0 || number < super.first_inode || load(number, &inode) < 0)
            break;
        inode->is_orphan = true;
        if (inode->disk.links > 0)
            finish_truncating(inode);
        inode_sweep();
    }
    if (super.last_orphan != 0)
        fs_fail("the disk is damaged: its list of unfinished deletions is broken");
    journal_end_call();
}
