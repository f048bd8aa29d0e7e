// The shell's options, as given on its command line or to the set built-in.
#include "builtins.h"
#include "jobs.h"

static const struct {
    char letter;
    const char *name;
} spellings[OPTIONS] = {
    [OPTION_ERREXIT] = {'e', "errexit"},     [OPTION_NOGLOB] = {'f', "noglob"},
    [OPTION_IGNOREEOF] = {0, "ignoreeof"},   [OPTION_INTERACTIVE] = {'i', "interactive"},
    [OPTION_MONITOR] = {'m', "monitor"},     [OPTION_NOEXEC] = {'n', "noexec"},
    [OPTION_STDIN] = {'s', "stdin"},         [OPTION_XTRACE] = {'x', "xtrace"},
    [OPTION_VERBOSE] = {'v', "verbose"},     [OPTION_NOCLOBBER] = {'C', "noclobber"},
    [OPTION_ALLEXPORT] = {'a', "allexport"}, [OPTION_NOTIFY] = {'b', "notify"},
    [OPTION_NOUNSET] = {'u', "nounset"},     [OPTION_HASHALL] = {'h', "hashall"},
    [OPTION_PIPEFAIL] = {0, "pipefail"},     [OPTION_VI] = {0, "vi"},
};

bool options[OPTIONS];

bool is_interactive(void)
{
    return options[OPTION_INTERACTIVE] && !in_subshell;
}

// The value of $-.
char *option_letters(void)
{
    struct text letters = {0};
    for (int i = OPTIONS - 1; i >= 0; i--) {
        if (options[i] && spellings[i].letter)
            text_put(&letters, spellings[i].letter);
    }
    return text_string(&letters);
}

static void print_options(bool as_commands)
{
    for (int i = 0; i < OPTIONS; i++) {
        if (as_commands)
            print("set %co %s\n", options[i] ? '-' : '+', spellings[i].name);
        else
            print("%-16s%s\n", spellings[i].name, options[i] ? "on" : "off");
    }
}

// Finds an option by its name if there is one, else by its letter.
static enum option find_option(char letter, const char *name)
{
    for (enum option i = 0; i < OPTIONS; i++) {
        if (name ? equal(name, spellings[i].name) : letter == spellings[i].letter)
            return i;
    }
    fail("unknown option -%c%s%s", letter, name ? " " : "", name ? name : "");
}

// Returns the operands. The invocation is NULL for the set built-in.
char **parse_options(char **arguments, struct invocation *invocation)
{
    while (*arguments && is_one_of(**arguments, "-+")) {
        const char *word = *arguments++;
        if (equal(word, "-") || equal(word, "--"))
            break;
        bool on = *word == '-';
        while (*++word) {
            if (invocation && *word == 'c') {
                invocation->command_string = true;
            } else if (invocation && *word == 'l') {
                invocation->login = true;
            } else if (*word == 'o' && !*arguments) {
                print_options(!on);
            } else {
                enum option option = find_option(*word, *word == 'o' ? *arguments++ : NULL);
                options[option] = on;
                if (invocation && option == OPTION_MONITOR)
                    invocation->monitor_given = true;
            }
        }
    }
    return arguments;
}

int builtin_set(char **arguments)
{
    if (!arguments[1]) {
        print_variables(NULL, 0);
        return 0;
    }
    bool monitored = options[OPTION_MONITOR];
    char **operands = parse_options(arguments + 1, NULL);
    if (equal(operands[-1], "-")) {
        options[OPTION_XTRACE] = false;
        options[OPTION_VERBOSE] = false;
    }
    if (options[OPTION_MONITOR] != monitored)
        set_job_control(options[OPTION_MONITOR]);
    if (*operands || equal(operands[-1], "--"))
        set_parameters(operands);
    return 0;
}
