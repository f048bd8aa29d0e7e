// The line editor: keys in, a line out, and as few bytes to the terminal as will show it.
#pragma once

#include "base.h"

#define CONTROL(letter) ((letter)&0x1F)

// A key is a byte, or one of these.
enum key {
    KEY_ESCAPE = 0x1B,
    KEY_BACKSPACE = 0x7F,
    KEY_UNKNOWN = 0x100,
    KEY_END_OF_INPUT,
    KEY_UP,
    KEY_DOWN,
    KEY_RIGHT,
    KEY_LEFT,
    KEY_HOME,
    KEY_END,
    KEY_DELETE,
    KEY_WORD_LEFT,
    KEY_WORD_RIGHT,
    KEY_DELETE_WORD,
};

// editor.c

bool edit_line(const char *prompt, struct text *line);

// keys.c

int read_key(void);
size_t read_character(int first, char *bytes);

// display.c

void display_begin(const char *prompt);
void display_update(const char *line, size_t length, size_t changed_from, size_t point);
void display_write(const char *text);
size_t display_columns(void);
size_t display_width(const char *text);

// history.c

void history_add(const char *line);
size_t history_count(void);
const char *history_line(size_t age);

// complete.c

struct completion {
    char *addition;      // what every choice continues with, quoted and ready to insert
    struct list choices; // sorted
};

struct completion complete(const char *line, size_t point);
