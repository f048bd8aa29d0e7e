// One binary for all the utilities. The name that it is run by picks one, as in BusyBox.
//
// To add one: write NAME.c, name it below, link it in rootfs.txt and describe it in
// rootfs/usr/share/man. A test fails until all four agree.

#include "utils.h"

// Each name, and the status with which GNU's version reports trouble.
#define UTILITIES(X)                                                                               \
    X(basename, 1)                                                                                 \
    X(cat, 1)                                                                                      \
    X(chmod, 1)                                                                                    \
    X(clear, 1)                                                                                    \
    X(cp, 1)                                                                                       \
    X(cut, 1)                                                                                      \
    X(date, 1)                                                                                     \
    X(dirname, 1)                                                                                  \
    X(echo, 1)                                                                                     \
    X(edit, 1)                                                                                     \
    X(env, 125)                                                                                    \
    X(false, 1)                                                                                    \
    X(grep, 2)                                                                                     \
    X(head, 1)                                                                                     \
    X(kill, 1)                                                                                     \
    X(less, 1)                                                                                     \
    X(ln, 1)                                                                                       \
    X(ls, 2)                                                                                       \
    X(man, 1)                                                                                      \
    X(mkdir, 1)                                                                                    \
    X(mkfifo, 1)                                                                                   \
    X(more, 1)                                                                                     \
    X(mv, 1)                                                                                       \
    X(ps, 1)                                                                                       \
    X(rm, 1)                                                                                       \
    X(rmdir, 1)                                                                                    \
    X(sed, 1)                                                                                      \
    X(seq, 1)                                                                                      \
    X(sleep, 1)                                                                                    \
    X(sort, 2)                                                                                     \
    X(stty, 1)                                                                                     \
    X(sync, 1)                                                                                     \
    X(tail, 1)                                                                                     \
    X(tee, 1)                                                                                      \
    X(touch, 1)                                                                                    \
    X(tr, 1)                                                                                       \
    X(true, 1)                                                                                     \
    X(uniq, 1)                                                                                     \
    X(wc, 1)                                                                                       \
    X(yes, 1)

#define DECLARE(name, status) void name##_main(void);
#define ROW(name, status) {#name, name##_main, status},
#define NOT_FOUND 127

UTILITIES(DECLARE)

static const struct utility {
    const char *name;
    void (*run)(void);
    int failure_status;
} utilities[] = {UTILITIES(ROW)};

static void run(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(utilities); i++) {
        if (strcmp(name, utilities[i].name) == 0) {
            program_name = name;
            failure_status = utilities[i].failure_status;
            utilities[i].run();
            return;
        }
    }
    failure_status = NOT_FOUND;
    complain("no utility is called %s", quote(name));
}

int main(int argc, char **argv)
{
    operands = argv;
    operand_count = argc;
    const char *name = argc > 0 ? last_name(take_operand()) : program_name;
    if (strcmp(name, "utils") != 0) {
        run(name);
    } else if (operand_count > 0) {
        run(take_operand());
    } else {
        for (size_t i = 0; i < COUNT_OF(utilities); i++)
            print("%s\n", utilities[i].name);
    }
    flush_output();
    return exit_status;
}
