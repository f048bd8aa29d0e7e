// less and more: one pager with two manners. input.c reads lines as they are needed, rows.c cuts
// them into rows of the screen, search.c finds patterns, window.c draws, and commands.c ties keys
// to actions. Lines and rows count from 0.
#pragma once

#include "../lib/terminal.h"

#include <signal.h>

// less.c
extern struct settings {
    bool is_more;
    bool ignores_case;
    bool numbers_lines;
    bool shows_colours;
    bool chops_lines;
    bool keeps_text; // it is shown on the main screen, and never erased
} settings;
extern volatile sig_atomic_t interrupted;        // by Ctrl+C, which ends a long read or search
void say(const char *first, const char *second); // in place of the next prompt
void change_file(int step);
const char *file_name(void);

// commands.c
bool obey_key(void); // false to leave

// input.c
void input_open(int fd);
const struct text *input_line(size_t number); // NULL past the end
size_t input_count(void);                     // of the lines read so far
int input_percent(size_t lines);              // of the file that they make up, or -1 for a pipe
int input_error(void);                        // that ended the reading, or 0
size_t colour_length(const char *bytes);      // of the sequence that starts here, or 0

// rows.c
void rows_reset(size_t columns);
bool row_exists(size_t row);
size_t row_count(void); // reads to the end
size_t line_of_row(size_t row);
size_t row_of_line(size_t line);
void put_row(size_t row, size_t left);
void put_clipped(const char *string, size_t columns);

// search.c
struct span {
    size_t from;
    size_t to;
};
const char *search_set(const char *pattern); // returns what is wrong with it, or NULL
bool search_is_set(void);
bool search_lines(size_t *line, bool forward);
void search_in(const struct text *line);
bool search_next(size_t from, struct span *match); // in that line, not counting its colours

// window.c
extern struct window {
    size_t top; // a row
    size_t left;
    size_t rows; // of text; the prompt comes after them
    size_t columns;
} window;
void window_measure(void);
void window_forget(void);
void window_draw(void);
void window_prompt(const char *text, bool inverse);
bool window_is_at_end(void);
