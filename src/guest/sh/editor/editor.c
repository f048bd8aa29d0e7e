// The line editor: what each key does to the line. The terminal is raw only while a line is typed.
#include "editor.h"
#include "shell.h"

#include <signal.h>
#include <termios.h>
#include <unistd.h>

#define CLEAR_SCREEN "\033[H\033[2J"

// What Ctrl+K, Ctrl+U and Ctrl+W last removed, for Ctrl+Y.
static struct text killed = {.on_heap = true};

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

static void kill_range(struct editor *editor, size_t from, size_t to)
{
    if (from == to)
        return;
    killed.length = 0;
    text_append(&killed, editor->line->data + from, to - from);
    line_replace(editor, from, to, "", 0);
}

// Tab adds what it can, and lists the choices when it can add nothing. It also indents.
static void press_tab(struct editor *editor)
{
    if (strspn(editor->line->data, " \t") >= editor->point) {
        line_insert(editor, "\t");
        return;
    }
    struct completion completion = complete(editor->line->data, editor->point);
    line_insert(editor, completion.addition);
    if (!*completion.addition && completion.choices.count > 1)
        line_list(editor, &completion.choices);
}

static void press(struct editor *editor, int key)
{
    switch (key) {
    case KEY_LEFT:
    case CONTROL('B'):
        editor->point = line_before(editor, editor->point);
        break;
    case KEY_RIGHT:
    case CONTROL('F'):
        editor->point = line_after(editor, editor->point);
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
        line_replace(editor, line_before(editor, editor->point), editor->point, "", 0);
        break;
    case KEY_DELETE:
    case CONTROL('D'):
        line_replace(editor, editor->point, line_after(editor, editor->point), "", 0);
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
        line_insert(editor, text_string(&killed));
        break;
    case KEY_UP:
    case CONTROL('P'):
        if (editor->age < history_count())
            line_recall(editor, editor->age + 1);
        break;
    case KEY_DOWN:
    case CONTROL('N'):
        if (editor->age > 0)
            line_recall(editor, editor->age - 1);
        break;
    case CONTROL('L'):
        display_write(CLEAR_SCREEN);
        line_start_again(editor);
        break;
    case '\t':
        press_tab(editor);
        break;
    default:
        line_type(editor, key);
    }
}

// Returns the key that ended the line.
static int edit(struct editor *editor)
{
    line_start_again(editor);
    if (options[OPTION_VI])
        vi_begin(editor);
    for (;;) {
        line_refresh(editor);
        int key = options[OPTION_VI] ? vi_key(editor) : read_key();
        if (key == '\n' || key == '\r' || key == CONTROL('C') || key == KEY_END_OF_INPUT ||
            key == KEY_EXTERNAL_EDITOR)
            return key;
        if ((key < ' ' || key == KEY_BACKSPACE) && was_pasted(key))
            line_insert(editor, (char[]){(char)key, '\0'});
        else if (key == CONTROL('D') && editor->line->length == 0)
            return KEY_END_OF_INPUT;
        else
            press(editor, key);
    }
}

// TCSADRAIN, unlike TCSAFLUSH, keeps whatever has been typed ahead.
static void set_modes(void *modes)
{
    tcsetattr(STDIN_FILENO, TCSADRAIN, modes);
}

// The line becomes what the editor leaves, which may be many lines, or nothing if it fails.
static void edit_externally(struct text *line)
{
    text_put(line, '\n');
    if (edit_in_file(editor_named_by(get_variable("VISUAL") ? "VISUAL" : "EDITOR"), line) != 0)
        line->length = 0;
    while (line->length > 0 && line->data[line->length - 1] == '\n')
        line->length--;
    if (line->length > 0)
        print_error("%s\n", text_string(line));
}

// Reads a line with its newline, or leaves it empty at the end of the input.
// Returns false, having done nothing, if there is no terminal or it is set not to echo.
bool edit_line(const char *prompt, struct text *line, bool continues)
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

    line_leave(&editor, key == CONTROL('C') ? "^C" : "\n");
    if (key == CONTROL('C')) {
        note_signal(SIGINT);
        check_interrupt();
        // There is a trap, which runs before the next prompt.
        throw(INTERRUPTED, STATUS_SIGNAL + SIGINT);
    }
    if (key == KEY_EXTERNAL_EDITOR)
        edit_externally(line);
    if (key == KEY_END_OF_INPUT) {
        line->length = 0;
    } else {
        history_add(text_string(line), continues);
        text_put(line, '\n');
    }
    return true;
}
