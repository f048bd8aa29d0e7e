// Errors abandon the running command. They jump to the innermost protect(), or end the shell if
// there is none, and on the way they run every cleanup deferred since then, innermost first.
#include "shell.h"

#include <setjmp.h>
#include <stdio.h>
#include <sys/resource.h>

enum { LONGEST_MESSAGE = 400, STACK_LIMIT = 2 * 1024 * 1024 };

struct handler {
    struct handler *outer;
    const struct cleanup *cleanups;
    jmp_buf jump;
};

struct location location;

static struct handler *handler;
static struct cleanup *cleanups;
static enum outcome thrown;
static uintptr_t stack_limit;

void defer(struct cleanup *cleanup, void (*action)(void *), void *argument)
{
    *cleanup = (struct cleanup){cleanups, action, argument};
    cleanups = cleanup;
}

static void undo_until(const struct cleanup *kept)
{
    while (cleanups != kept) {
        const struct cleanup *cleanup = cleanups;
        cleanups = cleanup->outer;
        cleanup->undo(cleanup->argument);
    }
}

// Runs this cleanup, after any that were deferred later.
void undo(const struct cleanup *cleanup)
{
    undo_until(cleanup->outer);
}

// For exit. The EXIT trap then gets a stack of its own, however deep the shell is now.
void undo_everything(void)
{
    stack_limit = 0;
    handler = NULL;
    undo_until(NULL);
}

// A subshell never returns to the commands that were running when it was forked.
void forget_callers(void)
{
    handler = NULL;
    cleanups = NULL;
}

enum outcome protect(void (*action)(void *), void *argument)
{
    struct handler here;
    here.outer = handler;
    here.cleanups = cleanups;
    if (setjmp(here.jump)) {
        handler = here.outer;
        return thrown;
    }
    handler = &here;
    action(argument);
    handler = here.outer;
    return FINISHED;
}

void throw(enum outcome outcome, int status)
{
    flush_output();
    location.builtin = NULL;
    if (!handler)
        shell_exit(status);
    undo_until(handler->cleanups);
    last_status = status;
    thrown = outcome;
    longjmp(handler->jump, 1);
}

static void report(const char *format, va_list arguments)
{
    char message[LONGEST_MESSAGE];
    if (vsnprintf(message, sizeof message, format, arguments) >= (int)sizeof message)
        strcpy(message + sizeof message - sizeof "...", "...");
    flush_output();
    const char *builtin = location.builtin ? location.builtin : "";
    const char *colon = location.builtin ? ": " : "";
    if (location.script)
        print_error("%s:%d: %s%s%s\n", location.script, location.line, builtin, colon, message);
    else
        print_error("sh: %s%s%s\n", builtin, colon, message);
}

void warn(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(format, arguments);
    va_end(arguments);
}

void fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(format, arguments);
    va_end(arguments);
    throw(FAILED, STATUS_ERROR);
}

// Decides how deep check_stack() lets the shell go. The first call is from main().
void measure_stack(void)
{
    static uintptr_t top;
    if (!top)
        top = (uintptr_t)__builtin_frame_address(0);
    struct rlimit limit;
    bool is_small = getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur / 2 < STACK_LIMIT;
    stack_limit = top - (is_small ? (uintptr_t)limit.rlim_cur / 2 : STACK_LIMIT);
}

// Every function that recurses on its input calls this, so that no input overflows the stack.
void check_stack(void)
{
    if ((uintptr_t)__builtin_frame_address(0) < stack_limit)
        fail("nested too deeply");
}
