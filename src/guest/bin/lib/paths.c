// Taking paths apart, and listing directories. Returned strings are the caller's to free.

#include "../utils.h"

#include <dirent.h>
#include <limits.h>

char *join_path(const char *folder, const char *name)
{
    struct text path = {0};
    text_add_string(&path, folder);
    if (path.length > 0 && folder[path.length - 1] != '/')
        text_add_byte(&path, '/');
    text_add_string(&path, name);
    return path.bytes;
}

// Backs over slashes, but never over the one that is the root.
static size_t skip_slashes(const char *path, size_t end)
{
    while (end > 1 && path[end - 1] == '/')
        end--;
    return end;
}

static size_t skip_name(const char *path, size_t end)
{
    while (end > 0 && path[end - 1] != '/')
        end--;
    return end;
}

char *last_name(const char *path)
{
    size_t end = skip_slashes(path, strlen(path));
    size_t start = end == 1 ? 0 : skip_name(path, end);
    return copy_string(path + start, end - start);
}

char *parent_name(const char *path)
{
    size_t end = skip_slashes(path, skip_name(path, skip_slashes(path, strlen(path))));
    return end == 0 ? copy_string(".", 1) : copy_string(path, end);
}

char *read_link(const char *path)
{
    char target[PATH_MAX];
    ssize_t length = readlink(path, target, sizeof target);
    return length < 0 ? NULL : copy_string(target, length);
}

bool is_directory(const char *path)
{
    struct stat status;
    if (stat(path, &status) < 0)
        return false;
    errno = ENOTDIR;
    return S_ISDIR(status.st_mode);
}

bool is_dots(const char *name)
{
    return strcmp(name, ".") == 0 || strcmp(name, "..") == 0;
}

bool same_file(const struct stat *one, const struct stat *other)
{
    return one->st_dev == other->st_dev && one->st_ino == other->st_ino;
}

static int by_name(const void *one, const void *other)
{
    return strcmp(*(char *const *)one, *(char *const *)other);
}

// The sorted names in a directory, ending with NULL; or NULL, with errno set. The directory is
// closed again, so a walk needs one descriptor however deep it goes.
char **list_directory(const char *path, bool with_dots)
{
    DIR *directory = opendir(path);
    if (!directory)
        return NULL;
    char **names = NULL;
    size_t count = 0;
    const struct dirent *entry;
    for (errno = 0; (entry = readdir(directory)); errno = 0) {
        if (with_dots || !is_dots(entry->d_name))
            *APPEND(names, count) = copy_string(entry->d_name, strlen(entry->d_name));
    }
    int error = errno;
    closedir(directory);
    *APPEND(names, count) = NULL;
    if (error) {
        free_names(names);
        errno = error;
        return NULL;
    }
    qsort(names, count - 1, sizeof *names, by_name);
    return names;
}

void free_names(char **names)
{
    for (char **name = names; *name; name++)
        free(*name);
    free(names);
}

bool for_each_child(const char *path, void (*use)(const char *child))
{
    char **names = list_directory(path, false);
    if (!names)
        return false;
    for (char **name = names; *name; name++) {
        char *child = join_path(path, *name);
        use(child);
        free(child);
    }
    free_names(names);
    return true;
}

// The operands of cp, mv and ln: FROM TO, or FROM... DIRECTORY.
void for_each_transfer(void (*transfer)(const char *from, const char *to), bool follow_target)
{
    require_operands(2, ANY_NUMBER, operand_count ? "destination file operand" : "file operand");
    const char *target = operands[operand_count - 1];
    struct stat status;
    bool is_link = !follow_target && lstat(target, &status) == 0 && S_ISLNK(status.st_mode);
    errno = ENOTDIR;
    if (is_link || !is_directory(target)) {
        if (operand_count > 2)
            die_errno("target %s", quote(target));
        transfer(operands[0], target);
        return;
    }
    for (int i = 0; i < operand_count - 1; i++) {
        char *name = last_name(operands[i]);
        char *to = join_path(target, strcmp(name, "..") == 0 || *name == '/' ? "." : name);
        transfer(operands[i], to);
        free(to);
        free(name);
    }
}

// Whether cp or mv may put one file in the place of another. If not, says why.
bool may_replace(const char *from, const char *to, const struct stat *source,
                 const struct stat *target)
{
    struct stat behind_link;
    if (same_file(source, target) ||
        (stat(from, &behind_link) == 0 && same_file(&behind_link, target)))
        return complain("%s and %s are the same file", quote(from), quote(to));
    if (S_ISDIR(source->st_mode) == S_ISDIR(target->st_mode))
        return true;
    if (S_ISDIR(target->st_mode))
        return complain("cannot overwrite directory %s with non-directory", quote(to));
    return complain("cannot overwrite non-directory %s with directory %s", quote(to), quote(from));
}
