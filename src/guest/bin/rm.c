// rm and rmdir: remove files and directories.

#include "utils.h"

static bool recursive;
static bool force;
static bool empty_directories;
static bool verbose;
static unsigned failures;

static void fail_to_remove(const char *path)
{
    if (force && (errno == ENOENT || errno == ENOTDIR))
        return;
    complain_errno("cannot remove %s", quote(path));
    failures++;
}

static void remove_path(const char *path)
{
    struct stat status;
    if (lstat(path, &status) < 0) {
        fail_to_remove(path);
        return;
    }
    bool is_folder = S_ISDIR(status.st_mode);
    unsigned failures_before = failures;
    if (is_folder && recursive && !for_each_child(path, remove_path))
        fail_to_remove(path);
    // What is left inside has been reported, so there is no more to say about its parents.
    if (failures != failures_before)
        return;
    errno = EISDIR;
    if (is_folder ? !(recursive || empty_directories) || rmdir(path) < 0 : unlink(path) < 0)
        fail_to_remove(path);
    else if (verbose)
        print("removed %s%s\n", is_folder ? "directory " : "", quote(path));
}

static bool is_root(const char *path)
{
    struct stat status;
    struct stat root;
    return lstat(path, &status) == 0 && stat("/", &root) == 0 && same_file(&status, &root);
}

void rm_main(void)
{
    for (int option; (option = next_option("dfrRv", "dir=d force=f recursive=r verbose=v"));) {
        recursive |= option == 'r' || option == 'R';
        force |= option == 'f';
        empty_directories |= option == 'd';
        verbose |= option == 'v';
    }
    require_operands(force ? 0 : 1, ANY_NUMBER, "operand");
    for (char **path = operands; *path; path++) {
        if (recursive && is_dots(last_name(*path)))
            complain("refusing to remove '.' or '..' directory: skipping %s", quote(*path));
        else if (recursive && is_root(*path))
            complain("it is dangerous to operate recursively on %s", quote(*path));
        else
            remove_path(*path);
    }
}

void rmdir_main(void)
{
    bool parents = false;
    while (next_option("p", "parents=p"))
        parents = true;
    require_operands(1, ANY_NUMBER, "operand");
    while (operand_count > 0) {
        const char *path = take_operand();
        bool removed = rmdir(path) == 0 || complain_errno("failed to remove %s", quote(path));
        while (removed && parents && strcmp(path = parent_name(path), ".") != 0)
            removed =
                rmdir(path) == 0 || complain_errno("failed to remove directory %s", quote(path));
    }
}
