// Vi mode, as POSIX describes it for sh. It stands between the keyboard and the ordinary editor:
// while text is being inserted, keys pass through, and after Esc they are commands.
#include "vi.h"
#include "shell.h"

#include <ctype.h>

enum { LARGEST_COUNT = 99999, ASCII_CASE_BIT = 0x20 };

enum mode { INSERTING, REPLACING, COMMANDING };

// Commands that are short for others.
static const struct {
    char key;
    char operator;
    char motion;
} abbreviations[] = {
    {'x', 'd', 'l'}, {'X', 'd', 'h'}, {'D', 'd', '$'}, {'s', 'c', 'l'},
    {'C', 'c', '$'}, {'S', 'c', 'c'}, {'Y', 'y', '$'},
};

static enum mode mode;
static size_t insertion_start;
static bool insertion_is_change; // the one with which a line begins is not

// Esc acts at once. If it turns out to have begun a key such as Left, this is put back.
static struct {
    enum mode mode;
    size_t point;
} before_escape;

// For the dot command: the last change, and the text that was typed as part of it.
static struct vi_command last_change;
static struct text last_inserted = {.on_heap = true};

static struct text saved = {.on_heap = true}; // for p and P
static struct text undo_line = {.on_heap = true};
static size_t undo_point;

static void set_text(struct text *text, const char *bytes, size_t length)
{
    text->length = 0;
    text_append(text, bytes, length);
    text_string(text);
}

static void keep_for_undo(const struct editor *editor)
{
    set_text(&undo_line, editor->line->data, editor->line->length);
    undo_point = editor->point;
}

static void begin_insertion(const struct editor *editor, enum mode new_mode)
{
    mode = new_mode;
    insertion_start = editor->point;
    insertion_is_change = true;
}

// Keeps what was typed for the dot command, and gives a count its effect.
static void record_insertion(struct editor *editor)
{
    if (!insertion_is_change)
        return;
    size_t start = insertion_start < editor->point ? insertion_start : editor->point;
    set_text(&last_inserted, editor->line->data + start, editor->point - start);
    for (size_t i = 1; is_one_of(last_change.key, "aAiI") && i < times(&last_change); i++)
        line_insert(editor, last_inserted.data);
}

static void end_insertion(struct editor *editor)
{
    record_insertion(editor);
    editor->point = line_before(editor, editor->point);
    mode = COMMANDING;
}

void vi_begin(struct editor *editor)
{
    text_string(editor->line);
    keep_for_undo(editor);
    mode = INSERTING;
    insertion_is_change = false;
    before_escape.mode = COMMANDING;
}

static size_t read_count(int *key)
{
    size_t count = 0;
    for (; is_digit(*key) && (count > 0 || *key != '0'); *key = read_vi_key()) {
        count = count * 10 + (size_t)(*key - '0');
        count = count < LARGEST_COUNT ? count : LARGEST_COUNT;
    }
    return count;
}

// Any other key abandons the command, and then does what it always does.
static bool continues_command(int key)
{
    bool is_text = key >= ' ' && key != KEY_BACKSPACE && key < KEY_UNKNOWN;
    if (!is_text)
        unread_key(key);
    return is_text;
}

static bool read_command(int key, struct vi_command *command)
{
    *command = (struct vi_command){.count = read_count(&key)};
    command->key = key;
    if (is_one_of(key, "cdy")) {
        key = read_vi_key();
        uint64_t product = (uint64_t)read_count(&key) * times(command);
        if (product > 0)
            command->count = product < LARGEST_COUNT ? (size_t)product : LARGEST_COUNT;
    }
    command->motion = key;
    if (!continues_command(key))
        return false;
    if (is_one_of(key, "fFtT") || is_one_of(command->key, "r@")) {
        key = read_vi_key();
        if (!continues_command(key))
            return false;
        read_character(key, command->character);
    }
    for (size_t i = 0; i < COUNT(abbreviations); i++) {
        if (command->key == abbreviations[i].key) {
            command->key = abbreviations[i].operator;
            command->motion = abbreviations[i].motion;
        }
    }
    return true;
}

// c, d and y.
static bool operate(struct editor *editor, const struct vi_command *command)
{
    size_t from;
    size_t to;
    if (!vi_range(editor, command, &from, &to))
        return false;
    if (from < to)
        set_text(&saved, editor->line->data + from, to - from);
    if (command->key != 'y')
        line_replace(editor, from, to, "", 0);
    return true;
}

static bool put(struct editor *editor, const struct vi_command *command)
{
    if (saved.length == 0)
        return false;
    if (command->key == 'p')
        editor->point = line_after(editor, editor->point);
    for (size_t left = times(command); left > 0; left--)
        line_insert(editor, saved.data);
    editor->point = line_before(editor, editor->point);
    return true;
}

static void overwrite(struct editor *editor, const char *bytes, size_t length)
{
    line_replace(editor, editor->point, line_after(editor, editor->point), bytes, length);
}

// r and ~.
static bool change_characters(struct editor *editor, const struct vi_command *command)
{
    if (editor->line->length == 0)
        return false;
    for (size_t left = times(command); left > 0 && editor->point < editor->line->length; left--) {
        unsigned char c = (unsigned char)editor->line->data[editor->point];
        if (command->key == 'r')
            overwrite(editor, command->character, strlen(command->character));
        else if (isascii(c) && isalpha(c))
            line_replace(editor, editor->point, editor->point + 1, &(char){c ^ ASCII_CASE_BIT}, 1);
        else
            editor->point = line_after(editor, editor->point);
    }
    if (command->key == 'r')
        editor->point = line_before(editor, editor->point);
    return true;
}

static bool append_last_word(struct editor *editor, size_t number)
{
    const char *word = vi_last_word(number);
    if (!word)
        return false;
    editor->point = line_after(editor, editor->point);
    line_insert(editor, " ");
    line_insert(editor, word);
    return true;
}

static bool apply_change(struct editor *editor, const struct vi_command *command)
{
    switch (command->key) {
    case 'a':
        editor->point = line_after(editor, editor->point);
        return true;
    case 'A':
        editor->point = editor->line->length;
        return true;
    case 'I':
        editor->point = 0;
        return true;
    case 'c':
    case 'd':
        return operate(editor, command);
    case 'p':
    case 'P':
        return put(editor, command);
    case 'r':
    case '~':
        return change_characters(editor, command);
    case '_':
        return append_last_word(editor, command->count);
    case '\\':
    case '*':
        return vi_expand(editor, command->key);
    default:
        return true;
    }
}

// Whatever can be undone and repeated.
static bool change(struct editor *editor, const struct vi_command *command)
{
    const char *line = scratch_copy(editor->line->data);
    size_t point = editor->point;
    if (!apply_change(editor, command))
        return false;
    set_text(&undo_line, line, strlen(line));
    undo_point = point;
    last_change = *command;
    if (is_one_of(command->key, "aAiIRc_\\*"))
        begin_insertion(editor, command->key == 'R' ? REPLACING : INSERTING);
    return true;
}

static bool repeat(struct editor *editor, size_t count)
{
    struct vi_command command = last_change;
    command.count = count ? count : command.count;
    if (!command.key || !change(editor, &command))
        return false;
    if (mode == COMMANDING)
        return true;
    size_t end = editor->point;
    for (size_t left = utf8_count(text_string(&last_inserted)); mode == REPLACING && left; left--)
        end = line_after(editor, end);
    line_replace(editor, editor->point, end, last_inserted.data, last_inserted.length);
    end_insertion(editor);
    return true;
}

// u takes back the last change, which may be a u. U takes back all of them.
static bool take_back(struct editor *editor, bool everything)
{
    const char *original = editor->age ? history_line(editor->age) : "";
    const char *line = scratch_copy(everything ? original : undo_line.data);
    size_t point = everything ? 0 : undo_point;
    keep_for_undo(editor);
    line_set(editor, line);
    editor->point = point;
    return true;
}

// @x types the text of the alias _x.
static bool run_macro(const char *letter)
{
    struct text name = {0};
    text_format(&name, "_%s", letter);
    const char *keys = table_get(&aliases, text_string(&name));
    return !keys || push_keys(keys);
}

static bool run(struct editor *editor, const struct vi_command *command)
{
    int key = command->key;
    if (is_one_of(key, "aAiIRcdpPr~_\\*"))
        return change(editor, command);
    if (is_one_of(key, "kj-+G/?nN")) {
        size_t age = editor->age;
        bool found = is_one_of(key, "/?nN") ? vi_search(editor, key) : vi_recall(editor, command);
        if (editor->age != age)
            keep_for_undo(editor);
        return found;
    }
    size_t to;
    switch (key) {
    case 'y':
        return operate(editor, command);
    case '.':
        return repeat(editor, command->count);
    case 'u':
    case 'U':
        return take_back(editor, key == 'U');
    case '=':
        return vi_expand(editor, key);
    case '@':
        return run_macro(command->character);
    case '#':
        line_replace(editor, 0, 0, "#", 1);
        unread_key('\n');
        return true;
    case 'v':
        if (command->count && !vi_recall(editor, command))
            return false;
        unread_key(KEY_EXTERNAL_EDITOR);
        return true;
    default:
        if (!vi_motion(editor, command, &to))
            return false;
        editor->point = to;
        return true;
    }
}

static int key_while_commanding(struct editor *editor, int key)
{
    struct vi_command command;
    if (key == KEY_BACKSPACE || key == CONTROL('H'))
        key = 'h';
    if (is_one_of(key, "\n\r") || key == CONTROL('C') || key == CONTROL('L'))
        return key;
    if (key < ' ')
        return key == CONTROL('D') && editor->line->length == 0 ? key : KEY_UNKNOWN;
    if (read_command(key, &command) && !run(editor, &command))
        display_bell();
    return KEY_UNKNOWN;
}

static int key_while_inserting(struct editor *editor, int key)
{
    size_t from;
    if (key == CONTROL('V')) {
        key = read_byte();
        if (key >= ' ' && key != KEY_BACKSPACE)
            return key;
        line_insert(editor, (char[]){(char)key, '\0'});
        return KEY_UNKNOWN;
    }
    if (key == CONTROL('W') && vi_motion(editor, &(struct vi_command){.motion = 'b'}, &from)) {
        line_replace(editor, from, editor->point, "", 0);
        return KEY_UNKNOWN;
    }
    if (is_one_of(key, "\n\r"))
        record_insertion(editor);
    if (mode == REPLACING && key >= ' ' && key != KEY_BACKSPACE)
        overwrite(editor, "", 0);
    return key;
}

// Deals with one key or command. Returns a key for the ordinary editor, or KEY_UNKNOWN.
int vi_key(struct editor *editor)
{
    if (mode == COMMANDING && editor->point == editor->line->length) {
        editor->point = line_before(editor, editor->point);
        line_refresh(editor);
    }
    int key = read_vi_key();
    if (was_pasted(key)) {
        if (mode == COMMANDING)
            change(editor, &(struct vi_command){.key = 'a'});
        return key;
    }
    if (key == KEY_ESCAPE) {
        before_escape.mode = mode;
        before_escape.point = editor->point;
        if (mode != COMMANDING)
            end_insertion(editor);
        return KEY_UNKNOWN;
    }
    if (key >= KEY_UNKNOWN) {
        if (key != KEY_EXTERNAL_EDITOR && before_escape.mode != COMMANDING) {
            editor->point = before_escape.point;
            mode = before_escape.mode;
        }
        before_escape.mode = COMMANDING;
        return key;
    }
    before_escape.mode = COMMANDING;
    return mode == COMMANDING ? key_while_commanding(editor, key)
                              : key_while_inserting(editor, key);
}
