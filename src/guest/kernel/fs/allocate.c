// Free blocks and inodes. The lowest free one is always taken, and the search starts where the last
// one ended, so filling the disk takes linear time.

#include "fs/fs.h"

#define BITS_PER_WORD 32

// Nothing below these is free. Both count from the start of the first group.
static uint32_t lowest_block;
static uint32_t lowest_inode;

static uint32_t block_holding_group(uint32_t number)
{
    return super.first_data_block + 1 + number / (block_size / sizeof(struct group));
}

const struct group *group_read(uint32_t number)
{
    const struct group *groups = block_read(block_holding_group(number));
    return &groups[number % (block_size / sizeof *groups)];
}

static struct group *group_modify(uint32_t number)
{
    block_modify(block_holding_group(number), METADATA);
    return (struct group *)group_read(number);
}

// Sets the first clear bit from `bit` up and returns it. Returns `limit` if there is none.
static uint32_t take_bit(uint32_t bitmap, uint32_t bit, uint32_t limit)
{
    const uint32_t *words = block_read(bitmap);
    while (bit < limit) {
        uint32_t word = words[bit / BITS_PER_WORD];
        uint32_t mask = 1U << bit % BITS_PER_WORD;
        if (!(word & mask)) {
            ((uint32_t *)block_modify(bitmap, METADATA))[bit / BITS_PER_WORD] = word | mask;
            return bit;
        }
        bit += word == UINT32_MAX ? BITS_PER_WORD - bit % BITS_PER_WORD : 1;
    }
    return limit;
}

static void clear_bit(uint32_t bitmap, uint32_t bit)
{
    uint32_t *word = (uint32_t *)block_modify(bitmap, METADATA) + bit / BITS_PER_WORD;
    uint32_t mask = 1U << bit % BITS_PER_WORD;
    if (!(*word & mask))
        fs_fail("the disk is damaged: something in use is marked as free");
    *word &= ~mask;
}

// Advances *lowest to a free block or inode and marks it as taken. Returns its group, or NULL.
static struct group *take(bool is_inode, uint32_t *lowest, uint32_t per_group, uint32_t total)
{
    while (*lowest < total && !fs_call_failed) {
        uint32_t number = *lowest / per_group;
        uint32_t start = number * per_group;
        uint32_t limit = MIN(per_group, total - start);
        const struct group *group = group_read(number);
        uint32_t bitmap = is_inode ? group->inode_bitmap : group->block_bitmap;
        bool has_free = is_inode ? group->free_inode_count : group->free_block_count;
        uint32_t bit = has_free ? take_bit(bitmap, *lowest - start, limit) : limit;
        *lowest = start + bit;
        if (bit < limit)
            return group_modify(number);
    }
    return NULL;
}

uint32_t block_allocate(void)
{
    uint32_t total = super.block_count - super.first_data_block;
    struct group *group = take(false, &lowest_block, super.blocks_per_group, total);
    if (!group)
        return 0;
    group->free_block_count--;
    super.free_block_count--;
    return super.first_data_block + lowest_block++;
}

void block_free(uint32_t block)
{
    if (block <= super.first_data_block || block >= super.block_count) {
        fs_fail("the disk is damaged: a file holds a block that no file can");
        return;
    }
    uint32_t index = block - super.first_data_block;
    struct group *group = group_modify(index / super.blocks_per_group);
    clear_bit(group->block_bitmap, index % super.blocks_per_group);
    group->free_block_count++;
    super.free_block_count++;
    lowest_block = MIN(lowest_block, index);
    transaction_freed_blocks = true;
}

uint32_t inode_number_allocate(bool is_directory)
{
    lowest_inode = MAX(lowest_inode, super.first_inode - 1);
    struct group *group = take(true, &lowest_inode, super.inodes_per_group, super.inode_count);
    if (!group)
        return 0;
    group->free_inode_count--;
    group->directory_count += is_directory;
    super.free_inode_count--;
    return ++lowest_inode;
}

void inode_number_free(uint32_t number, bool is_directory)
{
    uint32_t index = number - 1;
    struct group *group = group_modify(index / super.inodes_per_group);
    clear_bit(group->inode_bitmap, index % super.inodes_per_group);
    group->free_inode_count++;
    group->directory_count -= is_directory;
    super.free_inode_count++;
    lowest_inode = MIN(lowest_inode, index);
}

// Linux keeps only the groups' counts up to date, so after its crash the totals are stale.
void free_counts_recompute(void)
{
    super.free_block_count = 0;
    super.free_inode_count = 0;
    for (uint32_t number = 0; number < super.inode_count / super.inodes_per_group; number++) {
        const struct group *group = group_read(number);
        super.free_block_count += group->free_block_count;
        super.free_inode_count += group->free_inode_count;
    }
}
