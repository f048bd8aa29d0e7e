// mv: renames files. There is one file system, so nothing is ever copied.

#include "utils.h"

static bool keep_existing;
static bool verbose;

static void move(const char *from, const char *to)
{
    struct stat source;
    if (lstat(from, &source) < 0) {
        complain_errno("cannot stat %s", quote(from));
        return;
    }
    struct stat target;
    if (lstat(to, &target) == 0 && (keep_existing || !may_replace(from, to, &source, &target)))
        return;
    if (rename(from, to) == 0) {
        if (verbose)
            print("renamed %s -> %s\n", quote(from), quote(to));
    } else if (errno == EINVAL) {
        complain("cannot move %s to a subdirectory of itself, %s", quote(from), quote(to));
    } else {
        complain_errno("cannot move %s to %s", quote(from), quote(to));
    }
}

void mv_main(void)
{
    for (int option; (option = next_option("fnv", "force=f no-clobber=n verbose=v"));) {
        if (option == 'v')
            verbose = true;
        else
            keep_existing = option == 'n';
    }
    for_each_transfer(move, true);
}
