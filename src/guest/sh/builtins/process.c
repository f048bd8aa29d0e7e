// Built-ins about the shell's own process: umask and times.
#include "builtins.h"

#include <sys/stat.h>
#include <sys/times.h>
#include <unistd.h>

enum {
    ALL_BITS = 0777,
    CLASS_BITS = 7,
    EVERY_CLASS = 0111,
    SECONDS_PER_MINUTE = 60,
    MICROSECONDS = 1000000
};

static const char classes[] = "ugo";
static const char rights[] = "rwx";

static int class_shift(char class)
{
    return 6 - 3 * (int)(strchr(classes, class) - classes);
}

static mode_t right_bit(char right)
{
    return S_IROTH >> (strchr(rights, right) - rights);
}

// Reads what follows +, - or =, and returns those rights for every class.
static mode_t read_rights(const char **next, mode_t allowed)
{
    mode_t bits = 0;
    for (; is_one_of(**next, "rwxXsugo"); ++*next) {
        if (is_one_of(**next, rights))
            bits |= right_bit(**next);
        else if (is_one_of(**next, classes))
            bits |= allowed >> class_shift(**next) & CLASS_BITS;
        else if (**next == 'X' && allowed & EVERY_CLASS)
            bits |= S_IXOTH;
    }
    return bits * EVERY_CLASS;
}

// Applies a mode such as u=rwx,go-w to the rights that the mask allows.
static mode_t apply_symbolic(const char *mode, mode_t allowed)
{
    const char *next = mode;
    do {
        mode_t who = 0;
        for (; is_one_of(*next, "ugoa"); next++)
            who |= *next == 'a' ? ALL_BITS : CLASS_BITS << class_shift(*next);
        who = who ? who : ALL_BITS;
        do {
            char sign = *next++;
            if (!is_one_of(sign, "+-="))
                fail("%s: bad mode", mode);
            mode_t bits = read_rights(&next, allowed) & who;
            allowed &= sign == '=' ? ~who : ALL_BITS;
            allowed = sign == '-' ? allowed & ~bits : allowed | bits;
        } while (*next && *next != ',');
    } while (*next++);
    return allowed;
}

static void print_symbolic(mode_t allowed)
{
    for (const char *class = classes; *class; class ++) {
        print("%c=", *class);
        for (const char *right = rights; *right; right++) {
            if (allowed >> class_shift(*class) & right_bit(*right))
                text_put(&output, *right);
        }
        text_put(&output, class[1] ? ',' : '\n');
    }
}

int builtin_umask(char **arguments)
{
    struct flags flags = parse_flags(arguments, "S");
    const char *mode = *flags.operands;
    mode_t mask = umask(0);
    umask(mask);
    if (!mode && has_flag(&flags, 'S'))
        print_symbolic(~mask);
    else if (!mode)
        print("%04o\n", (unsigned)mask);
    else if (!is_digit(*mode))
        umask(~apply_symbolic(mode, ~mask & ALL_BITS) & ALL_BITS);
    else if (!mode[strspn(mode, "01234567")])
        umask(strtoul(mode, NULL, 8) & ALL_BITS);
    else
        fail("%s: bad mode", mode);
    return 0;
}

static void print_time(clock_t time, char after)
{
    long ticks = (long)time;
    long rate = sysconf(_SC_CLK_TCK);
    long seconds = ticks / rate;
    print("%ldm%ld.%06lds%c", seconds / SECONDS_PER_MINUTE, seconds % SECONDS_PER_MINUTE,
          ticks % rate * (MICROSECONDS / rate), after);
}

int builtin_times(char **arguments)
{
    (void)arguments;
    struct tms used;
    times(&used);
    print_time(used.tms_utime, ' ');
    print_time(used.tms_stime, '\n');
    print_time(used.tms_cutime, ' ');
    print_time(used.tms_cstime, '\n');
    return 0;
}
