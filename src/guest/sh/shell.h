// The running shell: its options, variables, expansions, commands and signals.
#pragma once

#include "syntax.h"

#include <sys/types.h>

#define DEFAULT_PATH "/bin:/usr/bin"
#define DEFAULT_IFS " \t\n"

// main.c

extern pid_t shell_pid; // $$, which a subshell inherits
extern bool in_subshell;

_Noreturn void shell_exit(int status);

// builtins/options.c

enum option {
    OPTION_ERREXIT,
    OPTION_NOGLOB,
    OPTION_IGNOREEOF,
    OPTION_INTERACTIVE,
    OPTION_MONITOR,
    OPTION_NOEXEC,
    OPTION_STDIN,
    OPTION_XTRACE,
    OPTION_VERBOSE,
    OPTION_NOCLOBBER,
    OPTION_ALLEXPORT,
    OPTION_NOTIFY,
    OPTION_NOUNSET,
    OPTION_HASHALL,
    OPTION_PIPEFAIL,
    OPTION_VI,
    OPTIONS,
};

// What only the shell's own command line can say.
struct invocation {
    bool command_string; // -c
    bool login;          // -l
    bool monitor_given;
};

extern bool options[OPTIONS];

char **parse_options(char **arguments, struct invocation *invocation);
char *option_letters(void);
bool is_interactive(void);

// expand/variables.c

enum { EXPORTED = 1, READ_ONLY = 2 };

struct variable {
    char *value; // NULL if it has flags but is not set
    int flags;
};

// The variables that a function or a command's prefix has hidden, to be put back when it ends.
struct scope {
    struct hidden *hidden;
};

// $1, $2 and so on. One heap block holds the array and its strings.
struct parameters {
    char **values;
    size_t count;
    void *block;
};

extern struct table variables;
extern struct parameters parameters;
extern const char *script_name; // $0

void import_variables(char **environment);
char **exported_variables(void);
const char *get_variable(const char *name);
const char *get_variable_or(const char *name, const char *otherwise);
void set_variable(const char *name, const char *value, int flags);
void unset_variable(const char *name);
void hide_variable(struct scope *scope, const char *name);
void leave_scope(void *scope);
struct parameters copy_parameters(char *const *values);
void set_parameters(char *const *values);

// expand/expand.c, pattern.c, glob.c, arithmetic.c and prompt.c

enum { NO_MATCH = -1, MATCH_SUFFIX = 1, MATCH_LONGEST = 2 };

void expand_fields(const struct word *word, struct list *fields);
char *expand_string(const struct part *parts);
char *expand_assignment(const struct word *word);
char *expand_pattern(const struct part *parts);
const char *home_of(const char *user);
bool has_wildcard(const char *pattern);
ssize_t match_part(const char *pattern, const char *string, int how);
bool matches(const char *pattern, const char *string);
struct list folder_names(const char *path);
bool expand_pathnames(const char *pattern, struct list *paths);
int64_t evaluate_arithmetic(const char *expression);
const char *expand_prompt(const char *name);

// run/evaluate.c

enum {
    TESTED = 1, // something looks at the status, so set -e does not apply
    LAST = 2,   // the process ends after this command, so a program may replace it
};

// A break, continue or return on its way out to the loop or call that it is meant for.
extern struct jump {
    enum { JUMP_NONE, JUMP_BREAK, JUMP_CONTINUE, JUMP_RETURN } kind;
    int loops;
} jump;

extern int last_status; // $?
extern int loop_depth;

int evaluate(const struct node *node, int flags);

// run/script.c

struct function {
    const struct node *body;
    struct tree *tree;
};

extern struct table functions;
extern struct scope *function_scope; // NULL outside a function

bool run_next_command(struct source *source, int flags);
int run_string(const char *string, int flags);
int run_file(const char *path, int flags);
int open_script(const char *path);
void define_function(const struct node *definition);
void unset_function(const char *name);
int call_function(const struct function *function, char **arguments, int flags);

// run/command.c and search.c

struct command {
    const struct builtin *builtin;
    const struct function *function;
    const char *path;
};

extern struct table remembered_paths;
extern int substitution_status; // of the running command's last $(...)
extern int builtin_flags;       // TESTED, if the running built-in is

int run_simple(const struct node *node, int flags);
int run_command(struct command command, char **arguments, int flags);
_Noreturn void replace_process(const char *path, char **arguments);
int report_not_found(const char *name);
bool is_program(const char *path);
const char *search_path(const char *name, const char *path, bool (*accepts)(const char *));
const char *find_program(const char *name, const char *path);
struct command find_command(const char *name, bool with_functions, const char *path);

// run/subshell.c

extern pid_t last_background; // $!

bool can_replace_process(int flags);
int run_subshell(const struct node *node, int flags);
int run_pipeline(const struct node *node, int flags);
int run_background(const struct node *node, int flags);
void read_to_end(int fd, struct text *text);
char *capture_output(const struct node *node);

// run/redirect.c

enum { USER_FDS = 10 }; // the shell keeps its own descriptors above these

// How to put back the descriptors that one command's redirections replaced.
struct saved_fds {
    struct saved_fds *outer;
    struct cleanup cleanup;
    unsigned changed;   // a bit for each descriptor
    int copy[USER_FDS]; // -1 if it was closed
};

void begin_redirects(struct saved_fds *saved);
bool apply_redirects(const struct redirect *redirect);
void keep_redirects(void);
void forget_saved_fds(void);
int original_stderr(void);
int move_aside(int fd);
void move_fd(int from, int to);
bool open_pipe(int ends[2]);

// jobs/signals.c and traps.c

enum { TRAP_EXIT = 0, SIGNALS = 32 };

extern int status_before_trap; // -1 outside a trap
extern bool return_ends_trap;  // no function or dot script has begun since the trap did

int signal_number(const char *name);
const char *signal_name(int signal);
void set_handler(int signal, void (*handler)(int));
void update_signal(int signal);
void update_shell_signals(void);
void reset_traps(void);
void ignore_keyboard_signals(void);
bool has_traps(void);
int pending_trap(void);
bool interrupt_is_pending(void);
void note_signal(int signal);
void check_interrupt(void);
void run_pending_traps(void);
void run_exit_trap(int status);

// builtins/directory.c

void init_directory(void);
