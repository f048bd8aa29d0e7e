// The expansions that look at the file system: pathname patterns, and ~user.
#include "shell.h"

#include <dirent.h>
#include <pwd.h>
#include <sys/stat.h>

static void close_folder(void *folder)
{
    closedir(folder);
}

// The names in a folder, without . and .., in no particular order. An empty path is the current
// one.
struct list folder_names(const char *path)
{
    struct list names = {0};
    DIR *folder = opendir(*path ? path : ".");
    if (!folder)
        return names;
    struct cleanup cleanup;
    defer(&cleanup, close_folder, folder);
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (!equal(entry->d_name, ".") && !equal(entry->d_name, ".."))
            list_add(&names, scratch_copy(entry->d_name));
    }
    undo(&cleanup);
    return names;
}

static void add_unescaped(struct text *path, const char *pattern)
{
    for (; *pattern; pattern++) {
        pattern += *pattern == '\\' && pattern[1];
        text_put(path, *pattern);
    }
}

// Adds every path that continues this one and matches the rest of the pattern.
static void walk(struct text *path, const char *pattern, struct list *paths)
{
    check_stack();
    check_interrupt();
    for (; *pattern == '/'; pattern++)
        text_put(path, '/');
    if (!*pattern) {
        struct stat status;
        if (lstat(text_string(path), &status) == 0)
            list_add(paths, scratch_copy(path->data));
        return;
    }
    size_t length = strcspn(pattern, "/");
    const char *component = arena_copy(&scratch, pattern, length);
    const char *rest = pattern + length;
    if (!has_wildcard(component)) {
        add_unescaped(path, component);
        walk(path, rest, paths);
        return;
    }
    bool wants_hidden = component[*component == '\\'] == '.';
    size_t folder_length = path->length;
    struct list names = folder_names(text_string(path));
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i];
        if ((*name == '.' && !wants_hidden) || !matches(component, name))
            continue;
        path->length = folder_length;
        text_add(path, name);
        if (*rest)
            walk(path, rest, paths);
        else
            list_add(paths, scratch_copy(text_string(path)));
    }
}

// Adds the matching paths in sorted order, and returns whether there were any.
bool expand_pathnames(const char *pattern, struct list *paths)
{
    if (!has_wildcard(pattern))
        return false;
    size_t first = paths->count;
    struct text path = {0};
    walk(&path, pattern, paths);
    list_sort(paths, first);
    return paths->count > first;
}

// The home folder of the named user, or HOME for an empty name. NULL if there is none.
const char *home_of(const char *user)
{
    if (!*user)
        return get_variable("HOME");
    const struct passwd *entry = getpwnam(user);
    return entry ? entry->pw_dir : NULL;
}
