// ls: ls.c chooses and sorts the files, and layout.c prints them.
#pragma once

#include "../utils.h"

struct entry {
    const char *name;
    struct stat status; // all zero unless an option needs it
    char *target;       // of a symbolic link, in a long listing
    mode_t target_mode; // 0 if the link leads nowhere
};

extern struct layout {
    enum { ONE_PER_LINE, COLUMNS, LONG } style;
    enum { NO_MARKS, MARK_DIRECTORIES, MARK_ALL } marks;
    bool color;
    bool quoted;
    bool human_sizes;
    bool inodes;
    size_t width;
} layout;

// Prints the first `count` entries, in columns that would suit the first `measured`.
void put_entries(const struct entry *entries, size_t count, size_t measured);
void put_total(const struct entry *entries, size_t count);
