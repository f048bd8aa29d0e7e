// The screen: rows of text, with a prompt under them. Going forward only adds rows at the bottom.

#include "less.h"

#define ERASE_PROMPT "\r\033[K"
#define CLEAR_SCREEN "\033[H\033[2J"

struct window window;

static size_t shown_top;
static bool is_stale;
static bool has_drawn;

// A new width moves every row, so the line that was at the top is looked up again.
void window_measure(void)
{
    size_t line = window.top > 0 ? line_of_row(window.top) : 0;
    terminal_size(&window.rows, &window.columns);
    window.rows--;
    rows_reset(window.columns);
    window.top = line > 0 ? row_of_line(line) : 0;
}

void window_forget(void)
{
    is_stale = true;
}

void window_draw(void)
{
    size_t end = window.top + window.rows;
    size_t row = window.top;
    bool follows = !is_stale && window.top >= shown_top && window.top <= shown_top + window.rows;
    if (!follows && !settings.keeps_text)
        put_string(CLEAR_SCREEN);
    else if (has_drawn)
        put_string(follows ? ERASE_PROMPT : ERASE_PROMPT "...\n");
    if (follows)
        row = shown_top + window.rows;
    for (; row < end; row++) {
        if (row_exists(row))
            put_row(row, window.left);
        else if (!settings.is_more)
            put_string("~\n");
    }
    shown_top = window.top;
    has_drawn = true;
    is_stale = interrupted; // rows may be missing
}

// The last column stays empty, because writing there scrolls some terminals.
void window_prompt(const char *text, bool inverse)
{
    put_string(ERASE_PROMPT);
    put_string(inverse ? "\033[7m" : "");
    put_clipped(text, window.columns - 1);
    put_string(inverse ? "\033[m" : "");
    flush_output();
}

bool window_is_at_end(void)
{
    return !row_exists(window.top + window.rows);
}
