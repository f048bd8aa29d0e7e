// What a command's name means: a special built-in, a function, another built-in, or a program on
// PATH, in that order.
#include "builtins.h"

#include <sys/stat.h>
#include <unistd.h>

struct table remembered_paths;

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

bool is_program(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
           status.st_mode & (S_IXUSR | S_IXGRP | S_IXOTH);
}

// Returns the first acceptable file of that name in a list of folders, or NULL.
// A NULL list means PATH, and a NULL test accepts any file.
const char *search_path(const char *name, const char *path, bool (*accepts)(const char *))
{
    if (strchr(name, '/'))
        return name;
    if (!path)
        path = get_variable_or("PATH", DEFAULT_PATH);
    for (const char *folder; (folder = next_folder(&path));) {
        const char *candidate = join_path(folder, name);
        if (accepts ? accepts(candidate) : is_file(candidate))
            return candidate;
    }
    return NULL;
}

const char *find_program(const char *name, const char *path)
{
    if (path || strchr(name, '/'))
        return search_path(name, path, is_program);
    const char *found = table_get(&remembered_paths, name);
    if (found && is_program(found))
        return scratch_copy(found);
    free(table_remove(&remembered_paths, name));
    found = search_path(name, NULL, is_program);
    if (found && *found == '/')
        table_put(&remembered_paths, name, heap_copy(found));
    return found;
}

struct command find_command(const char *name, bool with_functions, const char *path)
{
    const struct builtin *builtin = find_builtin(name);
    const struct function *function = with_functions ? table_get(&functions, name) : NULL;
    if (builtin && (builtin->flags & SPECIAL || !function))
        return (struct command){.builtin = builtin};
    if (function)
        return (struct command){.function = function};
    // A file that is there but cannot be run is worth trying, to get the reason.
    const char *found = find_program(name, path);
    return (struct command){.path = found ? found : search_path(name, path, NULL)};
}
