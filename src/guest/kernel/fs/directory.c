// Directories: blocks filled with entries, each of which may have unused room after its name.

#include "fs/fs.h"

// A directory larger than this is searched through an index in memory.
#define MAX_UNINDEXED_SIZE 4096

// By the type that an entry records.
static const mode_t modes[] = {0, S_IFREG, S_IFDIR, S_IFCHR, S_IFBLK, S_IFIFO, S_IFSOCK, S_IFLNK};

mode_t entry_mode(const struct entry *entry)
{
    return entry->type < COUNT_OF(modes) ? modes[entry->type] : 0;
}

static uint8_t type_of(const struct inode *inode)
{
    uint8_t type = super.incompat & INCOMPAT_FILETYPE ? COUNT_OF(modes) - 1 : 0;
    while (type > 0 && modes[type] != (inode->disk.mode & S_IFMT))
        type--;
    return type;
}

static size_t size_for(size_t name_length)
{
    return ROUND_UP(sizeof(struct entry) + name_length, sizeof(uint32_t));
}

bool entry_is_named(const struct entry *entry, struct name name)
{
    return entry->name_length == name.length && entry->name[0] == name.text[0] &&
           entry->inode != 0 && memcmp(entry->name, name.text, name.length) == 0;
}

bool name_is_dots(struct name name)
{
    return name.length <= 2 && name.text[0] == '.' && name.text[name.length - 1] == '.';
}

// Checks that the entry lies within its block, given where in the block it starts.
static inline const struct entry *checked(const char *block, size_t start)
{
    const struct entry *entry = (const struct entry *)(block + start);
    if (start + sizeof *entry <= block_size && entry->size % sizeof(uint32_t) == 0 &&
        entry->size >= sizeof *entry + entry->name_length && start + entry->size <= block_size)
        return entry;
    fs_fail("the disk is damaged: a directory is malformed");
    return NULL;
}

static const char *block_at(const struct inode *directory, uint32_t offset)
{
    uint32_t block = block_of(directory, offset / block_size);
    if (block == 0)
        fs_fail("the disk is damaged: a directory has a hole");
    return block_read(block);
}

// NULL at the end of the directory, or if it is damaged.
const struct entry *entry_at(const struct inode *directory, uint32_t offset)
{
    if (offset >= directory->disk.size)
        return NULL;
    const char *block = block_at(directory, offset);
    return fs_call_failed ? NULL : checked(block, offset % block_size);
}

// Moves *offset from `entry` to the one after it, and returns that.
static inline const struct entry *step(const struct inode *directory, const struct entry *entry,
                                       uint32_t *offset)
{
    const char *block = (const char *)entry - (*offset & (block_size - 1));
    *offset += entry->size;
    size_t start = *offset & (block_size - 1);
    return start == 0 ? entry_at(directory, *offset) : checked(block, start);
}

#define FOR_EACH_ENTRY(entry, directory, offset)                                                   \
    for (const struct entry *entry = entry_at(directory, offset); entry;                           \
         entry = step(directory, entry, &offset))

// The first entry in use at or after *offset, which must be where an entry starts.
const struct entry *entry_next(const struct inode *directory, uint32_t *offset)
{
    FOR_EACH_ENTRY (entry, directory, *offset) {
        if (entry->inode != 0)
            return entry;
    }
    return NULL;
}

// Returns the inode's number, or 0.
uint32_t directory_find(struct inode *directory, struct name name, uint32_t *offset)
{
    if (directory->disk.size > MAX_UNINDEXED_SIZE && !directory->is_indexed)
        index_build(directory);
    if (directory->is_indexed)
        return index_find(directory, name, offset);

    uint32_t at = 0;
    FOR_EACH_ENTRY (entry, directory, at) {
        if (entry_is_named(entry, name)) {
            *offset = at;
            return entry->inode;
        }
    }
    return 0;
}

int directory_parent(struct inode *directory, struct inode **parent)
{
    uint32_t offset;
    return inode_get(directory_find(directory, NAME(".."), &offset), parent);
}

bool directory_is_empty(const struct inode *directory)
{
    uint32_t offset = 0;
    FOR_EACH_ENTRY (entry, directory, offset) {
        if (entry->inode != 0 && !name_is_dots((struct name){entry->name, entry->name_length}))
            return false;
    }
    return true;
}

// Linux's hash tree is not kept up to date, so a changed directory stops claiming to have one.
static struct entry *entry_modify(struct inode *directory, uint32_t offset)
{
    directory->disk.flags &= ~INODE_FLAG_INDEX;
    inode_modified(directory);
    char *block = block_modify(block_of(directory, offset / block_size), METADATA);
    return (struct entry *)(block + offset % block_size);
}

static size_t used_size(const struct entry *entry)
{
    return entry->inode != 0 ? size_for(entry->name_length) : 0;
}

// Finds an entry with this much room to spare, adding a block if need be.
static int find_room(struct inode *directory, size_t size, uint32_t *offset)
{
    *offset = directory->first_gap;
    FOR_EACH_ENTRY (entry, directory, *offset) {
        if (entry->size - used_size(entry) >= size)
            return 0;
    }
    uint32_t block = fs_call_failed ? 0 : block_add(directory, *offset / block_size);
    if (block == 0)
        return -ENOSPC;
    struct entry *empty = memset(block_overwrite(block, METADATA), 0, block_size);
    empty->size = block_size;
    directory->disk.size += block_size;
    return 0;
}

int directory_add(struct inode *directory, struct name name, const struct inode *inode)
{
    uint32_t offset;
    TRY(find_room(directory, size_for(name.length), &offset));
    directory->first_gap = offset;

    struct entry *host = entry_modify(directory, offset);
    size_t used = used_size(host);
    struct entry *entry = (struct entry *)((char *)host + used);
    size_t room = host->size - used;
    host->size = used;
    *entry = (struct entry){inode->number, room, name.length, type_of(inode)};
    memcpy(entry->name, name.text, name.length);
    index_add(directory, name, offset + used);
    return 0;
}

void directory_replace(struct inode *directory, uint32_t offset, const struct inode *inode)
{
    struct entry *entry = entry_modify(directory, offset);
    entry->inode = inode->number;
    entry->type = type_of(inode);
}

// The entry before it in its block takes over its room.
void directory_remove(struct inode *directory, uint32_t offset)
{
    struct entry *removed = entry_modify(directory, offset);
    index_remove(directory, (struct name){removed->name, removed->name_length}, offset);
    removed->inode = 0;

    uint32_t at = offset - offset % block_size;
    directory->first_gap = MIN(directory->first_gap, at);
    FOR_EACH_ENTRY (entry, directory, at) {
        if (at + entry->size == offset)
            ((struct entry *)entry)->size += removed->size;
        if (at + entry->size >= offset)
            break;
    }
}

// Entries merge and split between two reads of a directory, so an offset that a program kept may
// no longer be the start of one. This moves it on to the next that is.
uint32_t directory_align(const struct inode *directory, uint32_t offset)
{
    uint32_t at = offset - offset % block_size;
    FOR_EACH_ENTRY (entry, directory, at) {
        if (at >= offset)
            break;
    }
    return MAX(at, offset);
}
