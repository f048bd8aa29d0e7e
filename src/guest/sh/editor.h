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
    KEY_EXTERNAL_EDITOR,
};

struct editor {
    const char *prompt;
    struct text *line;
    size_t point;        // the index at which typing inserts
    size_t changed_from; // since the display was last updated
    size_t age;          // of the history line being shown, or 0
    const char *draft;   // what had been typed before going into the history
};

// editor.c

bool edit_line(const char *prompt, struct text *line, bool continues);

// line.c

size_t line_before(const struct editor *editor, size_t index);
size_t line_after(const struct editor *editor, size_t index);
void line_replace(struct editor *editor, size_t from, size_t to, const char *bytes, size_t count);
void line_insert(struct editor *editor, const char *string);
void line_set(struct editor *editor, const char *string);
void line_type(struct editor *editor, int key);
void line_recall(struct editor *editor, size_t age);
void line_refresh(struct editor *editor);
void line_leave(struct editor *editor, const char *text);
void line_start_again(struct editor *editor);
void line_list(struct editor *editor, const struct list *choices);

// vi.c

void vi_begin(struct editor *editor);
int vi_key(struct editor *editor);

// external.c

const char *editor_named_by(const char *variable);
int edit_in_file(const char *editor, struct text *text);

// keys.c

int read_byte(void);
int read_key(void);
int read_vi_key(void);
void unread_key(int key);
bool push_keys(const char *keys);
bool was_pasted(int key);
size_t read_character(int first, char *bytes);

// display.c

void display_begin(const char *prompt);
void display_update(const char *line, size_t length, size_t changed_from, size_t point);
void display_write(const char *text);
void display_bell(void);
size_t display_columns(void);
size_t display_width(const char *text);

// history.c

void history_add(const char *text, bool continues);
size_t history_count(void);
size_t history_newest(void);
const char *history_line(size_t age);
const char *history_command(size_t number);
size_t history_before_running(void);
void history_replace_running(const char *text);

// complete.c

struct completion {
    char *addition;      // what every choice continues with, quoted and ready to insert
    struct list choices; // sorted
};

struct completion complete(const char *line, size_t point);
char *addition_for(const struct list *choices, size_t typed, char quote);
bool is_showable(const char *name);
