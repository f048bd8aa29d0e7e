// edit: a full-screen editor. buffer.c holds the text, view.c draws it, file.c loads and saves,
// and edit.c ties keys to actions. Positions are offsets in bytes.
#pragma once

#include "../lib/terminal.h"

// buffer.c
size_t buffer_length(void);
bool buffer_insert(size_t at, const char *bytes, size_t length); // false if memory has run out
void buffer_delete(size_t from, size_t to);
const char *buffer_bytes(void);
size_t buffer_decode(size_t at, int *character);
size_t line_start(size_t at);
size_t line_end(size_t at);
size_t next_character(size_t at);
size_t previous_character(size_t at);

// view.c
struct status {
    const char *name;
    const char *message; // shown in place of the name and the help, if not NULL
    bool is_modified;
    size_t line;
};
void view_open(void);
void view_forget(void);
void view_draw(size_t cursor, const struct status *status);
size_t view_rows(void);
size_t column_of(size_t at);
size_t position_at_column(size_t start, size_t column);

// file.c
bool load_file(const char *path); // false if the file is new
bool save_file(const char *path); // false, with errno set, if the file is as it was
