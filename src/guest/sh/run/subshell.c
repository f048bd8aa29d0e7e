// The commands that fork a copy of the shell: (...), pipelines, & and $(...).
#include "jobs.h"
#include "shell.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

enum { READ_SIZE = 512 };

// Descriptors that an error must not leave open. Each is -1 when it is not in use.
struct plumbing {
    int input;
    int ends[2];
    struct cleanup cleanup;
};

pid_t last_background;

bool can_replace_process(int flags)
{
    return flags & LAST && !has_traps() && !options[OPTION_MONITOR];
}

static _Noreturn void run_and_exit(const struct node *node, int flags)
{
    shell_exit(evaluate(node, flags | LAST));
}

static void close_fd(int *fd)
{
    if (*fd >= 0)
        close(*fd);
    *fd = -1;
}

static void close_plumbing(void *closed)
{
    struct plumbing *plumbing = closed;
    close_fd(&plumbing->input);
    close_fd(&plumbing->ends[0]);
    close_fd(&plumbing->ends[1]);
}

static void begin_plumbing(struct plumbing *plumbing)
{
    *plumbing = (struct plumbing){.input = -1, .ends = {-1, -1}};
    defer(&plumbing->cleanup, close_plumbing, plumbing);
}

static void connect_child(struct plumbing *plumbing)
{
    close_fd(&plumbing->ends[0]);
    if (plumbing->input >= 0)
        move_fd(plumbing->input, STDIN_FILENO);
    if (plumbing->ends[1] >= 0)
        move_fd(plumbing->ends[1], STDOUT_FILENO);
}

// Without job control, nothing else keeps a background command away from the keyboard.
static void detach(bool from_input)
{
    ignore_keyboard_signals();
    int null = from_input ? open("/dev/null", O_RDONLY) : -1;
    if (null >= 0)
        move_fd(null, STDIN_FILENO);
}

// Starts a process for each command of a pipeline, or one for any other command.
static struct job *start_job(const struct node *node, bool foreground, int flags)
{
    const struct node *command = node->kind == NODE_PIPELINE ? node->body : node;
    size_t count = 1;
    for (const struct node *next = command->next; node != command && next; next = next->next)
        count++;
    bool detached = !foreground && !options[OPTION_MONITOR];
    struct job *job = new_job(count, foreground);
    struct plumbing plumbing;
    begin_plumbing(&plumbing);
    for (size_t i = 0; i < count; i++, command = command->next) {
        if (i + 1 < count && !open_pipe(plumbing.ends))
            abandon_job(job, "make a pipe", errno);
        if (fork_child(job) == 0) {
            if (detached)
                detach(i == 0);
            connect_child(&plumbing);
            run_and_exit(command, flags);
        }
        close_fd(&plumbing.input);
        close_fd(&plumbing.ends[1]);
        plumbing.input = plumbing.ends[0];
        plumbing.ends[0] = -1;
    }
    undo(&plumbing.cleanup);
    return job;
}

int run_pipeline(const struct node *node, int flags)
{
    return wait_in_foreground(start_job(node, true, flags), node);
}

int run_subshell(const struct node *node, int flags)
{
    if (can_replace_process(flags) && in_subshell) {
        inherit_jobs();
        return evaluate(node->body, flags);
    }
    struct job *job = new_job(1, true);
    if (fork_child(job) == 0)
        run_and_exit(node->body, flags);
    return wait_in_foreground(job, node);
}

int run_background(const struct node *node, int flags)
{
    reap_all();
    struct job *job = start_job(node, false, flags);
    make_current(job, node);
    last_background = job->processes[job->count - 1].pid;
    if (is_interactive())
        print_error("[%d] %d\n", job->number, (int)last_background);
    return 0;
}

void read_to_end(int fd, struct text *text)
{
    for (;;) {
        text_reserve(text, READ_SIZE);
        char *bytes = text->data + text->length;
        ssize_t count = read(fd, bytes, text->capacity - text->length - 1);
        if (count == 0 || (count < 0 && (errno != EINTR || interrupt_is_pending())))
            return;
        for (ssize_t i = 0; i < count; i++) {
            if (bytes[i])
                text->data[text->length++] = bytes[i];
        }
    }
}

// Command substitution. The result has no NUL bytes and no newlines at its end.
char *capture_output(const struct node *node)
{
    struct plumbing plumbing;
    begin_plumbing(&plumbing);
    struct job *job = new_job(1, true);
    bool monitored = job->controlled;
    job->controlled = false;
    if (!open_pipe(plumbing.ends))
        abandon_job(job, "make a pipe", errno);
    if (fork_child(job) == 0) {
        if (monitored) // it is no job that fg could resume, so Ctrl+Z must not stop it
            set_handler(SIGTSTP, SIG_IGN);
        connect_child(&plumbing);
        run_and_exit(node, 0);
    }
    close_fd(&plumbing.ends[1]);
    struct text text = {0};
    read_to_end(plumbing.ends[0], &text);
    undo(&plumbing.cleanup);
    substitution_status = wait_in_foreground(job, node);
    check_interrupt();
    while (text.length > 0 && text.data[text.length - 1] == '\n')
        text.length--;
    return text_string(&text);
}
