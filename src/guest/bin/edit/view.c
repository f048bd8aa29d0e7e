// Draws the text and the status line. Only rows that changed are sent, so transcripts stay short.

#include "edit.h"

#define TAB_SIZE 8
#define REPLACEMENT_CHARACTER "\xef\xbf\xbd"

static size_t rows; // of text; the status line comes after them
static size_t columns;
static size_t top;         // where the first line on the screen starts
static size_t left;        // how many columns have scrolled off
static struct text *shown; // what each row of the terminal holds
static struct text row;

void view_open(void)
{
    terminal_size(&rows, &columns);
    rows--;
    shown = resize(NULL, rows + 1, sizeof *shown);
    memset(shown, 0, (rows + 1) * sizeof *shown);
    view_forget();
}

void view_forget(void)
{
    put_string("\033[2J");
    for (size_t i = 0; i <= rows; i++)
        shown[i].length = 0;
}

size_t view_rows(void)
{
    return rows;
}

static bool is_control(int character)
{
    return character < ' ' || character == CONTROL('?');
}

// A control character shows as ^X, and anything else unprintable as the replacement character.
static size_t width_at(int character, size_t column)
{
    if (character == '\t')
        return TAB_SIZE - column % TAB_SIZE;
    return is_control(character) ? 2 : abs(character_width(character));
}

size_t column_of(size_t at)
{
    size_t column = 0;
    for (size_t position = line_start(at); position < at;) {
        int character;
        position += buffer_decode(position, &character);
        column += width_at(character, column);
    }
    return column;
}

size_t position_at_column(size_t at, size_t wanted)
{
    for (size_t column = 0; at < buffer_length(); at = next_character(at)) {
        int character;
        buffer_decode(at, &character);
        column += width_at(character, column);
        if (character == '\n' || column > wanted)
            break;
    }
    return at;
}

static void add_spaces(size_t count)
{
    for (; count > 0; count--)
        text_add_byte(&row, ' ');
}

static void add_character(int character)
{
    if (is_control(character)) {
        text_add(&row, (char[]){'^', CONTROL(character)}, 2);
    } else if (character_width(character) < 0) {
        text_add_string(&row, REPLACEMENT_CHARACTER);
    } else {
        int rest = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
        text_add_byte(&row, rest ? 0xff80 >> rest | character >> 6 * rest : character);
        while (rest-- > 0)
            text_add_byte(&row, 0x80 | (character >> 6 * rest & 0x3f));
    }
}

static void add_line(size_t at)
{
    for (size_t column = 0; at < buffer_length();) {
        int character;
        at += buffer_decode(at, &character);
        size_t end = column + width_at(character, column);
        if (character == '\n' || end > left + columns)
            break;
        if (column >= left && character != '\t')
            add_character(character);
        else if (end > left)
            add_spaces(end - (column > left ? column : left));
        column = end;
    }
}

// Adds as much of a string as fits in `room` columns, and returns the room that is left.
static size_t add_clipped(const char *string, size_t room)
{
    for (const char *end = string + strlen(string); string < end;) {
        int character;
        string += decode_utf8(string, end - string, &character);
        size_t width = is_control(character) ? 2 : width_at(character, 0);
        if (width > room)
            break;
        add_character(character);
        room -= width;
    }
    return room;
}

static void add_status(const struct status *status, size_t column)
{
    char details[96] = "";
    if (!status->message)
        snprintf(details, sizeof details, "%s  %zu:%zu  Ctrl+S save  Ctrl+X leave",
                 status->is_modified ? " (modified)" : "", status->line + 1, column + 1);
    // The last column stays empty, because writing there scrolls some terminals.
    size_t reserved = strlen(details) < columns ? strlen(details) : columns - 1;
    text_add_string(&row, "\033[7m");
    size_t room =
        add_clipped(status->message ? status->message : status->name, columns - 1 - reserved);
    add_clipped(details, room + reserved);
    text_add_string(&row, "\033[m");
}

static void show_row(size_t index)
{
    if (compare_bytes(row.bytes, row.length, shown[index].bytes, shown[index].length, false) != 0) {
        print("\033[%zuH\033[K", index + 1);
        put(row.bytes, row.length);
        text_swap(&row, &shown[index]);
    }
    row.length = 0;
}

// Scrolls as little as will bring the cursor's line into view, and returns its row.
static size_t scroll_to(size_t cursor)
{
    size_t at = line_start(cursor);
    size_t index = 0;
    for (; at > top && index < rows - 1; index++)
        at = line_start(at - 1);
    top = at;
    return index;
}

void view_draw(size_t cursor, const struct status *status)
{
    size_t cursor_row = scroll_to(cursor);
    size_t column = column_of(cursor);
    // Half a screen at a time, so that typing along a long line does not redraw every row.
    if (column < left || column >= left + columns)
        left = column < columns ? 0 : column - columns / 2;
    for (size_t index = 0, at = top; index < rows; index++) {
        add_line(at);
        show_row(index);
        at = line_end(at) + 1;
    }
    add_status(status, column);
    show_row(rows);
    print("\033[%zu;%zuH", cursor_row + 1, column - left + 1);
    flush_output();
}
