// The ext3 journal's format, shared by the code that writes it and the code that replays it.
// Unlike the rest of the disk, its numbers are big-endian.
#pragma once

#include "dev/dev.h"
#include "fs/fs.h"

#define BIG32(value) __builtin_bswap32(value)

#define LOG_MAGIC 0xc03b3998
#define LOG_INCOMPAT_REVOKE 1
#define UUID_SIZE 16

enum log_block_type { DESCRIPTOR = 1, COMMIT, SUPERBLOCK_V1, SUPERBLOCK_V2, REVOKE };

struct log_header {
    uint32_t magic;
    uint32_t type;
    uint32_t sequence;
};

struct log_superblock {
    struct log_header header;
    uint32_t block_size;
    uint32_t length;
    uint32_t first;
    uint32_t sequence; // of the first transaction
    uint32_t start;    // where that transaction is, or 0 if the log is empty
    uint32_t error;
    uint32_t compat;
    uint32_t incompat;
    uint32_t ro_compat;
    uint8_t uuid[UUID_SIZE];
    uint8_t rest[PAGE_SIZE - 64];
};

// A descriptor block lists, in these, where each of the blocks after it belongs.
struct tag {
    uint32_t block;
    uint32_t flags;
};
#define TAG_ESCAPED 1   // the block began with LOG_MAGIC, which the log holds as zeroes
#define TAG_SAME_UUID 2 // otherwise a UUID follows the tag
#define TAG_LAST 8

struct revoke_block {
    struct log_header header;
    uint32_t used_bytes;
    uint32_t blocks[];
};

// log.c
extern struct log_superblock log_super;
void log_open(void);
bool log_transfer(enum direction direction, uint32_t index, void *data);
bool log_set_start(uint32_t start, uint32_t sequence);
bool log_append_transaction(void);

// replay.c
void log_replay(void);
