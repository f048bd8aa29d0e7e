// Vi mode's commands that expand the word at the cursor as a pattern for paths: = lists the
// matches, \ puts in what they share, and * puts in all of them.
#include "shell.h"
#include "vi.h"

#include <sys/stat.h>

static struct list paths_for(const char *word)
{
    struct text pattern = {0};
    if (strncmp(word, "~/", 2) == 0)
        text_format(&pattern, "%s%s", get_variable_or("HOME", "~"), word + 1);
    else
        text_add(&pattern, word);
    if (!has_wildcard(word))
        text_put(&pattern, '*');
    struct list paths = {0};
    expand_pathnames(text_string(&pattern), &paths);
    for (size_t i = 0; i < paths.count; i++) {
        struct stat status;
        if (stat(paths.items[i], &status) == 0 && S_ISDIR(status.st_mode))
            paths.items[i] = join_path(paths.items[i], "");
    }
    list_sort(&paths, 0);
    return paths;
}

static const char *all_of(const struct list *paths)
{
    struct text words = {0};
    for (size_t i = 0; i < paths->count; i++) {
        text_add(&words, addition_for(&(struct list){paths->items + i, 1, 1}, 0, 0));
        if (words.data[words.length - 1] == '/')
            text_put(&words, ' ');
    }
    return text_string(&words);
}

bool vi_expand(struct editor *editor, int key)
{
    const char *line = editor->line->data;
    size_t from = editor->point;
    size_t to = from + strcspn(line + from, " \t");
    while (from > 0 && !is_blank(line[from - 1]))
        from--;
    const char *word = arena_copy(&scratch, line + from, to - from);
    struct list paths = paths_for(word);
    for (size_t i = 0; i < paths.count; i++) {
        if (!is_showable(paths.items[i]))
            return false;
    }
    if (paths.count == 0)
        return false;
    if (key == '=') {
        line_list(editor, &paths);
        return true;
    }
    // What several matches share may say less than the pattern did.
    if (key == '\\' && paths.count > 1 && has_wildcard(word))
        return false;
    const char *expanded = key == '*' ? all_of(&paths) : addition_for(&paths, 0, 0);
    line_replace(editor, from, to, expanded, strlen(expanded));
    return true;
}
