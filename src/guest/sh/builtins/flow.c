// Built-ins that steer execution: break, continue, return, exit, eval, dot, exec, true and false.
#include "builtins.h"
#include "jobs.h"

enum { STATUS_MASK = 0xFF };

int builtin_true(char **arguments)
{
    (void)arguments;
    return 0;
}

int builtin_false(char **arguments)
{
    (void)arguments;
    return 1;
}

// Also continue.
int builtin_break(char **arguments)
{
    int loops = arguments[1] ? count_operand(arguments[1]) : 1;
    if (loops == 0)
        fail("0: bad number");
    if (loop_depth > 0) {
        jump.kind = equal(arguments[0], "break") ? JUMP_BREAK : JUMP_CONTINUE;
        jump.loops = loops < loop_depth ? loops : loop_depth;
    }
    return 0;
}

int builtin_return(char **arguments)
{
    int status = return_ends_trap ? status_before_trap : last_status;
    if (arguments[1])
        status = count_operand(arguments[1]);
    jump.kind = JUMP_RETURN;
    return status;
}

int builtin_exit(char **arguments)
{
    int status = status_before_trap >= 0 ? status_before_trap : last_status;
    if (arguments[1])
        status = count_operand(arguments[1]);
    if (!may_exit())
        return 1;
    shell_exit(status & STATUS_MASK);
}

int builtin_eval(char **arguments)
{
    return run_string(join_words(arguments + 1), builtin_flags);
}

int builtin_dot(char **arguments)
{
    const char *name = *parse_flags(arguments, "").operands;
    if (!name)
        fail("needs a file");
    const char *path = search_path(name, NULL, NULL);
    if (!path)
        fail("%s: not found on PATH", name);
    return run_file(path, builtin_flags);
}

static void resume_job_control(void *was_on)
{
    if (*(bool *)was_on)
        set_job_control(true);
}

int builtin_exec(char **arguments)
{
    char **command = arguments + 1 + (arguments[1] && equal(arguments[1], "--"));
    if (!*command) {
        keep_redirects();
        return 0;
    }
    const char *path = find_program(*command, NULL);
    if (!path)
        throw(FAILED, report_not_found(*command));
    // The program must not inherit the signals that job control ignores.
    bool monitored = options[OPTION_MONITOR];
    struct cleanup cleanup;
    defer(&cleanup, resume_job_control, &monitored);
    if (monitored)
        set_job_control(false);
    replace_process(path, command);
}
