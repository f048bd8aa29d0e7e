// Runs shell text, a command at a time: strings, files and the bodies of functions.
#include "shell.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { DEEPEST_CALL = 1000, SNIFFED_BYTES = 64 };

// What a function, a dot script or an eval replaces while it runs.
struct call {
    struct cleanup cleanup;
    struct location location;
    int loop_depth;
    bool return_ends_trap;
};

struct function_call {
    struct parameters parameters;
    struct scope scope;
    struct scope *outer_scope;
    struct tree *tree;
};

struct table functions;
struct scope *function_scope;

static int call_depth;

static void end_call(void *ended)
{
    const struct call *call = ended;
    location = call->location;
    loop_depth = call->loop_depth;
    return_ends_trap = call->return_ends_trap;
    call_depth--;
}

static void begin_call(struct call *call, const char *name)
{
    call->location = location;
    call->loop_depth = loop_depth;
    call->return_ends_trap = return_ends_trap;
    call_depth++;
    defer(&call->cleanup, end_call, call);
    location.builtin = NULL;
    if (call_depth > DEEPEST_CALL)
        fail("%s: more than %d nested calls", name, DEEPEST_CALL);
}

// Parses and runs one complete command. Returns false at the end of the input.
// An empty line leaves the status alone.
static bool step(struct source *source, int flags, bool *ran)
{
    struct arena mark = scratch;
    struct tree *tree = new_tree();
    struct cleanup cleanup;
    defer(&cleanup, release_tree, tree);
    const struct node *node = parse_line(source, tree);
    bool finished = source->fd < 0 ? source_peek_raw(source) == END_OF_INPUT : source->ended;
    if (node) {
        evaluate(node, finished ? flags : flags & ~LAST);
        *ran = true;
    }
    undo(&cleanup);
    if (!source->alias) // the rest of an alias's text is in scratch
        arena_release(&scratch, mark);
    return !finished;
}

bool run_next_command(struct source *source, int flags)
{
    bool ran;
    return step(source, flags, &ran);
}

// Closes the source afterwards. The status is 0 if it held no command.
static int run_source(struct source *source, int flags)
{
    struct cleanup cleanup;
    defer(&cleanup, source_close, source);
    bool ran = false;
    while (step(source, flags, &ran) && jump.kind == JUMP_NONE)
        continue;
    undo(&cleanup);
    return ran ? last_status : 0;
}

int run_string(const char *string, int flags)
{
    struct call call;
    begin_call(&call, "eval");
    struct source source = string_source(string, location.line);
    int status = run_source(&source, flags);
    undo(&call.cleanup);
    return status;
}

// Returns why the open file cannot be a script, as an error number, or 0.
static int script_problem(int fd)
{
    struct stat status;
    if (fstat(fd, &status) < 0 || !S_ISREG(status.st_mode))
        return S_ISDIR(status.st_mode) ? EISDIR : 0;
    char start[SNIFFED_BYTES];
    ssize_t count = read(fd, start, sizeof start);
    lseek(fd, 0, SEEK_SET);
    for (ssize_t i = 0; i < count && start[i] != '\n'; i++) {
        if (start[i] == '\0' || start[i] == '\177')
            return ENOEXEC;
    }
    return 0;
}

// Returns a descriptor out of the commands' way, or -1 with errno set.
int open_script(const char *path)
{
    int fd = open(path, O_RDONLY);
    if (fd < 0)
        return -1;
    int problem = script_problem(fd);
    if (!problem)
        return move_aside(fd);
    close(fd);
    errno = problem;
    return -1;
}

int run_file(const char *path, int flags)
{
    struct call call;
    begin_call(&call, path);
    int fd = open_script(path);
    if (fd < 0)
        fail("%s: %s", path, strerror(errno));
    location.script = path;
    return_ends_trap = false;
    struct source source = file_source(fd);
    int status = run_source(&source, flags);
    undo(&call.cleanup);
    if (jump.kind == JUMP_RETURN)
        jump.kind = JUMP_NONE;
    return status;
}

static void free_function(struct function *function)
{
    if (function)
        release_tree(function->tree);
    free(function);
}

void define_function(const struct node *definition)
{
    struct function *function = heap_alloc(sizeof *function);
    *function = (struct function){definition->body, definition->tree};
    function->tree->references++;
    free_function(table_put(&functions, definition->name, function));
}

void unset_function(const char *name)
{
    free_function(table_remove(&functions, name));
}

static void end_function(void *ended)
{
    struct function_call *call = ended;
    free(parameters.block);
    parameters = call->parameters;
    leave_scope(&call->scope);
    function_scope = call->outer_scope;
    release_tree(call->tree);
}

int call_function(const struct function *function, char **arguments, int flags)
{
    struct call call;
    begin_call(&call, arguments[0]);
    struct function_call frame = {parameters, {NULL}, function_scope, function->tree};
    parameters = copy_parameters(arguments + 1);
    function_scope = &frame.scope;
    function->tree->references++; // it may redefine itself while it runs
    struct cleanup cleanup;
    defer(&cleanup, end_function, &frame);
    loop_depth = 0;
    return_ends_trap = false;
    int status = evaluate(function->body, flags);
    undo(&call.cleanup);
    if (jump.kind == JUMP_RETURN)
        jump.kind = JUMP_NONE;
    return status;
}
