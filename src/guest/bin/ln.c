// ln: makes hard and symbolic links.

#include "utils.h"

static bool symbolic;
static bool force;
static bool verbose;

static bool remove_old(const char *from, const char *to)
{
    struct stat source;
    struct stat target;
    if (lstat(to, &target) < 0)
        return true;
    if (S_ISDIR(target.st_mode))
        return complain("%s: cannot overwrite directory", quote_if_needed(to));
    if (lstat(from, &source) == 0 && same_file(&source, &target) && target.st_nlink == 1)
        return complain("%s and %s are the same file", quote(from), quote(to));
    return unlink(to) == 0 || complain_errno("cannot remove %s", quote(to));
}

static void make_link(const char *from, const char *to)
{
    struct stat source;
    if (!symbolic && lstat(from, &source) < 0) {
        complain_errno("failed to access %s", quote(from));
    } else if (!symbolic && S_ISDIR(source.st_mode)) {
        complain("%s: hard link not allowed for directory", quote_if_needed(from));
    } else if (force && !remove_old(from, to)) {
        return;
    } else if ((symbolic ? symlink(from, to) : link(from, to)) == 0) {
        if (verbose)
            print("%s %s %s\n", quote(to), symbolic ? "->" : "=>", quote(from));
    } else if (symbolic || errno == EEXIST) {
        complain_errno("failed to create %s link %s", symbolic ? "symbolic" : "hard", quote(to));
    } else {
        complain_errno("failed to create hard link %s => %s", quote(to), quote(from));
    }
}

void ln_main(void)
{
    bool follow_target = true;
    for (int option;
         (option = next_option("fnsv", "force=f no-dereference=n symbolic=s verbose=v"));) {
        symbolic |= option == 's';
        force |= option == 'f';
        verbose |= option == 'v';
        follow_target &= option != 'n';
    }
    if (operand_count == 1)
        make_link(operands[0], join_path(".", last_name(operands[0])));
    else
        for_each_transfer(make_link, follow_target);
}
