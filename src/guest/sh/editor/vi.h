// What the files of vi mode share. vi.c reads commands, and the others carry them out.
#pragma once

#include "editor.h"

struct vi_command {
    size_t count; // or 0 if none was typed
    int key;
    int motion;                       // the key itself, or the one after c, d or y
    char character[UTF8_LONGEST + 1]; // for f, F, t, T, r and @
};

static inline size_t times(const struct vi_command *command)
{
    return command->count ? command->count : 1;
}

// The functions that return bool return false when a command cannot be done.

// vi_motion.c

bool vi_motion(const struct editor *editor, const struct vi_command *command, size_t *to);
bool vi_range(const struct editor *editor, const struct vi_command *command, size_t *from,
              size_t *to);

// vi_history.c

bool vi_recall(struct editor *editor, const struct vi_command *command);
bool vi_search(struct editor *editor, int key);
const char *vi_last_word(size_t number);

// vi_paths.c

bool vi_expand(struct editor *editor, int key);
