// The list of built-ins, the help that it gives, and the option parsing that they share.
#include "builtins.h"

// Sorted by name, for a binary search.
// clang-format off
const struct builtin builtins[] = {
    {".",        builtin_dot,     SPECIAL, "FILE",                 "run a file in this shell"},
    {":",        builtin_true,    SPECIAL, "",                     "do nothing"},
    {"[",        builtin_test,    0,       "EXPRESSION ]",         "the same as test"},
    {"alias",    builtin_alias,   0,       "[NAME[=TEXT]]...",     "define or show aliases"},
    {"bg",       builtin_bg,      0,       "[%JOB]...",            "resume in the background"},
    {"break",    builtin_break,   SPECIAL, "[N]",                  "leave N loops"},
    {"cd",       builtin_cd,      0,       "[-L|-P] [FOLDER|-]",   "change the current folder"},
    {"command",  builtin_command, 0,       "[-pvV] NAME [ARG]...", "run, ignoring functions"},
    {"continue", builtin_break,   SPECIAL, "[N]",                  "start a loop's next turn"},
    {"echo",     builtin_echo,    0,       "[-n] [WORD]...",       "print words"},
    {"eval",     builtin_eval,    SPECIAL, "[WORD]...",            "run words as a command"},
    {"exec",     builtin_exec,    SPECIAL, "[COMMAND]",            "replace or redirect the shell"},
    {"exit",     builtin_exit,    SPECIAL, "[STATUS]",             "leave the shell"},
    {"export",   builtin_export,  SPECIAL | DECLARES,
                                           "[NAME[=VALUE]]...",    "pass variables to programs"},
    {"false",    builtin_false,   0,       "",                     "fail"},
    {"fc",       builtin_fc,      0,       "[-lnrs] [-e EDITOR] [FIRST [LAST]]",
                                                                   "list, edit or rerun commands"},
    {"fg",       builtin_fg,      0,       "[%JOB]",               "resume in the foreground"},
    {"getopts",  builtin_getopts, 0,       "LETTERS NAME [ARG]...", "read the next option"},
    {"hash",     builtin_hash,    0,       "[-r] [NAME]...",       "remember where programs are"},
    {"help",     builtin_help,    0,       "[NAME]...",            "describe built-ins"},
    {"history",  builtin_history, 0,       "[N]",                  "list the last N lines typed"},
    {"jobs",     builtin_jobs,    0,       "[-lprs] [%JOB]...",    "list jobs"},
    {"kill",     builtin_kill,    0,       "[-SIGNAL] PID|%JOB...", "send a signal; -l lists them"},
    {"local",    builtin_local,   SPECIAL | DECLARES,
                                           "NAME[=VALUE]...",      "keep variables in a function"},
    {"printf",   builtin_printf,  0,       "FORMAT [ARG]...",      "print formatted text"},
    {"pwd",      builtin_pwd,     0,       "[-L|-P]",              "print the current folder"},
    {"read",     builtin_read,    0,       "[-r] [-p TEXT] NAME...", "read a line into variables"},
    {"readonly", builtin_export,  SPECIAL | DECLARES,
                                           "[NAME[=VALUE]]...",    "forbid changing variables"},
    {"return",   builtin_return,  SPECIAL, "[STATUS]",             "leave a function or dot file"},
    {"set",      builtin_set,     SPECIAL, "[OPTION]... [ARG]...", "set options and parameters"},
    {"shift",    builtin_shift,   SPECIAL, "[N]",                  "drop the first N parameters"},
    {"test",     builtin_test,    0,       "EXPRESSION",           "compare, or examine files"},
    {"times",    builtin_times,   SPECIAL, "",                     "print processor time used"},
    {"trap",     builtin_trap,    SPECIAL, "[COMMAND SIGNAL...]",  "act on a signal or on EXIT"},
    {"true",     builtin_true,    0,       "",                     "succeed"},
    {"type",     builtin_type,    0,       "NAME...",              "say what names mean"},
    {"ulimit",   builtin_ulimit,  0,       "[-HS] [-acdfnpstv] [N]", "set or show resource limits"},
    {"umask",    builtin_umask,   0,       "[-S] [MASK]",          "set or show the mode mask"},
    {"unalias",  builtin_unalias, 0,       "-a|NAME...",           "remove aliases"},
    {"unset",    builtin_unset,   SPECIAL, "[-f|-v] NAME...",      "remove variables or functions"},
    {"wait",     builtin_wait,    0,       "[PID|%JOB]...",        "wait for background jobs"},
};
// clang-format on

const size_t builtin_count = COUNT(builtins);

enum { HELP_COLUMNS = 7, HELP_NAME_WIDTH = 10 };

static int compare_name(const void *name, const void *builtin)
{
    return strcmp(name, ((const struct builtin *)builtin)->name);
}

const struct builtin *find_builtin(const char *name)
{
    return bsearch(name, builtins, builtin_count, sizeof *builtins, compare_name);
}

static void print_overview(void)
{
    print("A POSIX shell. \"help NAME\" describes one of these built-in commands:\n");
    for (size_t i = 0; i < builtin_count; i++) {
        bool ends_row = (i + 1) % HELP_COLUMNS == 0 || i + 1 == builtin_count;
        print("%s%-*s%s", i % HELP_COLUMNS ? "" : "  ", ends_row ? 0 : HELP_NAME_WIDTH,
              builtins[i].name, ends_row ? "\n" : "");
    }
    print("Other commands are in /bin; \"man NAME\" describes them.\n"
          "Tab completes, Up recalls, Ctrl+C cancels, Ctrl+Z stops, Ctrl+D leaves.\n");
}

int builtin_help(char **arguments)
{
    char **names = parse_flags(arguments, "").operands;
    if (!*names)
        print_overview();
    int status = 0;
    for (; *names; names++) {
        const struct builtin *builtin = find_builtin(*names);
        if (builtin) {
            print("%s%s%s\n  %s\n", builtin->name, *builtin->usage ? " " : "", builtin->usage,
                  builtin->summary);
        } else {
            warn("%s: not a built-in", *names);
            status = 1;
        }
    }
    return status;
}

// A letter followed by a colon takes a value. No built-in has two of those.
struct flags parse_flags(char **arguments, const char *allowed)
{
    struct flags flags = {.operands = arguments + 1};
    while (*flags.operands && **flags.operands == '-' && (*flags.operands)[1]) {
        const char *word = *flags.operands++;
        if (equal(word, "--"))
            break;
        while (*++word) {
            const char *known = *word == ':' ? NULL : strchr(allowed, *word);
            if (!known)
                fail("unknown option -%c", *word);
            flags.given |= UINT64_C(1) << (*word & LETTER_BITS);
            flags.last = *word;
            if (known[1] != ':')
                continue;
            if (!word[1] && !*flags.operands)
                fail("-%c needs a value", *word);
            flags.value = word[1] ? word + 1 : *flags.operands++;
            break;
        }
    }
    return flags;
}

int count_operand(const char *operand)
{
    int count = parse_count(operand);
    if (count < 0)
        fail("%s: bad number", operand);
    return count;
}
