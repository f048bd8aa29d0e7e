// The canonical name of a file: absolute, and free of ".", ".." and symbolic links.

#include "call.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void drop_last_name(char *resolved)
{
    char *slash = strrchr(resolved, '/');
    if (slash)
        *slash = '\0';
}

// Extends `resolved`, in which the root is the empty string, by each name in `path`.
static int resolve(char *resolved, const char *path)
{
    if (*path == '/')
        *resolved = '\0';
    for (size_t length; *path; path += length + (path[length] == '/')) {
        length = strcspn(path, "/");
        if (length <= 2 && strspn(path, ".") == length) {
            if (length == 2)
                drop_last_name(resolved);
            continue;
        }
        if (strlen(resolved) + length + 2 > PATH_MAX)
            return fail_with(ENAMETOOLONG);
        strncat(strcat(resolved, "/"), path, length);

        char target[PATH_MAX];
        ssize_t target_length = readlink(resolved, target, sizeof target - 1);
        if (target_length >= 0) {
            target[target_length] = '\0';
            drop_last_name(resolved);
            if (resolve(resolved, target) < 0)
                return -1;
        }
    }
    return 0;
}

char *realpath(const char *path, char *result)
{
    // The kernel finds missing names and loops, so resolve() need not.
    struct stat status;
    char resolved[PATH_MAX] = "";
    if (stat(path, &status) < 0 || (*path != '/' && !getcwd(resolved, sizeof resolved)))
        return NULL;
    if (strcmp(resolved, "/") == 0)
        *resolved = '\0';
    if (resolve(resolved, path) < 0)
        return NULL;
    const char *name = *resolved ? resolved : "/";
    return result ? strcpy(result, name) : strdup(name);
}
