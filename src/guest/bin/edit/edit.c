// What each key does in the editor.

#include "edit.h"

#define NO_GOAL SIZE_MAX
#define RESCUE_FILE ".edit-unsaved"

static struct status status;
static size_t cursor;
static size_t goal = NO_GOAL; // the column that a run of Up and Down tries to keep

// The start of a UTF-8 character whose other bytes have not been typed yet.
static char partial[MAX_CHARACTER_BYTES];
static size_t partial_length;

static void move_to(size_t target)
{
    for (; line_end(cursor) < target; status.line++)
        cursor = line_end(cursor) + 1;
    for (; line_start(cursor) > target; status.line--)
        cursor = line_start(cursor) - 1;
    cursor = target;
}

static void move_lines(size_t count, bool down, size_t column)
{
    goal = column == NO_GOAL ? column_of(cursor) : column;
    size_t start = line_start(cursor);
    for (; count > 0 && (down ? line_end(start) < buffer_length() : start > 0); count--)
        start = down ? line_end(start) + 1 : line_start(start - 1);
    move_to(position_at_column(start, goal));
}

static void erase(size_t from, size_t to)
{
    move_to(from);
    buffer_delete(from, to);
    status.is_modified |= from < to;
}

static void type(char byte)
{
    bool is_continuation = (byte & 0xc0) == 0x80;
    if (!is_continuation || partial_length == sizeof partial)
        partial_length = 0;
    partial[partial_length++] = byte;
    int character;
    size_t size = decode_utf8(partial, partial_length, &character);
    if (character >= INVALID_BYTE)
        return;
    partial_length = 0;
    if (!buffer_insert(cursor, partial, size)) {
        status.message = "Out of memory";
        return;
    }
    cursor += size;
    status.line += byte == '\n';
    status.is_modified = true;
}

static void save(void)
{
    static char message[128];
    if (save_file(status.name)) {
        snprintf(message, sizeof message, "Saved %zu bytes", buffer_length());
        status.is_modified = false;
    } else {
        snprintf(message, sizeof message, "Save failed: %s", strerror(errno));
    }
    status.message = message;
}

static void handle(int key)
{
    size_t column = goal;
    goal = NO_GOAL;
    switch (key) {
    case KEY_UP:
    case KEY_DOWN:
        move_lines(1, key == KEY_DOWN, column);
        break;
    case KEY_PAGE_UP:
    case KEY_PAGE_DOWN:
        move_lines(view_rows(), key == KEY_PAGE_DOWN, column);
        break;
    case KEY_LEFT:
        move_to(previous_character(cursor));
        break;
    case KEY_RIGHT:
        move_to(next_character(cursor));
        break;
    case KEY_HOME:
    case CONTROL('A'):
        move_to(line_start(cursor));
        break;
    case KEY_END:
    case CONTROL('E'):
        move_to(line_end(cursor));
        break;
    case CONTROL('?'):
    case CONTROL('H'):
        erase(previous_character(cursor), cursor);
        break;
    case KEY_DELETE:
        erase(cursor, next_character(cursor));
        break;
    case CONTROL('K'):
        erase(cursor, line_end(cursor) > cursor ? line_end(cursor) : next_character(cursor));
        break;
    case CONTROL('L'):
        view_forget();
        break;
    case CONTROL('S'):
        save();
        break;
    case '\r':
    case '\n':
        type('\n');
        break;
    default:
        if (key == '\t' || (key >= ' ' && key < KEY_UNKNOWN))
            type(key);
    }
}

// Leaving never asks a question, so what was not saved is put where it can be found again.
static void rescue(void)
{
    const char *home = getenv("HOME");
    const char *path = join_path(home ? home : "/tmp", RESCUE_FILE);
    if (save_file(path))
        dprintf(STDERR_FILENO, "edit: not saved; your text is in %s\n", path);
    else
        complain_errno("not saved, and cannot keep your text in %s", path);
}

void edit_main(void)
{
    next_option("", "");
    require_operands(1, 1, "file operand");
    status.name = operands[0];
    if (!load_file(status.name))
        status.message = "New file  Ctrl+S save  Ctrl+X leave";
    // One write for each frame, however many lines it has.
    setvbuf(stdout, NULL, _IOFBF, BUFSIZ);
    terminal_take(ALTERNATE_SCREEN);
    view_open();
    for (;;) {
        view_draw(cursor, &status);
        int key = read_key();
        if (key == CONTROL('X') || key == KEY_END_OF_INPUT)
            break;
        status.message = NULL;
        handle(key);
    }
    terminal_restore();
    if (status.is_modified)
        rescue();
}
