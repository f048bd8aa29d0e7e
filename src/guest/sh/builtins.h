// The built-in commands. Each takes its arguments as main() does and returns a status.
// fail() in a special built-in ends a script; in any other it ends only the built-in.
#pragma once

#include "shell.h"

enum {
    SPECIAL = 1,  // found before functions, and assignments before it last
    DECLARES = 2, // its name=value arguments are expanded as assignments
};

struct builtin {
    const char *name;
    int (*run)(char **arguments);
    int flags;
    const char *usage;
    const char *summary;
};

// The options that a built-in was given.
struct flags {
    uint64_t given;    // a bit for each letter
    char last;         // which decides between options that exclude each other
    const char *value; // of the option that takes one
    char **operands;
};

enum { LETTER_BITS = 0x3F };

static inline bool has_flag(const struct flags *flags, char letter)
{
    return flags->given & UINT64_C(1) << (letter & LETTER_BITS);
}

extern const struct builtin builtins[];
extern const size_t builtin_count;

const struct builtin *find_builtin(const char *name);
struct flags parse_flags(char **arguments, const char *allowed);
int count_operand(const char *operand);
void print_variables(const char *command, int flags);
void assign(const char *assignment, int flags);
void restart_getopts(void);

int builtin_alias(char **arguments);
int builtin_bg(char **arguments);
int builtin_break(char **arguments);
int builtin_cd(char **arguments);
int builtin_command(char **arguments);
int builtin_dot(char **arguments);
int builtin_echo(char **arguments);
int builtin_eval(char **arguments);
int builtin_exec(char **arguments);
int builtin_exit(char **arguments);
int builtin_export(char **arguments);
int builtin_false(char **arguments);
int builtin_fc(char **arguments);
int builtin_fg(char **arguments);
int builtin_getopts(char **arguments);
int builtin_hash(char **arguments);
int builtin_help(char **arguments);
int builtin_history(char **arguments);
int builtin_jobs(char **arguments);
int builtin_kill(char **arguments);
int builtin_local(char **arguments);
int builtin_printf(char **arguments);
int builtin_pwd(char **arguments);
int builtin_read(char **arguments);
int builtin_return(char **arguments);
int builtin_set(char **arguments);
int builtin_shift(char **arguments);
int builtin_test(char **arguments);
int builtin_times(char **arguments);
int builtin_trap(char **arguments);
int builtin_true(char **arguments);
int builtin_type(char **arguments);
int builtin_ulimit(char **arguments);
int builtin_umask(char **arguments);
int builtin_unalias(char **arguments);
int builtin_unset(char **arguments);
int builtin_wait(char **arguments);
