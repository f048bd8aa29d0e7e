// The ext2 format, as it lies on the disk. Numbers are little-endian.
#pragma once

#include <stdint.h>

#define EXT2_MAGIC 0xef53
#define SUPERBLOCK_OFFSET 1024
#define MIN_BLOCK_SIZE 1024U
#define ROOT_INODE 2
#define OLD_INODE_SIZE 128 // in revision 0
#define OLD_FIRST_INODE 11

#define COMPAT_HAS_JOURNAL 0x04
#define COMPAT_EXT_ATTR 0x08
#define COMPAT_RESIZE_INODE 0x10
#define COMPAT_DIR_INDEX 0x20
#define INCOMPAT_FILETYPE 0x02
#define INCOMPAT_RECOVER 0x04
#define RO_COMPAT_SPARSE_SUPER 0x01
#define RO_COMPAT_LARGE_FILE 0x02

struct superblock {
    uint32_t inode_count;
    uint32_t block_count;
    uint32_t reserved_block_count;
    uint32_t free_block_count;
    uint32_t free_inode_count;
    uint32_t first_data_block;
    uint32_t log_block_size;
    uint32_t log_cluster_size;
    uint32_t blocks_per_group;
    uint32_t clusters_per_group;
    uint32_t inodes_per_group;
    uint8_t mount_history[12];
    uint16_t magic;
    uint8_t check_policy[18];
    uint32_t revision;
    uint32_t reserved_owner;
    uint32_t first_inode;
    uint16_t inode_size;
    uint16_t group_number;
    uint32_t compat;
    uint32_t incompat;
    uint32_t ro_compat;
    uint8_t names_and_hints[120];
    uint32_t journal_inode;
    uint32_t journal_device;
    uint32_t last_orphan;
};
_Static_assert(sizeof(struct superblock) == 236, "the part of the superblock that is used");

struct group {
    uint32_t block_bitmap;
    uint32_t inode_bitmap;
    uint32_t inode_table;
    uint16_t free_block_count;
    uint16_t free_inode_count;
    uint16_t directory_count;
    uint8_t unused[14];
};

#define DIRECT_BLOCKS 12
#define INDIRECT_LEVELS 3
#define INODE_FLAG_INDEX 0x1000 // a directory has a hash tree hidden among its entries
#define SECTOR_UNIT 512

struct disk_inode {
    uint16_t mode;
    uint16_t uid;
    uint32_t size;
    uint32_t access_time;
    uint32_t change_time;
    uint32_t modify_time;
    union {
        uint32_t delete_time;
        uint32_t next_orphan;
    };
    uint16_t gid;
    uint16_t links;
    uint32_t sectors;
    uint32_t flags;
    uint32_t os_word;
    union {
        uint32_t blocks[DIRECT_BLOCKS + INDIRECT_LEVELS];
        char short_link[60];
        uint32_t device;
    };
    uint32_t generation;
    uint32_t attribute_block;
    uint32_t size_high;
    uint8_t unused[16];
};
_Static_assert(sizeof(struct disk_inode) == OLD_INODE_SIZE, "an inode");

struct attribute_header {
    uint32_t magic;
    uint32_t users;
};

// A directory's blocks are filled with these. One with inode 0 is free space.
struct entry {
    uint32_t inode;
    uint16_t size;
    uint8_t name_length;
    uint8_t type;
    char name[];
};
