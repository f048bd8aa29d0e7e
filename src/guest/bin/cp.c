// cp: copies files and trees.

#include "utils.h"

#include <fcntl.h>

static bool recursive;
static bool force;
static bool keep_existing;
static bool preserve;
static bool verbose;
static enum { LINKS_UNLESS_RECURSIVE, FOLLOW_LINKS, COPY_LINKS } links;

static void copy(const char *from, const char *to);

static bool copy_bytes(int source, int target, const char *from, const char *to)
{
    ssize_t length;
    while ((length = read(source, chunk, sizeof chunk)) > 0) {
        if (!write_all(target, chunk, length))
            return complain_errno("error writing %s", quote(to));
    }
    return length == 0 || complain_errno("error reading %s", quote(from));
}

static bool copy_file(const char *from, const char *to, mode_t mode)
{
    int source = open(from, O_RDONLY);
    if (source < 0)
        return complain_errno("cannot open %s for reading", quote(from));
    int target = open(to, O_WRONLY | O_CREAT | O_TRUNC, mode & 0777);
    if (target < 0 && force && unlink(to) == 0)
        target = open(to, O_WRONLY | O_CREAT | O_EXCL, mode & 0777);
    if (target < 0 && errno == EISDIR)
        errno = ENOTDIR; // the name ends with a slash, and no such directory exists
    bool copied = target < 0 ? complain_errno("cannot create regular file %s", quote(to))
                             : copy_bytes(source, target, from, to);
    close(source);
    if (target >= 0)
        close(target);
    return copied;
}

static bool copy_link(const char *from, const char *to)
{
    char *target = read_link(from);
    bool copied = target && symlink(target, to) == 0;
    if (!copied)
        complain_errno("cannot create symbolic link %s", quote(to));
    free(target);
    return copied;
}

// Whether `path`, which need not exist yet, lies within a directory.
static bool lies_within(const char *path, const struct stat *directory)
{
    char *folder = parent_name(path);
    struct stat above;
    struct stat below = {0};
    bool found = false;
    while (!found && stat(folder, &above) == 0 && !same_file(&above, &below)) {
        found = same_file(&above, directory);
        below = above;
        char *parent = join_path(folder, "..");
        free(folder);
        folder = parent;
    }
    free(folder);
    return found;
}

static bool copy_directory(const char *from, const char *to, const struct stat *source, bool exists)
{
    char **names = list_directory(from, false);
    if (!names)
        return complain_errno("cannot access %s", quote(from));
    bool made = exists || mkdir(to, source->st_mode & ALL_MODE_BITS) == 0 ||
                complain_errno("cannot create directory %s", quote(to));
    for (char **name = names; made && *name; name++) {
        char *child = join_path(from, *name);
        char *copy_of_child = join_path(to, *name);
        copy(child, copy_of_child);
        free(child);
        free(copy_of_child);
    }
    free_names(names);
    return made;
}

static bool copy_by_type(const char *from, const char *to, const struct stat *source, bool exists)
{
    mode_t mode = source->st_mode;
    if (S_ISDIR(mode))
        return copy_directory(from, to, source, exists);
    if (S_ISREG(mode) || (!recursive && !S_ISLNK(mode)))
        return copy_file(from, to, mode);
    if (exists && unlink(to) < 0)
        return complain_errno("cannot remove %s", quote(to));
    if (S_ISLNK(mode))
        return copy_link(from, to);
    return mknod(to, mode, source->st_rdev) == 0 ||
           complain_errno("cannot create special file %s", quote(to));
}

static void copy(const char *from, const char *to)
{
    struct stat source;
    struct stat target;
    if ((links == FOLLOW_LINKS ? stat(from, &source) : lstat(from, &source)) < 0) {
        complain_errno("cannot stat %s", quote(from));
        return;
    }
    bool exists = (S_ISLNK(source.st_mode) ? lstat(to, &target) : stat(to, &target)) == 0;
    if (exists && keep_existing && !S_ISDIR(source.st_mode))
        return;
    if (exists && !may_replace(from, to, &source, &target))
        return;
    if (S_ISDIR(source.st_mode) && lies_within(to, &source)) {
        complain("cannot copy a directory, %s, into itself, %s", quote(from), quote(to));
        return;
    }
    if (verbose && !(exists && S_ISDIR(source.st_mode)))
        print("%s -> %s\n", quote(from), quote(to));
    if (!copy_by_type(from, to, &source, exists) || !preserve || S_ISLNK(source.st_mode))
        return;
    const struct timespec times[] = {source.st_atim, source.st_mtim};
    if (chmod(to, source.st_mode & ALL_MODE_BITS) < 0 || utimensat(AT_FDCWD, to, times, 0) < 0)
        complain_errno("preserving attributes of %s", quote(to));
}

static void copy_operand(const char *from, const char *to)
{
    struct stat status;
    bool found = (links == FOLLOW_LINKS ? stat(from, &status) : lstat(from, &status)) == 0;
    if (found && !recursive && S_ISDIR(status.st_mode))
        complain("-r not specified; omitting directory %s", quote(from));
    else
        copy(from, to);
}

void cp_main(void)
{
    const char *names = "archive=a force=f dereference=L no-clobber=n no-dereference=P "
                        "recursive=r verbose=v";
    for (int option; (option = next_option("afLnpPrRv", names));) {
        recursive |= strchr("arR", option) != NULL;
        preserve |= option == 'a' || option == 'p';
        force |= option == 'f';
        keep_existing |= option == 'n';
        verbose |= option == 'v';
        if (strchr("aLP", option))
            links = option == 'L' ? FOLLOW_LINKS : COPY_LINKS;
    }
    if (links == LINKS_UNLESS_RECURSIVE)
        links = recursive ? COPY_LINKS : FOLLOW_LINKS;
    for_each_transfer(copy_operand, true);
}
