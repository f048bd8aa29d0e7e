// Walks the tree: lists, conditions and loops, and the rule for set -e.
#include "jobs.h"
#include "shell.h"

struct jump jump;
int last_status;
int loop_depth;

static bool jumping(void)
{
    return jump.kind != JUMP_NONE;
}

static int run_sequence(const struct node *node, int flags)
{
    for (node = node->body; node && !jumping(); node = node->next)
        evaluate(node, node->next ? flags & ~LAST : flags);
    return last_status;
}

static int run_and_or(const struct node *node, int flags)
{
    evaluate(node->body, TESTED);
    for (node = node->body->next; node && !jumping(); node = node->next) {
        if ((last_status != 0) == node->after_or)
            evaluate(node, node->next ? TESTED : flags);
    }
    return last_status;
}

static int run_if(const struct node *node, int flags)
{
    int status = evaluate(node->condition, TESTED);
    if (jumping())
        return status;
    return evaluate(status == 0 ? node->body : node->otherwise, flags);
}

// Absorbs a break or continue that is meant for this loop. Returns whether the loop must end.
static bool leaves_loop(void)
{
    if (!jumping())
        return false;
    if (jump.kind == JUMP_RETURN || --jump.loops > 0)
        return true;
    bool breaks = jump.kind == JUMP_BREAK;
    jump.kind = JUMP_NONE;
    return breaks;
}

static int run_while(const struct node *node, int flags)
{
    int status = 0;
    do {
        bool holds = evaluate(node->condition, TESTED) == 0;
        if (jump.kind == JUMP_RETURN)
            return last_status;
        if (jumping())
            continue;
        if (holds != (node->kind == NODE_WHILE))
            break;
        status = evaluate(node->body, flags);
    } while (!leaves_loop());
    return status;
}

static int run_for(const struct node *node, int flags)
{
    struct list values = {0};
    for (const struct word *word = node->words; word; word = word->next)
        expand_fields(word, &values);
    int status = 0;
    for (size_t i = 0; i < values.count; i++) {
        set_variable(node->name, values.items[i], 0);
        status = evaluate(node->body, flags);
        if (leaves_loop())
            break;
    }
    return status;
}

static void end_loop(void *unused)
{
    (void)unused;
    loop_depth--;
}

static int run_loop(const struct node *node, int flags)
{
    struct cleanup cleanup;
    defer(&cleanup, end_loop, NULL);
    loop_depth++;
    int status = node->kind == NODE_FOR ? run_for(node, flags) : run_while(node, flags);
    undo(&cleanup);
    return status;
}

static bool item_matches(const struct node *item, const char *subject)
{
    for (const struct word *word = item->words; word; word = word->next) {
        if (matches(expand_pattern(word->parts), subject))
            return true;
    }
    return false;
}

static int run_case(const struct node *node, int flags)
{
    const char *subject = expand_string(node->words->parts);
    const struct node *item = node->body;
    while (item && !item_matches(item, subject))
        item = item->next;
    int status = 0;
    for (; item && !jumping(); item = item->falls_through ? item->next : NULL)
        status = evaluate(item->body, item->falls_through ? flags & ~LAST : flags);
    return status;
}

static int run_node(const struct node *node, int flags)
{
    switch (node->kind) {
    case NODE_PIPELINE:
        return run_pipeline(node, flags);
    case NODE_NOT:
        evaluate(node->body, TESTED);
        return jumping() ? last_status : !last_status;
    case NODE_AND_OR:
        return run_and_or(node, flags);
    case NODE_SEQUENCE:
        return run_sequence(node, flags);
    case NODE_BACKGROUND:
        return run_background(node->body, flags);
    case NODE_IF:
        return run_if(node, flags);
    case NODE_WHILE:
    case NODE_UNTIL:
    case NODE_FOR:
        return run_loop(node, flags & ~LAST);
    case NODE_CASE:
        return run_case(node, flags);
    case NODE_FUNCTION:
        define_function(node);
        return 0;
    case NODE_SUBSHELL:
        return run_subshell(node, flags);
    default:
        return evaluate(node->body, flags);
    }
}

// Returns false, with the command not run, if a redirection fails.
static bool run_redirected(const struct node *node, int flags)
{
    struct saved_fds saved;
    begin_redirects(&saved);
    bool applied = apply_redirects(node->redirects);
    last_status = applied ? run_node(node, flags) : STATUS_ERROR;
    undo(&saved.cleanup);
    return applied;
}

// Runs a command, which may be NULL, and sets $? to the status that it returns.
int evaluate(const struct node *node, int flags)
{
    if (!node || (options[OPTION_NOEXEC] && !is_interactive())) {
        last_status = 0;
        return 0;
    }
    check_stack();
    struct arena mark = scratch;
    location.line = node->line;
    // Other commands fail only by passing on a status that set -e has already judged.
    bool fails_by_itself =
        node->kind == NODE_SIMPLE || node->kind == NODE_PIPELINE || node->kind == NODE_SUBSHELL;
    if (node->kind == NODE_SIMPLE)
        last_status = run_simple(node, flags);
    else if (!node->redirects)
        last_status = run_node(node, flags);
    else if (!run_redirected(node, flags))
        fails_by_itself = true;
    arena_release(&scratch, mark);
    // A child that has ended still answers kill and takes up a process until it is reaped.
    if (may_have_children && node->kind == NODE_SIMPLE)
        reap_all();
    run_pending_traps();
    if (last_status != 0 && options[OPTION_ERREXIT] && fails_by_itself && !(flags & TESTED) &&
        !jumping())
        shell_exit(last_status);
    return last_status;
}
