// Tab completion: of a command where one may start, and of a path anywhere else.
#include "builtins.h"
#include "editor.h"

#include <sys/stat.h>

#define NEEDS_QUOTING " \t\"#$&'()*;<>?[\\]`|~"

// The word that ends at the cursor.
struct partial {
    struct text text; // without its quotes
    char quote;       // that is still open
    bool is_command;
};

static bool is_followed_by_command(const char *word)
{
    enum token_kind kind = word_kind(word);
    if (kind == TOKEN_WORD)
        return name_length(word) > 0 && word[name_length(word)] == '=';
    return kind != TOKEN_FOR && kind != TOKEN_CASE && kind != TOKEN_IN;
}

static struct partial find_partial(const char *line, size_t point)
{
    struct partial word = {.is_command = true};
    for (size_t i = 0; i < point; i++) {
        char c = line[i];
        if (c == '\\' && word.quote != '\'' && i + 1 < point) {
            text_put(&word.text, line[++i]);
        } else if (word.quote ? c == word.quote : is_one_of(c, "'\"")) {
            word.quote = word.quote ? 0 : c;
        } else if (word.quote || !is_one_of(c, " \t;&|()<>`")) {
            text_put(&word.text, c);
        } else {
            if (!is_blank(c))
                word.is_command = !is_one_of(c, "<>)");
            else if (word.text.length > 0)
                word.is_command &= is_followed_by_command(text_string(&word.text));
            word.text.length = 0;
        }
    }
    return word;
}

static bool starts_with(const char *name, const char *prefix)
{
    return strncmp(name, prefix, strlen(prefix)) == 0;
}

static void add_matching(struct list *choices, struct list names, const char *prefix)
{
    for (size_t i = 0; i < names.count; i++) {
        if (starts_with(names.items[i], prefix))
            list_add(choices, names.items[i]);
    }
}

// A name with a control character in it could drive the terminal, and could not be edited.
bool is_showable(const char *name)
{
    while ((unsigned char)*name >= ' ')
        name++;
    return !*name;
}

static void add_files(struct list *choices, const char *folder, const char *prefix, bool folders,
                      bool only_programs)
{
    struct list names = folder_names(folder);
    for (size_t i = 0; i < names.count; i++) {
        char *name = names.items[i];
        if (!starts_with(name, prefix) || (*name == '.' && !*prefix) || !is_showable(name))
            continue;
        const char *path = join_path(folder, name);
        struct stat status;
        if (folders && stat(path, &status) == 0 && S_ISDIR(status.st_mode))
            list_add(choices, join_path(name, ""));
        else if (!only_programs || is_program(path))
            list_add(choices, name);
    }
}

static void add_commands(struct list *choices, const char *prefix)
{
    for (size_t i = 0; i < builtin_count; i++) {
        if (starts_with(builtins[i].name, prefix))
            list_add(choices, scratch_copy(builtins[i].name));
    }
    add_matching(choices, table_names(&functions), prefix);
    add_matching(choices, table_names(&aliases), prefix);
    const char *path = get_variable_or("PATH", DEFAULT_PATH);
    for (const char *folder; (folder = next_folder(&path));)
        add_files(choices, folder, prefix, false, true);
}

static void sort_without_repeats(struct list *choices)
{
    list_sort(choices, 0);
    size_t kept = 0;
    for (size_t i = 0; i < choices->count; i++) {
        if (kept == 0 || !equal(choices->items[i], choices->items[kept - 1]))
            choices->items[kept++] = choices->items[i];
    }
    choices->count = kept;
}

static void add_quoted(struct text *text, char c, char quote)
{
    if (quote == '\'' && c == quote) {
        text_add(text, "'\\''");
        return;
    }
    if (quote != '\'' && is_one_of(c, quote ? "\"$\\`" : NEEDS_QUOTING))
        text_put(text, '\\');
    text_put(text, c);
}

// What all the choices have in common beyond the typed prefix. A single choice ends the word,
// unless it is a folder.
char *addition_for(const struct list *choices, size_t typed, char quote)
{
    struct text addition = {0};
    if (choices->count == 0)
        return text_string(&addition);
    const char *first = choices->items[0];
    const char *last = choices->items[choices->count - 1];
    size_t shared = typed;
    while (first[shared] && first[shared] == last[shared])
        shared++;
    while (shared > typed && utf8_is_continuation(first[shared]))
        shared--;
    for (size_t i = typed; i < shared; i++)
        add_quoted(&addition, first[i], quote);
    if (choices->count == 1 && first[shared - 1] != '/') {
        if (quote)
            text_put(&addition, quote);
        text_put(&addition, ' ');
    }
    return text_string(&addition);
}

struct completion complete(const char *line, size_t point)
{
    struct partial word = find_partial(line, point);
    const char *typed = text_string(&word.text);
    const char *slash = strrchr(typed, '/');
    const char *prefix = slash ? slash + 1 : typed;
    struct completion completion = {0};
    if (word.is_command && !slash) {
        add_commands(&completion.choices, prefix);
    } else {
        const char *folder = arena_copy(&scratch, typed, (size_t)(prefix - typed));
        if (starts_with(folder, "~/"))
            folder = join_path(get_variable_or("HOME", "~"), folder + strlen("~/"));
        add_files(&completion.choices, folder, prefix, true, word.is_command);
    }
    sort_without_repeats(&completion.choices);
    completion.addition = addition_for(&completion.choices, strlen(prefix), word.quote);
    return completion;
}
