// Vi mode's commands that reach into the history.
#include "shell.h"
#include "vi.h"

static struct text last_pattern = {.on_heap = true};
static bool last_went_back;

static void show(struct editor *editor, size_t age)
{
    line_recall(editor, age);
    editor->point = 0;
}

// k and - go back, j and + go forward, and G and v go to a numbered line.
bool vi_recall(struct editor *editor, const struct vi_command *command)
{
    long age = (long)editor->age;
    if (is_one_of(command->key, "k-"))
        age += (long)times(command);
    else if (is_one_of(command->key, "j+"))
        age -= (long)times(command);
    else if (command->count > history_newest())
        return false;
    else
        age = (long)(command->count ? history_newest() + 1 - command->count : history_count());
    if (age < 0 || age > (long)history_count())
        return false;
    show(editor, (size_t)age);
    return true;
}

// The pattern is typed in place of the line, which then comes back. NULL if it is abandoned.
static const char *read_pattern(struct editor *editor, int prefix)
{
    const char *line = scratch_copy(editor->line->data);
    size_t point = editor->point;
    line_set(editor, (char[]){(char)prefix, '\0'});
    int key = 0;
    while (editor->line->length > 0 && !is_one_of(key, "\n\r\033")) {
        line_refresh(editor);
        key = read_vi_key();
        if (key == CONTROL('C') || key == KEY_END_OF_INPUT) {
            unread_key(key);
            break;
        }
        if (key == KEY_BACKSPACE || key == CONTROL('H'))
            line_replace(editor, line_before(editor, editor->point), editor->point, "", 0);
        else
            line_type(editor, key);
    }
    const char *pattern = is_one_of(key, "\n\r") ? scratch_copy(editor->line->data + 1) : NULL;
    line_set(editor, line);
    editor->point = point;
    return pattern;
}

// / looks back and ? forward, for a shell pattern that ^ ties to the start. n and N look again.
bool vi_search(struct editor *editor, int key)
{
    if (is_one_of(key, "/?")) {
        const char *typed = read_pattern(editor, key);
        if (!typed)
            return true;
        last_went_back = key == '/';
        if (*typed) {
            last_pattern.length = 0;
            text_format(&last_pattern, "%s%s*", *typed == '^' ? "" : "*", typed + (*typed == '^'));
        }
    }
    bool back = last_went_back != (key == 'N');
    for (size_t age = editor->age; last_pattern.length > 0;) {
        if (back ? age >= history_count() : age <= 1)
            break;
        age = back ? age + 1 : age - 1;
        if (matches(text_string(&last_pattern), history_line(age))) {
            show(editor, age);
            return true;
        }
    }
    return false;
}

// A word of the previous line, counted from 1, or its last word for 0. NULL if there is none.
const char *vi_last_word(size_t number)
{
    const char *word = NULL;
    const char *rest = history_count() > 0 ? history_line(1) : "";
    for (size_t seen = 1; *(rest += strspn(rest, " \t")); seen++) {
        size_t length = strcspn(rest, " \t");
        if (number == 0 || seen == number)
            word = arena_copy(&scratch, rest, length);
        rest += length;
    }
    return word;
}
