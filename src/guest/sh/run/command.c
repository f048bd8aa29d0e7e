// Simple commands: expand the words, redirect, assign, and run a built-in, function or program.
#include "builtins.h"
#include "jobs.h"

#include <errno.h>
#include <unistd.h>

// What runs a script that has no #! line.
#ifndef SHELL_PATH
#define SHELL_PATH "/bin/sh"
#endif

struct builtin_call {
    const struct builtin *builtin;
    char **arguments;
    int status;
};

int substitution_status;
int builtin_flags;

// The running simple command, which names its job if that stops.
static const struct node *current_node;

int report_not_found(const char *name)
{
    print_error("Command '%s' not found\n", name);
    return STATUS_NOT_FOUND;
}

static void exec_as_script(const char *path, char **arguments, char **environment)
{
    int fd = open_script(path);
    if (fd < 0)
        return;
    close(fd);
    struct list command = {0};
    list_add(&command, "sh");
    list_add(&command, "--");
    list_add(&command, scratch_copy(path));
    while (*++arguments)
        list_add(&command, *arguments);
    execve(SHELL_PATH, command.items, environment);
}

// If the program cannot be run, this throws with the status for that.
void replace_process(const char *path, char **arguments)
{
    char **environment = exported_variables();
    execve(path, arguments, environment);
    if (errno == ENOEXEC)
        exec_as_script(path, arguments, environment);
    int error = errno;
    bool missing = error == ENOENT || error == ENOTDIR;
    if (!missing)
        warn("%s: %s", arguments[0], strerror(error));
    else if (access(path, F_OK) == 0)
        warn("%s: its #! interpreter was not found", arguments[0]);
    else
        report_not_found(arguments[0]);
    throw(FAILED, missing ? STATUS_NOT_FOUND : STATUS_CANNOT_RUN);
}

static int run_program(const char *path, char **arguments, int flags)
{
    if (can_replace_process(flags))
        replace_process(path, arguments);
    struct job *job = new_job(1, true);
    if (fork_child(job) == 0)
        replace_process(path, arguments);
    return wait_in_foreground(job, current_node);
}

static void call_builtin(void *argument)
{
    struct builtin_call *call = argument;
    location.builtin = call->arguments[0];
    call->status = call->builtin->run(call->arguments);
    if (!flush_output()) {
        check_interrupt();
        warn("write error: %s", strerror(errno));
        call->status = 1;
    }
    location.builtin = NULL;
}

static int run_builtin(const struct builtin *builtin, char **arguments, int flags)
{
    struct builtin_call call = {builtin, arguments, 0};
    builtin_flags = flags & TESTED;
    if (builtin->flags & SPECIAL) {
        call_builtin(&call);
        return call.status;
    }
    enum outcome outcome = protect(call_builtin, &call);
    if (outcome == INTERRUPTED)
        throw(INTERRUPTED, last_status);
    return outcome == FINISHED ? call.status : last_status;
}

int run_command(struct command command, char **arguments, int flags)
{
    if (command.builtin)
        return run_builtin(command.builtin, arguments, flags);
    if (command.function)
        return call_function(command.function, arguments, flags);
    return command.path ? run_program(command.path, arguments, flags)
                        : report_not_found(arguments[0]);
}

// Whether the fields so far name export or its like, perhaps through the command built-in.
static bool declares(const struct list *fields)
{
    size_t i = 0;
    while (i < fields->count && equal(fields->items[i], "command"))
        i++;
    const struct builtin *builtin = i < fields->count ? find_builtin(fields->items[i]) : NULL;
    return builtin && builtin->flags & DECLARES;
}

static struct list expand_words(const struct word *word)
{
    struct list fields = {0};
    for (; word; word = word->next) {
        if (is_assignment(word) && declares(&fields))
            list_add(&fields, expand_assignment(word));
        else
            expand_fields(word, &fields);
    }
    return fields;
}

// With a scope, the variables last only until it is left. Returns the assignments, expanded.
static struct list make_assignments(const struct word *word, struct scope *scope, int flags)
{
    struct list made = {0};
    for (; word; word = word->next) {
        char *assignment = expand_assignment(word);
        if (scope)
            hide_variable(scope, arena_copy(&scratch, assignment, name_length(assignment)));
        assign(assignment, flags);
        list_add(&made, assignment);
    }
    return made;
}

static void trace(struct list assignments, const struct list *arguments)
{
    for (size_t i = 0; i < arguments->count; i++)
        list_add(&assignments, arguments->items[i]);
    struct text line = {0};
    text_format(&line, "%s%s\n", expand_prompt("PS4"),
                assignments.count ? join_words(assignments.items) : "");
    write_all(original_stderr(), line.data, line.length);
}

static int assign_and_run(const struct node *node, struct list *arguments,
                          const struct builtin *special, int flags)
{
    struct scope scope = {NULL};
    struct cleanup cleanup;
    defer(&cleanup, leave_scope, &scope);
    bool lasting = special || arguments->count == 0;
    bool exported = !lasting || (special && special->run == builtin_exec && arguments->count > 1);
    struct list assignments =
        make_assignments(node->assignments, lasting ? NULL : &scope, exported ? EXPORTED : 0);
    if (options[OPTION_XTRACE])
        trace(assignments, arguments);
    int status = substitution_status;
    if (arguments->count > 0) {
        struct command command = {.builtin = special};
        if (!special)
            command = find_command(arguments->items[0], true, NULL);
        current_node = node;
        status = run_command(command, arguments->items, flags);
    }
    undo(&cleanup);
    return status;
}

int run_simple(const struct node *node, int flags)
{
    substitution_status = 0;
    struct list arguments = expand_words(node->words);
    const struct builtin *builtin = arguments.count ? find_builtin(arguments.items[0]) : NULL;
    const struct builtin *special = builtin && builtin->flags & SPECIAL ? builtin : NULL;
    struct saved_fds saved;
    begin_redirects(&saved);
    int status = STATUS_ERROR;
    if (apply_redirects(node->redirects))
        status = assign_and_run(node, &arguments, special, flags);
    else if (special)
        throw(FAILED, STATUS_ERROR);
    undo(&saved.cleanup);
    return status;
}
