// Keeps the terminal showing the line. Places are counted in cells from the start of the prompt's
// last row, so a place's row is place / columns. Escape sequences are a last resort: typing at the
// end writes the character alone, erasing there writes "\b \b", and moving right rewrites text.
// A line taller than the screen is shown through a window that follows the cursor.
#include "editor.h"

#include <sys/ioctl.h>
#include <unistd.h>

enum {
    DEFAULT_COLUMNS = 80,
    DEFAULT_ROWS = 24,
    FIRST_FINAL_BYTE = '@',
    FIRST_PRINTABLE_HIGH = 0xA0
};

#define ERASE_BELOW "\033[J"

static struct {
    size_t columns;
    size_t rows;
    const char *prompt; // its last line
    const char *line;
    size_t length;
    size_t *places; // where the character at each index starts; one more for the end
    size_t capacity;
    size_t drawn;   // bytes of the line that have been written
    size_t end;     // the place after the last cell written
    size_t cursor;  // a place
    size_t top_row; // rows before this have scrolled off the screen
    // The last column has just been written. The terminal moves to the next row only when another
    // character comes, so until then its cursor is not where "cursor" says.
    bool hanging;
} screen;

static struct text out = {.on_heap = true};

static void flush(void)
{
    write_all(STDERR_FILENO, out.data, out.length);
    out.length = 0;
}

static bool is_printable(int code)
{
    return code >= ' ' && code < UTF8_INVALID &&
           (code < KEY_BACKSPACE || code >= FIRST_PRINTABLE_HIGH);
}

// Escape sequences, such as colours, take no room.
size_t display_width(const char *text)
{
    size_t width = 0;
    while (*text) {
        int code;
        text += utf8_decode(text, &code);
        if (code == KEY_ESCAPE && *text == '[') {
            for (text++; *text && *text++ < FIRST_FINAL_BYTE;)
                continue;
        } else if (code == KEY_ESCAPE && *text == ']') {
            text += strcspn(text, "\a");
        } else if (code >= ' ') {
            width += (size_t)utf8_width(code);
        }
    }
    return width;
}

size_t display_columns(void)
{
    return screen.columns;
}

static size_t row_of(size_t place)
{
    return place / screen.columns;
}

static void reached_row(size_t row)
{
    if (row >= screen.top_row + screen.rows)
        screen.top_row = row - screen.rows + 1;
}

static void advance(size_t width)
{
    if (width == 0)
        return;
    screen.cursor += width;
    screen.hanging = screen.cursor % screen.columns == 0;
    reached_row(row_of(screen.cursor - 1));
    if (screen.end < screen.cursor)
        screen.end = screen.cursor;
}

static void put_spaces(size_t count)
{
    text_repeat(&out, ' ', count);
    advance(count);
}

// Writes the character at the index, and returns the index of the next.
static size_t put_character(size_t index)
{
    int code;
    size_t length = utf8_decode(screen.line + index, &code);
    if (screen.places[index] > screen.cursor) // a wide character that did not fit on its row
        put_spaces(screen.places[index] - screen.cursor);
    if (is_printable(code))
        text_append(&out, screen.line + index, length);
    else
        text_put(&out, code == '\t' ? ' ' : '?');
    advance((size_t)utf8_width(code));
    return index + length;
}

static void go_to_row(size_t row)
{
    size_t current = row_of(screen.cursor - screen.hanging);
    if (row > current)
        text_repeat(&out, '\n', row - current);
    else
        text_put(&out, '\r');
    if (row < current)
        text_format(&out, "\033[%dA", (int)(current - row));
    screen.cursor = row * screen.columns;
    screen.hanging = false;
    reached_row(row);
}

// Moves to a place at or just before the character at the index.
static void move_to(size_t place, size_t index)
{
    if (screen.hanging || row_of(place) != row_of(screen.cursor)) {
        go_to_row(row_of(place));
        if (place > screen.cursor)
            text_format(&out, "\033[%dC", (int)(place - screen.cursor));
    } else if (place < screen.cursor) {
        text_repeat(&out, '\b', screen.cursor - place);
    } else if (place > screen.cursor) {
        size_t from = index;
        while (screen.places[from] > screen.cursor)
            from = utf8_previous(screen.line, from);
        while (from < index)
            from = put_character(from);
    }
    screen.cursor = place;
}

// The place just after the character before the index.
static size_t place_after_previous(size_t index)
{
    if (index == 0)
        return display_width(screen.prompt);
    size_t previous = utf8_previous(screen.line, index);
    int code;
    utf8_decode(screen.line + previous, &code);
    return screen.places[previous] + (size_t)utf8_width(code);
}

static void lay_out(size_t index)
{
    if (screen.length + UTF8_LONGEST >= screen.capacity) {
        size_t capacity = 2 * (screen.length + UTF8_LONGEST);
        screen.places = heap_resize(screen.places, capacity * sizeof *screen.places);
        screen.capacity = capacity;
    }
    size_t place = place_after_previous(index);
    while (index < screen.length) {
        int code;
        size_t length = utf8_decode(screen.line + index, &code);
        size_t width = (size_t)utf8_width(code);
        place += width == 2 && (place + 1) % screen.columns == 0;
        for (; length > 0; length--)
            screen.places[index++] = place;
        place += width;
    }
    screen.places[screen.length] = place;
}

static void put_prompt(const char *text)
{
    text_add(&out, text);
    screen.cursor = 0;
    screen.end = 0;
    screen.drawn = 0;
    screen.top_row = 0;
    screen.hanging = false;
    advance(display_width(screen.prompt));
}

// Clears the screen and starts to draw again from a row that had scrolled off its top.
static void scroll_back(size_t row)
{
    go_to_row(screen.top_row);
    text_add(&out, ERASE_BELOW);
    if (row <= row_of(screen.places[0])) {
        put_prompt(screen.prompt);
        return;
    }
    screen.top_row = row;
    screen.cursor = row * screen.columns;
    screen.end = screen.cursor;
    while (screen.drawn > 0 && screen.places[screen.drawn - 1] >= screen.cursor)
        screen.drawn--;
    for (int code; utf8_is_combining(screen.line + screen.drawn);)
        screen.drawn += utf8_decode(screen.line + screen.drawn, &code);
}

static void erase_to(size_t old_end)
{
    if (!screen.hanging && row_of(old_end) == row_of(screen.cursor)) {
        put_spaces(old_end - screen.cursor);
        return;
    }
    if (screen.hanging)
        go_to_row(row_of(screen.cursor));
    text_add(&out, ERASE_BELOW);
}

// Whether there is a next character to draw, and it belongs on or above the row.
static bool fits(size_t last_row)
{
    if (screen.drawn == screen.length)
        return false;
    return row_of(screen.places[screen.drawn]) <= last_row ||
           utf8_is_combining(screen.line + screen.drawn);
}

// Writes what has not been drawn, as far as it can without scrolling the point off the screen.
static void draw(size_t point, size_t start)
{
    size_t last_row = screen.top_row + screen.rows - 1;
    if (last_row < row_of(screen.places[point]))
        last_row = row_of(screen.places[point]);
    if (!fits(last_row) && start >= screen.end)
        return;
    if (start != screen.cursor)
        move_to(start, screen.drawn);
    while (fits(last_row))
        screen.drawn = put_character(screen.drawn);
    size_t end = screen.cursor;
    if (screen.end > end)
        erase_to(screen.end);
    screen.end = end;
}

void display_begin(const char *prompt)
{
    struct winsize size;
    bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 && size.ws_row > 1;
    screen.columns = known ? size.ws_col : DEFAULT_COLUMNS;
    screen.rows = known ? size.ws_row : DEFAULT_ROWS;
    const char *newline = strrchr(prompt, '\n');
    screen.prompt = newline ? newline + 1 : prompt;
    put_prompt(prompt);
    flush();
}

// Shows the line, which is as it was before changed_from, with the cursor at the point.
void display_update(const char *line, size_t length, size_t changed_from, size_t point)
{
    screen.line = line;
    screen.length = length;
    lay_out(changed_from);
    if (screen.drawn > changed_from)
        screen.drawn = changed_from;
    // An accent can be added only straight after its letter.
    while (point < length && screen.drawn > 0 && utf8_is_combining(line + screen.drawn))
        screen.drawn = utf8_previous(line, screen.drawn);
    size_t start = place_after_previous(screen.drawn);
    size_t first_row = row_of(screen.places[point] < start ? screen.places[point] : start);
    if (first_row < screen.top_row) {
        scroll_back(first_row);
        start = screen.cursor;
    }
    draw(point, start);
    if (screen.cursor != screen.places[point] || (screen.hanging && point < length))
        move_to(screen.places[point], point);
    flush();
}

// Writes text that is not part of the line. Only display_begin() may follow.
void display_write(const char *text)
{
    text_add(&out, text);
    flush();
}

void display_bell(void)
{
    text_put(&out, '\a');
    flush();
}
