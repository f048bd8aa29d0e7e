// The job-control built-ins: jobs, fg, bg, wait and kill.
#include "builtins.h"
#include "jobs.h"

#include <errno.h>
#include <signal.h>
#include <time.h>

// How long an interactive kill gives a job to die, so that the notice comes before the prompt.
enum { GRACE_NANOSECONDS = 2 * 1000 * 1000, GRACE_PERIODS = 10 };

static struct job *job_named(const char *text)
{
    struct job *found = NULL;
    for (struct job *job = job_after(0); job; job = job_after(job->number)) {
        if (*text == '?' ? !strstr(job->text, text + 1)
                         : strncmp(job->text, text, strlen(text)) != 0)
            continue;
        if (found)
            fail("%%%s: more than one job matches", text);
        found = job;
    }
    return found;
}

// Takes %N, %%, %+, %-, %PREFIX or %?TEXT. NULL means the current job.
static struct job *find_job(const char *id)
{
    const char *text = id ? id + (*id == '%') : "";
    struct job *job;
    if (!*text || equal(text, "%") || equal(text, "+") || equal(text, "-")) {
        job = ranked_job(*text == '-');
    } else if (parse_count(text) > 0) {
        job = job_after(parse_count(text) - 1);
        job = job && job->number == parse_count(text) ? job : NULL;
    } else {
        job = job_named(text);
    }
    if (!job && !id)
        fail("no current job");
    if (!job)
        fail("%s: no such job", id);
    return job;
}

static struct job *job_of_process(pid_t pid, const struct process **process)
{
    for (struct job *job = jobs; job; job = job->next) {
        for (size_t i = 0; i < job->count && !job->inherited; i++) {
            *process = &job->processes[i];
            if ((*process)->pid == pid)
                return job;
        }
    }
    return NULL;
}

static void list_job(struct job *job, const struct flags *flags)
{
    if ((has_flag(flags, 'r') && job_state(job) != JOB_RUNNING) ||
        (has_flag(flags, 's') && job_state(job) != JOB_STOPPED))
        return;
    describe_job(&output, job,
                 has_flag(flags, 'p')   ? JOB_PID_ONLY
                 : has_flag(flags, 'l') ? JOB_WITH_PID
                                        : JOB_BRIEF);
    if (!has_flag(flags, 'p'))
        job->changed = false;
}

int builtin_jobs(char **arguments)
{
    struct flags flags = parse_flags(arguments, "lprs");
    reap_all();
    for (char **id = flags.operands; *id; id++)
        list_job(find_job(*id), &flags);
    for (struct job *job = job_after(0); job && !*flags.operands; job = job_after(job->number))
        list_job(job, &flags);
    for (struct job *job = jobs; job; job = job->next) {
        if (!job->changed)
            acknowledge_job(job);
    }
    return 0;
}

static struct job *find_resumable_job(const char *id)
{
    reap_all();
    struct job *job = find_job(id);
    if (!job->controlled || job->inherited)
        fail("job %d is not under job control", job->number);
    job->changed = false;
    return job;
}

int builtin_fg(char **arguments)
{
    struct job *job = find_resumable_job(*parse_flags(arguments, "").operands);
    print("%s\n", job->text);
    flush_output();
    job->foreground = true;
    save_terminal_modes();
    give_terminal(job);
    signal_job(job, SIGCONT);
    return wait_in_foreground(job, NULL);
}

int builtin_bg(char **arguments)
{
    char **id = parse_flags(arguments, "").operands;
    do {
        struct job *job = find_resumable_job(*id);
        print("[%d]%c %s &\n", job->number, job_mark(job), job->text);
        flush_output();
        signal_job(job, SIGCONT);
        last_background = job->processes[job->count - 1].pid;
    } while (*id && *++id);
    return 0;
}

// Returns 0 when the job no longer runs, or else the trapped signal that ended the wait.
static int await(const struct job *job)
{
    // Signals stay blocked except during sigsuspend, so none can slip in after the check.
    sigset_t all;
    sigset_t old;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &old);
    set_handler(SIGCHLD, note_signal);
    for (reap_all(); job_state(job) == JOB_RUNNING && !pending_trap(); reap_all())
        sigsuspend(&old);
    update_signal(SIGCHLD);
    sigprocmask(SIG_SETMASK, &old, NULL);
    return job_state(job) == JOB_RUNNING ? pending_trap() : 0;
}

// An interactive shell keeps the job for the notice before its next prompt.
static void finish_waiting(struct job *job)
{
    if (job_state(job) == JOB_DONE && !(is_interactive() && job->changed))
        free_job(job);
}

static int wait_for_all(void)
{
    for (int number = 0; job_after(number);) {
        struct job *job = job_after(number);
        number = job->number;
        int signal = job->inherited ? 0 : await(job);
        if (signal)
            return STATUS_SIGNAL + signal;
        finish_waiting(job);
    }
    return 0;
}

int builtin_wait(char **arguments)
{
    char **id = parse_flags(arguments, "").operands;
    int status = *id ? 0 : wait_for_all();
    for (; *id; id++) {
        const struct process *process = NULL;
        struct job *job =
            **id == '%' ? find_job(*id) : job_of_process(count_operand(*id), &process);
        status = STATUS_NOT_FOUND;
        if (!job || job->inherited)
            continue;
        int signal = await(job);
        if (signal)
            return STATUS_SIGNAL + signal;
        bool whole_job = !process || process == &job->processes[job->count - 1];
        status = process_status(whole_job ? deciding_process(job) : process);
        if (whole_job)
            finish_waiting(job);
    }
    return status;
}

static int list_signals(char **statuses)
{
    for (int signal = 1; !*statuses && signal < SIGNALS; signal++)
        print("%s\n", signal_name(signal));
    for (; *statuses; statuses++) {
        int status = count_operand(*statuses);
        int signal = status > STATUS_SIGNAL ? status - STATUS_SIGNAL : status;
        if (signal == 0 || signal >= SIGNALS)
            fail("%s: no such signal", *statuses);
        print("%s\n", signal_name(signal));
    }
    return 0;
}

static void let_job_react(const struct job *job)
{
    struct timespec period = {.tv_nsec = GRACE_NANOSECONDS};
    for (int i = 0; i < GRACE_PERIODS && job_state(job) == JOB_RUNNING; i++) {
        nanosleep(&period, NULL);
        reap_all();
    }
}

static bool send_signal(const char *target, int signal)
{
    const struct process *process;
    pid_t pid = *target == '%' ? 0 : count_operand(target + (*target == '-'));
    struct job *job = *target == '%' ? find_job(target) : job_of_process(pid, &process);
    if ((*target == '%' ? signal_job(job, signal) : kill(*target == '-' ? -pid : pid, signal)) <
        0) {
        warn("%s: %s", target, strerror(errno));
        return false;
    }
    // A stopped job would not notice that it had been asked to end.
    if (job && job_state(job) == JOB_STOPPED &&
        (signal == SIGTERM || signal == SIGHUP || signal == SIGKILL))
        signal_job(job, SIGCONT);
    if (job && is_interactive() && signal != 0 && signal != SIGCONT)
        let_job_react(job);
    return true;
}

int builtin_kill(char **arguments)
{
    char **next = arguments + 1;
    if (*next && equal(*next, "-l"))
        return list_signals(next + 1 + (next[1] && equal(next[1], "--")));
    const char *name = "TERM";
    if (*next && equal(*next, "-s") && next[1]) {
        name = next[1];
        next += 2;
    } else if (*next && **next == '-' && !equal(*next, "--")) {
        name = *next++ + 1;
        name += *name == 's' && signal_number(name) < 0; // -sTERM
    }
    int signal = signal_number(name);
    if (signal < 0)
        fail("%s: no such signal", name);
    next += *next && equal(*next, "--");
    if (!*next)
        fail("needs a process or a job");
    int status = 0;
    for (; *next; next++)
        status |= !send_signal(*next, signal);
    return status;
}
