// cd and pwd. The shell remembers the path by which it reached the current folder, symbolic links
// and all, in canonical form: absolute, with no ".", ".." or doubled slashes.
#include "builtins.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

enum { FIRST_PATH_SIZE = 128 };

static char *logical_path; // NULL if it is not known

static bool is_folder(const char *path)
{
    struct stat status;
    if (stat(path, &status) < 0)
        return false;
    errno = ENOTDIR;
    return S_ISDIR(status.st_mode);
}

static char *physical_path(void)
{
    for (size_t size = FIRST_PATH_SIZE;; size *= 2) {
        char *path = getcwd(arena_alloc(&scratch, size), size);
        if (path || errno != ERANGE)
            return path;
    }
}

// Takes an absolute path. Returns NULL, with errno set, if a ".." follows what is not a folder.
static char *canonical(const char *path)
{
    struct text result = {0};
    while (*(path += strspn(path, "/"))) {
        const char *component = arena_copy(&scratch, path, strcspn(path, "/"));
        path += strlen(component);
        if (equal(component, "..") && result.length > 0) {
            // The current folder may have been removed, and "cd .." must still lead out of it.
            bool is_current = logical_path && equal(text_string(&result), logical_path);
            if (!is_current && !is_folder(text_string(&result)))
                return NULL;
            result.length = (size_t)(strrchr(result.data, '/') - result.data);
        } else if (!equal(component, "..") && !equal(component, ".")) {
            text_put(&result, '/');
            text_add(&result, component);
        }
    }
    return result.length ? text_string(&result) : scratch_copy("/");
}

static void remember(const char *path)
{
    free(logical_path);
    logical_path = NULL;
    if (path) {
        logical_path = heap_copy(path);
        set_variable("PWD", path, EXPORTED);
    }
}

// An inherited PWD is believed only if it really names the current folder.
void init_directory(void)
{
    const char *claimed = get_variable_or("PWD", "");
    const char *path = *claimed == '/' ? canonical(claimed) : NULL;
    struct stat there;
    struct stat here;
    bool believed = path && stat(path, &there) == 0 && stat(".", &here) == 0 &&
                    there.st_dev == here.st_dev && there.st_ino == here.st_ino;
    remember(believed ? path : physical_path());
}

// Sets "announce" if CDPATH led somewhere that the user did not spell out.
static const char *search_cdpath(const char *name, bool *announce)
{
    size_t dots = strspn(name, ".");
    if (dots <= 2 && (name[dots] == '/' || !name[dots]))
        return name;
    const char *folders = get_variable("CDPATH");
    for (const char *folder; (folder = next_folder(&folders));) {
        const char *candidate = join_path(folder, name);
        if (is_folder(candidate)) {
            *announce |= *folder != '\0';
            return candidate;
        }
    }
    return name;
}

int builtin_cd(char **arguments)
{
    struct flags flags = parse_flags(arguments, "LP");
    const char *name = *flags.operands;
    bool announce = name && equal(name, "-");
    if (!name || announce)
        name = get_variable_or(announce ? "OLDPWD" : "HOME", "");
    const char *path = *name ? search_cdpath(name, &announce) : ".";
    bool physical = flags.last == 'P' || (!logical_path && *path != '/');
    if (!physical)
        path = canonical(*path == '/' ? path : join_path(logical_path, path));
    if (!path || chdir(path) < 0)
        fail("%s: %s", name, strerror(errno));
    if (logical_path)
        set_variable("OLDPWD", logical_path, EXPORTED);
    remember(physical ? physical_path() : path);
    if (announce && logical_path)
        print("%s\n", logical_path);
    return 0;
}

int builtin_pwd(char **arguments)
{
    bool physical = parse_flags(arguments, "LP").last == 'P' || !logical_path;
    const char *path = physical ? physical_path() : logical_path;
    if (!path)
        fail("%s", strerror(errno));
    print("%s\n", path);
    return 0;
}
