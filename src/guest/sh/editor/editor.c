// The line editor: what each key does to the line. The terminal is raw only while a line is typed.
#include "editor.h"
#include "shell.h"

#include <signal.h>
#include <termios.h>
#include <unistd.h>

enum { COLUMN_GAP = 2, MOST_CHOICES_LISTED = 200 };

#define CLEAR_SCREEN "\033[H\033[2J"

struct editor {
    const char *prompt;
    struct text *line;
    size_t point;        // the index at which typing inserts
    size_t changed_from; // since the display was last updated
    size_t age;          // of the history line being shown, or 0
    const char *draft;   // what had been typed before going into the history
};

// What Ctrl+K, Ctrl+U and Ctrl+W last removed, for Ctrl+Y.
static struct text killed = {.on_heap = true};

static void refresh(struct editor *editor)
{
    display_update(text_string(editor->line), editor->line->length, editor->changed_from,
                   editor->point);
    editor->changed_from = editor->line->length;
}

// The cursor moves over a character together with its accents.
static size_t before(const struct editor *editor, size_t index)
{
    while (index > 0) {
        index = utf8_previous(editor->line->data, index);
        if (!utf8_is_combining(editor->line->data + index))
            break;
    }
    return index;
}

static size_t after(const struct editor *editor, size_t index)
{
    for (int code; index < editor->line->length;) {
        index += utf8_decode(editor->line->data + index, &code);
        if (!utf8_is_combining(editor->line->data + index))
            break;
    }
    return index;
}

static size_t word_before(const struct editor *editor)
{
    size_t index = editor->point;
    while (index > 0 && is_blank(editor->line->data[index - 1]))
        index--;
    while (index > 0 && !is_blank(editor->line->data[index - 1]))
        index--;
    return index;
}

static size_t word_after(const struct editor *editor)
{
    const char *line = editor->line->data;
    size_t index = editor->point + strspn(line + editor->point, " \t");
    return index + strcspn(line + index, " \t");
}

// Replaces a range with the bytes, and leaves the point after them.
static void replace(struct editor *editor, size_t from, size_t to, const char *bytes, size_t count)
{
    struct text *line = editor->line;
    text_reserve(line, count);
    memmove(line->data + from + count, line->data + to, line->length - to);
    memcpy(line->data + from, bytes, count);
    line->length += count - (to - from);
    text_string(line);
    editor->point = from + count;
    // Stray bytes that are now side by side may have become one character.
    while (from > 0 && utf8_is_continuation(line->data[from]))
        from--;
    if (editor->changed_from > from)
        editor->changed_from = from;
}

static void insert(struct editor *editor, const char *string)
{
    replace(editor, editor->point, editor->point, string, strlen(string));
}

static void kill_range(struct editor *editor, size_t from, size_t to)
{
    if (from == to)
        return;
    killed.length = 0;
    text_append(&killed, editor->line->data + from, to - from);
    replace(editor, from, to, "", 0);
}

static void recall(struct editor *editor, size_t age)
{
    if (editor->age == 0)
        editor->draft = scratch_copy(editor->line->data);
    editor->age = age;
    const char *line = age ? history_line(age) : editor->draft;
    replace(editor, 0, editor->line->length, line, strlen(line));
}

// Moves the cursor past the line and writes something after it.
static void leave_line(struct editor *editor, const char *text)
{
    size_t point = editor->point;
    editor->point = editor->line->length;
    refresh(editor);
    display_write(text);
    editor->point = point;
}

static void start_again(struct editor *editor)
{
    display_begin(editor->prompt);
    editor->changed_from = 0;
}

// Lays the choices out down columns, as ls does.
static char *in_columns(const struct list *choices)
{
    struct text text = {0};
    if (choices->count > MOST_CHOICES_LISTED) {
        text_format(&text, "\n%d choices\n", (int)choices->count);
        return text_string(&text);
    }
    size_t width = 0;
    for (size_t i = 0; i < choices->count; i++) {
        if (width < display_width(choices->items[i]) + COLUMN_GAP)
            width = display_width(choices->items[i]) + COLUMN_GAP;
    }
    size_t columns = width < display_columns() ? display_columns() / width : 1;
    size_t rows = (choices->count + columns - 1) / columns;
    for (size_t row = 0; row < rows; row++) {
        text_put(&text, '\n');
        for (size_t i = row; i < choices->count; i += rows) {
            text_add(&text, choices->items[i]);
            if (i + rows < choices->count)
                text_repeat(&text, ' ', width - display_width(choices->items[i]));
        }
    }
    text_put(&text, '\n');
    return text_string(&text);
}

// Tab adds what it can, and lists the choices when it can add nothing. It also indents.
static void press_tab(struct editor *editor)
{
    if (strspn(editor->line->data, " \t") >= editor->point) {
        insert(editor, "\t");
        return;
    }
    struct completion completion = complete(editor->line->data, editor->point);
    insert(editor, completion.addition);
    if (!*completion.addition && completion.choices.count > 1) {
        leave_line(editor, in_columns(&completion.choices));
        start_again(editor);
    }
}

static void type(struct editor *editor, int key)
{
    if (key < ' ' || key >= KEY_UNKNOWN)
        return;
    char bytes[UTF8_LONGEST];
    size_t length = read_character(key, bytes);
    replace(editor, editor->point, editor->point, bytes, length);
}

static void press(struct editor *editor, int key)
{
    switch (key) {
    case KEY_LEFT:
    case CONTROL('B'):
        editor->point = before(editor, editor->point);
        break;
    case KEY_RIGHT:
    case CONTROL('F'):
        editor->point = after(editor, editor->point);
        break;
    case KEY_HOME:
    case CONTROL('A'):
        editor->point = 0;
        break;
    case KEY_END:
    case CONTROL('E'):
        editor->point = editor->line->length;
        break;
    case KEY_WORD_LEFT:
        editor->point = word_before(editor);
        break;
    case KEY_WORD_RIGHT:
        editor->point = word_after(editor);
        break;
    case KEY_BACKSPACE:
    case CONTROL('H'):
        replace(editor, before(editor, editor->point), editor->point, "", 0);
        break;
    case KEY_DELETE:
    case CONTROL('D'):
        replace(editor, editor->point, after(editor, editor->point), "", 0);
        break;
    case CONTROL('K'):
        kill_range(editor, editor->point, editor->line->length);
        break;
    case CONTROL('U'):
        kill_range(editor, 0, editor->point);
        break;
    case CONTROL('W'):
        kill_range(editor, word_before(editor), editor->point);
        break;
    case KEY_DELETE_WORD:
        kill_range(editor, editor->point, word_after(editor));
        break;
    case CONTROL('Y'):
        insert(editor, text_string(&killed));
        break;
    case KEY_UP:
    case CONTROL('P'):
        if (editor->age < history_count())
            recall(editor, editor->age + 1);
        break;
    case KEY_DOWN:
    case CONTROL('N'):
        if (editor->age > 0)
            recall(editor, editor->age - 1);
        break;
    case CONTROL('L'):
        display_write(CLEAR_SCREEN);
        start_again(editor);
        break;
    case '\t':
        press_tab(editor);
        break;
    default:
        type(editor, key);
    }
}

// Returns the key that ended the line.
static int edit(struct editor *editor)
{
    start_again(editor);
    for (;;) {
        refresh(editor);
        int key = read_key();
        if (key == CONTROL('D') && editor->line->length == 0)
            return KEY_END_OF_INPUT;
        if (key == '\n' || key == '\r' || key == CONTROL('C') || key == KEY_END_OF_INPUT)
            return key;
        press(editor, key);
    }
}

// TCSADRAIN, unlike TCSAFLUSH, keeps whatever has been typed ahead.
static void set_modes(void *modes)
{
    tcsetattr(STDIN_FILENO, TCSADRAIN, modes);
}

// Reads a line with its newline, or leaves it empty at the end of the input.
// Returns false, having done nothing, if there is no terminal or it is set not to echo.
bool edit_line(const char *prompt, struct text *line)
{
    struct termios modes;
    if (tcgetattr(STDIN_FILENO, &modes) < 0 || !(modes.c_lflag & ECHO) || !isatty(STDERR_FILENO))
        return false;
    struct termios raw = modes;
    raw.c_lflag &= ~(tcflag_t)(ICANON | ECHO | ISIG);
    raw.c_cc[VMIN] = 1;
    raw.c_cc[VTIME] = 0;
    struct cleanup cleanup;
    defer(&cleanup, set_modes, &modes);
    set_modes(&raw);
    struct editor editor = {.prompt = prompt, .line = line};
    int key = edit(&editor);
    undo(&cleanup);

    leave_line(&editor, key == CONTROL('C') ? "^C" : "\n");
    if (key == CONTROL('C')) {
        note_signal(SIGINT);
        check_interrupt();
        // There is a trap, which runs before the next prompt.
        throw(INTERRUPTED, STATUS_SIGNAL + SIGINT);
    }
    if (key == KEY_END_OF_INPUT) {
        line->length = 0;
    } else {
        history_add(text_string(line));
        text_put(line, '\n');
    }
    return true;
}
