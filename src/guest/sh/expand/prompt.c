// PS1, PS2 and PS4. A prompt is expanded as a here-document is, and its own text may also hold
// backslash escapes. What those and the expansions produce is never read again as syntax.
#include "shell.h"

struct prompt {
    const char *template;
    const char *expanded;
};

static void add_directory(struct text *text, bool whole)
{
    const char *directory = get_variable_or("PWD", "");
    const char *home = get_variable_or("HOME", "");
    size_t length = strlen(home);
    if (length > 1 && strncmp(directory, home, length) == 0 &&
        (!directory[length] || (whole && directory[length] == '/'))) {
        text_put(text, '~');
        directory += length;
    }
    const char *slash = strrchr(directory, '/');
    text_add(text, !whole && slash && slash[1] ? slash + 1 : directory);
}

static char *decode_escapes(const char *next)
{
    struct text text = {0};
    while (*next) {
        if (*next != '\\') {
            text_put(&text, *next++);
        } else if (is_one_of(next[1], "wW")) {
            add_directory(&text, next[1] == 'w');
            next += 2;
        } else if (is_one_of(next[1], "[]")) {
            next += 2; // bash needs these around colours; the editor measures them by itself
        } else {
            next = decode_escape(&text, next + 1, ESCAPE_FORMAT);
        }
    }
    return text_string(&text);
}

static void expand_template(void *argument)
{
    struct prompt *prompt = argument;
    struct tree *tree = new_tree();
    struct cleanup cleanup;
    defer(&cleanup, release_tree, tree);
    struct part *parts = parse_document(tree, prompt->template, location.line);
    for (struct part *part = parts; part; part = part->next) {
        if (part->kind == PART_TEXT)
            part->text = decode_escapes(part->text);
    }
    prompt->expanded = expand_string(parts);
    undo(&cleanup);
}

// A prompt that cannot be expanded is shown as it stands, so that the user can still mend it.
const char *expand_prompt(const char *name)
{
    const char *template = scratch_copy(get_variable_or(name, ""));
    if (!strpbrk(template, "$`\\") || equal(template, "$ "))
        return template;
    int saved_status = last_status;
    int saved_substitution = substitution_status;
    bool traced = options[OPTION_XTRACE];
    options[OPTION_XTRACE] = false;
    struct prompt prompt = {template, template};
    protect(expand_template, &prompt);
    options[OPTION_XTRACE] = traced;
    substitution_status = saved_substitution;
    last_status = saved_status;
    return prompt.expanded;
}
