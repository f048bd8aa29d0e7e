// The line being edited, and the changes that keys are made of.
#include "editor.h"

enum { COLUMN_GAP = 2, MOST_CHOICES_LISTED = 200 };

void line_refresh(struct editor *editor)
{
    display_update(text_string(editor->line), editor->line->length, editor->changed_from,
                   editor->point);
    editor->changed_from = editor->line->length;
}

// The cursor moves over a character together with its accents.
size_t line_before(const struct editor *editor, size_t index)
{
    while (index > 0) {
        index = utf8_previous(editor->line->data, index);
        if (!utf8_is_combining(editor->line->data + index))
            break;
    }
    return index;
}

size_t line_after(const struct editor *editor, size_t index)
{
    for (int code; index < editor->line->length;) {
        index += utf8_decode(editor->line->data + index, &code);
        if (!utf8_is_combining(editor->line->data + index))
            break;
    }
    return index;
}

// Replaces a range with the bytes, and leaves the point after them.
void line_replace(struct editor *editor, size_t from, size_t to, const char *bytes, size_t count)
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

void line_insert(struct editor *editor, const char *string)
{
    line_replace(editor, editor->point, editor->point, string, strlen(string));
}

void line_set(struct editor *editor, const char *string)
{
    line_replace(editor, 0, editor->line->length, string, strlen(string));
}

void line_type(struct editor *editor, int key)
{
    if (key < ' ' || key >= KEY_UNKNOWN)
        return;
    char bytes[UTF8_LONGEST];
    size_t length = read_character(key, bytes);
    line_replace(editor, editor->point, editor->point, bytes, length);
}

void line_recall(struct editor *editor, size_t age)
{
    if (editor->age == 0)
        editor->draft = scratch_copy(editor->line->data);
    editor->age = age;
    line_set(editor, age ? history_line(age) : editor->draft);
}

// Moves the cursor past the line and writes something after it.
void line_leave(struct editor *editor, const char *text)
{
    size_t point = editor->point;
    editor->point = editor->line->length;
    line_refresh(editor);
    display_write(text);
    editor->point = point;
}

void line_start_again(struct editor *editor)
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

void line_list(struct editor *editor, const struct list *choices)
{
    line_leave(editor, in_columns(choices));
    line_start_again(editor);
}
