// Where each of vi mode's motions leads, and what it covers after c, d or y.
#include "vi.h"

enum kind { BLANK, WORD, PUNCTUATION };

enum { FIRST_NON_ASCII = 0x80 };

// The last f, F, t or T, for ; and ,
static struct vi_command last_find;

// For W, E and B, a word is anything between blanks.
static enum kind kind_at(const struct editor *editor, size_t index, int key)
{
    unsigned char c = (unsigned char)editor->line->data[index];
    if (c == '\0' || is_blank(c))
        return BLANK;
    return is_one_of(key, "WEB") || is_name_char(c) || c >= FIRST_NON_ASCII ? WORD : PUNCTUATION;
}

static size_t skip(const struct editor *editor, size_t index, enum kind kind, int key)
{
    while (index < editor->line->length && kind_at(editor, index, key) == kind)
        index++;
    return index;
}

static size_t skip_back(const struct editor *editor, size_t index, enum kind kind, int key)
{
    while (index > 0 && kind_at(editor, index - 1, key) == kind)
        index--;
    return index;
}

// The place just after the word that is at the index, or else after the next one.
static size_t past_word(const struct editor *editor, size_t index, int key)
{
    index = skip(editor, index, BLANK, key);
    return skip(editor, index, kind_at(editor, index, key), key);
}

static size_t step(const struct editor *editor, size_t index, int key)
{
    switch (key) {
    case 'h':
        return line_before(editor, index);
    case 'w':
    case 'W':
        return skip(editor, skip(editor, index, kind_at(editor, index, key), key), BLANK, key);
    case 'e':
    case 'E':
        return line_before(editor, past_word(editor, line_after(editor, index), key));
    case 'b':
    case 'B':
        index = skip_back(editor, index, BLANK, key);
        return index ? skip_back(editor, index, kind_at(editor, index - 1, key), key) : 0;
    default:
        return line_after(editor, index);
    }
}

// The direction and kind of the search that a key stands for.
static int find_key(int key)
{
    static const char keys[] = "fFtT";
    static const char reversed[] = "FfTt";
    if (key == ',' && last_find.motion)
        return reversed[strchr(keys, last_find.motion) - keys];
    return is_one_of(key, ";,") ? last_find.motion : key;
}

static bool find(const struct editor *editor, const struct vi_command *command, size_t *to)
{
    if (!is_one_of(command->motion, ";,"))
        last_find = *command;
    int key = find_key(command->motion);
    bool forward = is_one_of(key, "ft");
    const char *wanted = last_find.character;
    size_t index = editor->point;
    for (size_t left = times(command); left > 0;) {
        if (!key || index == (forward ? editor->line->length : 0))
            return false;
        index = forward ? line_after(editor, index) : line_before(editor, index);
        left -= strncmp(editor->line->data + index, wanted, strlen(wanted)) == 0;
    }
    *to = key == 't' ? line_before(editor, index) : key == 'T' ? line_after(editor, index) : index;
    return true;
}

// The result may be the end of the line, where only an insertion can leave the cursor.
bool vi_motion(const struct editor *editor, const struct vi_command *command, size_t *to)
{
    int key = command->motion;
    if (is_one_of(key, "fFtT;,"))
        return find(editor, command, to);
    if (is_one_of(key, "hl wWeEbB")) {
        *to = editor->point;
        for (size_t left = times(command); left > 0; left--)
            *to = step(editor, *to, key);
        return *to != editor->point || is_one_of(key, "eE");
    }
    *to = key == '$' ? editor->line->length : key == '^' ? skip(editor, 0, BLANK, key) : 0;
    for (size_t column = 1; key == '|' && column < times(command); column++)
        *to = line_after(editor, *to);
    return is_one_of(key, "0^$|");
}

bool vi_range(const struct editor *editor, const struct vi_command *command, size_t *from,
              size_t *to)
{
    int key = command->motion;
    *from = *to = editor->point;
    if (key == command->key) {
        *from = 0;
        *to = editor->line->length;
    } else if (command->key == 'c' && is_one_of(key, "wW") && kind_at(editor, *to, key) != BLANK) {
        // Changing a word leaves the blanks after it.
        for (size_t left = times(command); left > 0; left--)
            *to = past_word(editor, *to, key);
    } else if (!vi_motion(editor, command, to)) {
        return command->key == 'c' && editor->line->length == 0;
    } else if (*to < *from) {
        *from = *to;
        *to = editor->point;
    } else if (is_one_of(find_key(key), "eEft")) {
        *to = line_after(editor, *to);
    }
    return true;
}
