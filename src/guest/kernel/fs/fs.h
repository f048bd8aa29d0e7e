// The file system: ext2, with an ext3 journal if the disk has one.
//
// Changes are made in steps. Each begins with journal_begin(), dirties a bounded number of blocks,
// and leaves the file system consistent; a transaction is a run of whole steps.
//
// A block that cannot be read, or makes no sense, is reported through fs_fail() and reads as
// zeroes. The code carries on harmlessly, nothing more is written, and the call ends in EIO.
#pragma once

#include "fs/ext2.h"
#include "kernel.h"

#include <sys/stat.h>

#define MAX_FILE_SIZE ((uint32_t)INT32_MAX)

// mount.c
extern struct superblock super;
extern size_t block_size;
extern struct inode *root_directory;
extern bool fs_call_failed;
void fs_mount(void);
void fs_fail(const char *format, ...);
void fs_end_call(void);
void refuse_features(uint32_t features, const char *const names[32]);

// cache.c. What block_read() returns lasts for at least a dozen further reads; what the others
// return lasts until the next journal_begin().
enum contents { CLEAN, FILE_DATA, METADATA };
struct buffer {
    uint32_t block;
    enum contents dirty_with;
    void *data;
    TAILQ_ENTRY(buffer) queued;
    LIST_ENTRY(buffer) hashed;
};
extern TAILQ_HEAD(buffer_queue, buffer) dirty_buffers;
#define FOR_EACH_BUFFER(b, queue)                                                                  \
    for (struct buffer *b = queue.tqh_first; b; b = b->queued.tqe_next)
extern size_t dirty_count;
extern size_t buffer_limit;
void cache_init(size_t size);
const void *block_read(uint32_t block);
void *block_modify(uint32_t block, enum contents contents);
void *block_overwrite(uint32_t block, enum contents contents);
void cache_mark_clean(void);
void cache_forget(void);

// journal.c
extern bool transaction_freed_blocks;
bool journal_open(void);
int journal_begin(void);
int journal_commit(void);
void journal_write_back(void);
void journal_end_call(void);

// allocate.c. The allocators return 0 when the disk is full.
const struct group *group_read(uint32_t number);
uint32_t block_allocate(void);
void block_free(uint32_t block);
uint32_t inode_number_allocate(bool is_directory);
void inode_number_free(uint32_t number, bool is_directory);
void free_counts_recompute(void);

// inode.c. An inode lasts until the end of the system call that got it, or for as long as held.
struct inode {
    LIST_ENTRY(inode) hashed;
    struct inode *next_to_sweep;
    bool will_be_swept;
    bool is_orphan;
    bool is_indexed;
    unsigned holders;
    uint32_t number;
    uint32_t first_gap; // in a directory: where to start looking for room
    void **pages;       // of a program, ready to be mapped
    struct pipe *fifo;
    struct disk_inode disk;
};
int inode_get(uint32_t number, struct inode **inode);
int inode_create(mode_t mode, struct inode **inode);
struct inode *inode_hold(struct inode *inode);
void inode_release(struct inode *inode);
void inode_save(const struct inode *inode);
void inode_changed(struct inode *inode);
void inode_modified(struct inode *inode);
void inode_drop_link(struct inode *inode);
int inode_truncate(struct inode *inode, uint32_t size);
void inode_sweep(void);
void inode_drop_caches(void);
void orphans_recover(void);

// blockmap.c
uint32_t block_of(const struct inode *inode, uint32_t index);
uint32_t block_add(struct inode *inode, uint32_t index);
void blocks_trim(struct inode *inode);

// data.c
long inode_read(const struct inode *inode, void *data, size_t size, uint32_t offset);
long inode_write(struct inode *inode, const void *data, size_t size, uint32_t offset);
void inode_clear_tail(const struct inode *inode);
bool inode_has_blocks(const struct inode *inode);
bool inode_is_too_large(const struct inode *inode);
long symlink_read(const struct inode *inode, char target[PATH_MAX]);
int symlink_write(struct inode *inode, const char *target);
int inode_share_page(struct inode *inode, uint32_t index, void **page);
void inode_drop_pages(struct inode *inode);

// directory.c. An entry is known by its offset in the directory, which never changes.
struct name {
    const char *text;
    size_t length;
};
#define NAME(literal) ((struct name){literal, sizeof literal - 1})
const struct entry *entry_at(const struct inode *directory, uint32_t offset);
const struct entry *entry_next(const struct inode *directory, uint32_t *offset);
bool entry_is_named(const struct entry *entry, struct name name);
uint32_t directory_find(struct inode *directory, struct name name, uint32_t *offset);
int directory_add(struct inode *directory, struct name name, const struct inode *inode);
void directory_replace(struct inode *directory, uint32_t offset, const struct inode *inode);
void directory_remove(struct inode *directory, uint32_t offset);
int directory_parent(struct inode *directory, struct inode **parent);
bool directory_is_empty(const struct inode *directory);
uint32_t directory_align(const struct inode *directory, uint32_t offset);
mode_t entry_mode(const struct entry *entry);
bool name_is_dots(struct name name);

// index.c
void index_build(struct inode *directory);
void index_drop(struct inode *directory);
uint32_t index_find(const struct inode *directory, struct name name, uint32_t *offset);
void index_add(struct inode *directory, struct name name, uint32_t offset);
void index_remove(const struct inode *directory, struct name name, uint32_t offset);

// path.c
enum follow {
    FOLLOW,    // a symbolic link at the end of the path is followed
    NO_FOLLOW, // only if a slash comes after it
    THE_ENTRY, // never: the call is about the name itself
};
struct location {
    struct inode *parent;
    struct inode *inode; // NULL if the parent has no such name
    uint32_t offset;     // of the entry in the parent
    struct name name;
    bool ends_in_slash;
    char path[PATH_MAX];
};
int path_locate(int dirfd, uaddr path, enum follow follow, struct location *location);
int path_find(int dirfd, uaddr path, enum follow follow, struct inode **inode);
int path_find_program(const char *path, struct inode **inode);

// names.c
int name_create(struct location *location, mode_t mode, dev_t device, const char *target);
