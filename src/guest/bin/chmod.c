// chmod: changes permissions.

#include "utils.h"

static const char *changes;
static bool recursive;

static void change(const char *path);

static void change_unless_link(const char *path)
{
    struct stat status;
    if (lstat(path, &status) < 0 || !S_ISLNK(status.st_mode))
        change(path);
}

static void change(const char *path)
{
    struct stat status;
    if (stat(path, &status) < 0) {
        complain_errno("cannot access %s", quote(path));
        return;
    }
    mode_t mode = status.st_mode;
    change_mode(changes, &mode);
    if (chmod(path, mode & ALL_MODE_BITS) < 0)
        complain_errno("changing permissions of %s", quote(path));
    if (recursive && S_ISDIR(mode) && !for_each_child(path, change_unless_link))
        complain_errno("cannot read directory %s", quote(path));
}

// A mode such as -x would be taken for an option, so it is picked out first.
static void take_dashed_mode(void)
{
    for (int i = 0; i < operand_count && strcmp(operands[i], "--") != 0; i++) {
        if (operands[i][0] == '-' && operands[i][1] && strchr("rwxXstugo", operands[i][1])) {
            changes = operands[i];
            memmove(operands + i, operands + i + 1, (operand_count-- - i) * sizeof *operands);
            return;
        }
    }
}

void chmod_main(void)
{
    take_dashed_mode();
    while (next_option("R", "recursive=R"))
        recursive = true;
    require_operands(changes ? 1 : 2, ANY_NUMBER, "operand");
    if (!changes)
        changes = take_operand();
    mode_t trial = 0;
    if (!change_mode(changes, &trial))
        die_usage("invalid mode: %s", quote(changes));
    while (operand_count > 0)
        change(take_operand());
}
