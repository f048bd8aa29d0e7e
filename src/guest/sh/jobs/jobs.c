// Starts processes and learns what becomes of them. Every child that the shell waits for belongs
// to a job, and reap() is the only caller of waitpid.
#include "jobs.h"
#include "shell.h"

#include <errno.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

// A script that never waits must not grow for ever, so only this many statuses are kept.
enum { MOST_FINISHED_JOBS = 256 };

struct job *jobs;
bool may_have_children;

static void unlink_job(const struct job *job)
{
    struct job **link = &jobs;
    while (*link != job)
        link = &(*link)->next;
    *link = job->next;
}

void free_job(struct job *job)
{
    unlink_job(job);
    free(job->text);
    free(job);
}

static void forget_old_jobs(bool all_inherited)
{
    size_t finished = 0;
    for (struct job *job = jobs, *next; job; job = next) {
        next = job->next;
        bool done = job_state(job) == JOB_DONE;
        if ((all_inherited && job->inherited) || (done && ++finished > MOST_FINISHED_JOBS))
            free_job(job);
    }
}

struct job *new_job(size_t processes, bool foreground)
{
    forget_old_jobs(!foreground);
    struct job *job = heap_alloc(sizeof *job + processes * sizeof *job->processes);
    job->foreground = foreground;
    job->controlled = options[OPTION_MONITOR];
    job->pipefail = options[OPTION_PIPEFAIL];
    job->next = jobs;
    jobs = job;
    if (foreground && job->controlled)
        save_terminal_modes();
    return job;
}

// Makes this the job that fg means, and gives it a number and a name if it has none.
void make_current(struct job *job, const struct node *command)
{
    unlink_job(job);
    job->next = jobs;
    jobs = job;
    if (job->number)
        return;
    int highest = 0;
    for (const struct job *other = jobs; other; other = other->next)
        highest = other->number > highest ? other->number : highest;
    job->number = highest + 1;
    job->text = heap_copy(unparse(command));
}

void inherit_jobs(void)
{
    for (struct job *job = jobs; job; job = job->next)
        job->inherited = true;
}

static void become_subshell(struct job *job)
{
    free_job(job);
    inherit_jobs();
    in_subshell = true;
    options[OPTION_MONITOR] = false;
    location.builtin = NULL;
    forget_callers();
    forget_saved_fds();
    forget_terminal();
    reset_traps();
}

// Half a pipeline is of no use, and might wait for the terminal for ever.
void abandon_job(struct job *job, const char *attempt, int error)
{
    for (size_t i = 0; i < job->count; i++)
        kill(job->processes[i].pid, SIGKILL);
    while (job_state(job) != JOB_DONE && (reap(0) || errno == EINTR))
        continue;
    if (job->foreground && job->controlled)
        take_terminal(job, true);
    free_job(job);
    fail("cannot %s: %s", attempt, strerror(error));
}

// Adds a process to the job. Returns 0 in that process, which is now a subshell.
pid_t fork_child(struct job *job)
{
    // Signals wait until the child has put back their default actions.
    sigset_t all;
    sigset_t old;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &old);
    pid_t pid = fork();
    int error = errno;
    may_have_children = pid != 0;
    if (pid >= 0) {
        job->processes[job->count++].pid = pid ? pid : getpid();
        // Parent and child both do this, because either may run first.
        if (job->controlled)
            setpgid(pid, job->processes[0].pid);
        if (job->controlled && job->foreground && job->count == 1)
            give_terminal(job);
    }
    if (pid == 0)
        become_subshell(job);
    sigprocmask(SIG_SETMASK, &old, NULL);
    if (pid < 0)
        abandon_job(job, "fork", error);
    return pid;
}

enum job_state job_state(const struct job *job)
{
    enum job_state state = JOB_DONE;
    for (size_t i = 0; i < job->count; i++) {
        if (job->processes[i].state < state)
            state = job->processes[i].state;
    }
    return state;
}

int process_status(const struct process *process)
{
    int status = process->wait_status;
    if (WIFEXITED(status))
        return WEXITSTATUS(status);
    return STATUS_SIGNAL + (WIFSTOPPED(status) ? WSTOPSIG(status) : WTERMSIG(status));
}

// The process whose status is the job's.
const struct process *deciding_process(const struct job *job)
{
    bool stopped = job_state(job) == JOB_STOPPED;
    for (size_t i = job->count; i-- > 0;) {
        const struct process *process = &job->processes[i];
        if (stopped ? process->state == JOB_STOPPED : job->pipefail && process->wait_status != 0)
            return process;
    }
    return &job->processes[job->count - 1];
}

static void record(struct job *job, struct process *process, int status)
{
    enum job_state before = job_state(job);
    if (WIFCONTINUED(status)) {
        process->state = JOB_RUNNING;
        return;
    }
    process->state = WIFSTOPPED(status) ? JOB_STOPPED : JOB_DONE;
    process->wait_status = status;
    job->changed |= job_state(job) != before;
    if (job->number && job_state(job) == JOB_STOPPED)
        make_current(job, NULL);
}

// Learns of one change in one child. Returns false if there was none, or on an error.
bool reap(int wait_flags)
{
    int status;
    pid_t pid =
        waitpid(-1, &status, wait_flags | (options[OPTION_MONITOR] ? WUNTRACED | WCONTINUED : 0));
    if (pid < 0 && errno == ECHILD)
        may_have_children = false;
    for (struct job *job = jobs; job && pid > 0; job = job->next) {
        for (size_t i = 0; i < job->count; i++) {
            if (job->processes[i].pid == pid && job->processes[i].state != JOB_DONE) {
                record(job, &job->processes[i], status);
                return true;
            }
        }
    }
    return pid > 0;
}

void reap_all(void)
{
    while (may_have_children && reap(WNOHANG))
        continue;
}

// Returns as kill() does.
int signal_job(struct job *job, int signal)
{
    int result = job->controlled ? kill(-job->processes[0].pid, signal) : -1;
    errno = ESRCH;
    for (size_t i = 0; i < job->count; i++) {
        struct process *process = &job->processes[i];
        if (!job->controlled && process->state != JOB_DONE && kill(process->pid, signal) == 0)
            result = 0;
        if (signal == SIGCONT && process->state == JOB_STOPPED)
            process->state = JOB_RUNNING;
    }
    return result;
}

// Waits until the job ends or stops, and returns its status. The command names it if it stops.
int wait_in_foreground(struct job *job, const struct node *command)
{
    while (job_state(job) == JOB_RUNNING || (!job->controlled && job_state(job) == JOB_STOPPED)) {
        if (!reap(0) && errno != EINTR)
            break;
    }
    const struct process *process = deciding_process(job);
    int status = process_status(process);
    if (job->controlled)
        take_terminal(job, !WIFEXITED(process->wait_status));
    job->foreground = false;
    if (job_state(job) == JOB_STOPPED) {
        make_current(job, command);
        if (is_interactive()) {
            print_error("\n");
            announce_job(job);
        }
        return status;
    }
    // Only the job saw Ctrl+C, but the user meant it for the loop or list around the job too.
    if (job->controlled && is_interactive() && WIFSIGNALED(process->wait_status) &&
        status == STATUS_SIGNAL + SIGINT)
        note_signal(SIGINT);
    announce_death(job);
    free_job(job);
    if (options[OPTION_NOTIFY])
        announce_jobs();
    return status;
}
