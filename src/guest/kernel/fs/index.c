// A hash table of the names in large directories, so that looking one up does not read them all.
// A directory is indexed completely or not at all, and only in memory.

#include "fs/fs.h"
#include "mem/mem.h"

#define BUCKETS 4096
#define HASH_MULTIPLIER 31

struct node {
    struct node *next;
    const struct inode *directory;
    uint32_t hash;
    uint32_t offset;
};

static struct pool node_pool = {.object_size = sizeof(struct node)};
static struct node *buckets[BUCKETS];

static uint32_t hash_of(const struct inode *directory, struct name name)
{
    uint32_t hash = directory->number;
    for (size_t i = 0; i < name.length; i++)
        hash = hash * HASH_MULTIPLIER + (uint8_t)name.text[i];
    return hash;
}

static void unlink_node(struct node **link)
{
    struct node *node = *link;
    *link = node->next;
    pool_release(&node_pool, node);
}

void index_drop(struct inode *directory)
{
    if (!directory->is_indexed)
        return;
    directory->is_indexed = false;
    for (size_t i = 0; i < BUCKETS; i++) {
        for (struct node **link = &buckets[i]; *link;) {
            if ((*link)->directory == directory)
                unlink_node(link);
            else
                link = &(*link)->next;
        }
    }
}

void index_add(struct inode *directory, struct name name, uint32_t offset)
{
    if (!directory->is_indexed)
        return;
    struct node *node = free_page_count > COMFORT_PAGES ? pool_take(&node_pool) : NULL;
    if (!node) {
        index_drop(directory);
        return;
    }
    uint32_t hash = hash_of(directory, name);
    *node = (struct node){buckets[hash % BUCKETS], directory, hash, offset};
    buckets[hash % BUCKETS] = node;
}

void index_remove(const struct inode *directory, struct name name, uint32_t offset)
{
    struct node **link = &buckets[hash_of(directory, name) % BUCKETS];
    while (*link && ((*link)->directory != directory || (*link)->offset != offset))
        link = &(*link)->next;
    if (*link)
        unlink_node(link);
}

void index_build(struct inode *directory)
{
    directory->is_indexed = true;
    uint32_t offset = 0;
    const struct entry *entry;
    while (directory->is_indexed && (entry = entry_next(directory, &offset))) {
        index_add(directory, (struct name){entry->name, entry->name_length}, offset);
        offset += entry->size;
    }
    if (fs_call_failed)
        index_drop(directory);
}

uint32_t index_find(const struct inode *directory, struct name name, uint32_t *offset)
{
    uint32_t hash = hash_of(directory, name);
    for (const struct node *node = buckets[hash % BUCKETS]; node; node = node->next) {
        if (node->hash != hash || node->directory != directory)
            continue;
        const struct entry *entry = entry_at(directory, node->offset);
        if (entry && entry_is_named(entry, name)) {
            *offset = node->offset;
            return entry->inode;
        }
    }
    return 0;
}
