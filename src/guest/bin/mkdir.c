// mkdir and mkfifo: make directories and named pipes.

#include "utils.h"

static bool parents;
static bool verbose;
static const char *changes;

// The mode to create with. One given by -m must not be narrowed by the umask.
static mode_t read_options(const char *letters, const char *names, mode_t mode)
{
    for (int option; (option = next_option(letters, names));) {
        parents |= option == 'p';
        verbose |= option == 'v';
        changes = option == 'm' ? option_value : changes;
    }
    require_operands(1, ANY_NUMBER, "operand");
    if (changes && !change_mode(changes, &mode))
        die("invalid mode %s", quote(changes));
    return mode & ALL_MODE_BITS;
}

static bool make_directory(const char *path, mode_t mode, bool is_last)
{
    if (mkdir(path, mode) == 0) {
        if (verbose)
            print("mkdir: created directory %s\n", quote(path));
        if (!is_last || !changes || chmod(path, mode) == 0)
            return true;
    }
    int error = errno;
    if (parents && is_directory(path))
        return true;
    errno = error == EEXIST && !is_last ? ENOTDIR : error;
    return complain_errno("cannot create directory %s", quote(path));
}

static bool make_parents(char *path)
{
    for (char *end = path + strspn(path, "/"); *(end += strcspn(end, "/"));) {
        char *next = end + strspn(end, "/");
        if (!*next)
            break;
        *end = '\0';
        if (!make_directory(path, 0777, false))
            return false;
        *end = '/';
        end = next;
    }
    return true;
}

void mkdir_main(void)
{
    mode_t mode = read_options("m:pv", "mode=m parents=p verbose=v", S_IFDIR | 0777);
    for (char **path = operands; *path; path++) {
        if (!parents || make_parents(*path))
            make_directory(*path, mode, true);
    }
}

void mkfifo_main(void)
{
    mode_t mode = read_options("m:", "mode=m", 0666);
    for (char **path = operands; *path; path++) {
        if (mkfifo(*path, mode) < 0 || (changes && chmod(*path, mode) < 0))
            complain_errno("cannot create fifo %s", quote(*path));
    }
}
