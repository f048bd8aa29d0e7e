// Where a file's blocks are: twelve numbers in the inode, then trees one, two and three deep.
// Block 0 means a hole.

#include "fs/fs.h"

// The way to a block: a slot in the inode, then one in each of `depth` indirect blocks.
struct route {
    unsigned root;
    unsigned depth;
    uint32_t slots[INDIRECT_LEVELS];
};

static uint32_t fan_out(void)
{
    return block_size / sizeof(uint32_t);
}

static struct route route_to(uint32_t index)
{
    if (index < DIRECT_BLOCKS)
        return (struct route){.root = index};
    index -= DIRECT_BLOCKS;
    unsigned depth = 1;
    for (uint32_t span = fan_out(); index >= span && depth < INDIRECT_LEVELS; span *= fan_out()) {
        index -= span;
        depth++;
    }
    struct route route = {.root = DIRECT_BLOCKS + depth - 1, .depth = depth};
    for (; depth > 0; depth--, index /= fan_out())
        route.slots[depth - 1] = index % fan_out();
    return route;
}

uint32_t block_of(const struct inode *inode, uint32_t index)
{
    if (index < DIRECT_BLOCKS)
        return inode->disk.blocks[index];
    struct route route = route_to(index);
    uint32_t block = inode->disk.blocks[route.root];
    for (unsigned level = 0; block != 0 && level < route.depth; level++)
        block = ((const uint32_t *)block_read(block))[route.slots[level]];
    return block;
}

// Fills a hole, with all the indirect blocks on the way or with nothing. The caller fills the
// block and saves the inode.
uint32_t block_add(struct inode *inode, uint32_t index)
{
    struct route route = route_to(index);
    uint32_t *slot = &inode->disk.blocks[route.root];
    for (unsigned level = 0;; level++) {
        if (*slot == 0) {
            if (super.free_block_count <= route.depth - level)
                return 0;
            *slot = block_allocate();
            if (*slot == 0) {
                fs_fail("the disk is damaged: its count of free blocks is wrong");
                return 0;
            }
            inode->disk.sectors += block_size / SECTOR_UNIT;
            if (level < route.depth)
                memset(block_overwrite(*slot, METADATA), 0, block_size);
        }
        if (level == route.depth)
            return *slot;
        slot = (uint32_t *)block_modify(*slot, METADATA) + route.slots[level];
    }
}

// Frees what the tree at `block`, which spans `span` blocks of the file, holds beyond its first
// `keep`. Returns whether it freed `block` too; the caller clears its number in the same step.
static bool trim_tree(struct inode *inode, uint32_t block, uint32_t span, uint32_t keep)
{
    if (block == 0 || keep >= span || fs_call_failed)
        return false;
    uint32_t child_span = span / fan_out();
    for (uint32_t slot = 0; child_span > 0 && slot < fan_out(); slot++) {
        uint32_t child = ((const uint32_t *)block_read(block))[slot];
        if (trim_tree(inode, child, child_span, keep - MIN(keep, slot * child_span)))
            ((uint32_t *)block_modify(block, METADATA))[slot] = 0;
    }
    if (keep > 0 || journal_begin() < 0)
        return false;
    block_free(block);
    inode->disk.sectors -= block_size / SECTOR_UNIT;
    inode_save(inode);
    return true;
}

// Frees the blocks past the end of the file, one step each.
void blocks_trim(struct inode *inode)
{
    uint64_t size = (uint64_t)inode->disk.size_high << 32 | inode->disk.size;
    uint32_t keep = howmany(size, block_size);
    uint32_t span = 1;
    for (unsigned root = 0; root < COUNT_OF(inode->disk.blocks); root++) {
        if (root >= DIRECT_BLOCKS)
            span *= fan_out();
        if (trim_tree(inode, inode->disk.blocks[root], span, keep)) {
            inode->disk.blocks[root] = 0;
            inode_save(inode);
        }
        keep -= MIN(keep, span);
    }
}
