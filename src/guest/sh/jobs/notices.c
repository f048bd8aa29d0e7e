// Tells the user about jobs, in the layout that bash uses.
#include "jobs.h"
#include "shell.h"

#include <signal.h>
#include <sys/wait.h>

// The warning about stopped jobs lapses when this many more prompts have been shown.
static int warning_lasts;

// Rank 0 is the current job and rank 1 the previous one. Stopped jobs come before others.
struct job *ranked_job(int rank)
{
    for (int stopped = 1; stopped >= 0; stopped--) {
        for (struct job *job = jobs; job; job = job->next) {
            if (job->number && (job_state(job) == JOB_STOPPED) == stopped && rank-- == 0)
                return job;
        }
    }
    return NULL;
}

// The job with the next higher number, or NULL.
struct job *job_after(int number)
{
    struct job *found = NULL;
    for (struct job *job = jobs; job; job = job->next) {
        if (job->number > number && (!found || job->number < found->number))
            found = job;
    }
    return found;
}

char job_mark(const struct job *job)
{
    return job == ranked_job(0) ? '+' : job == ranked_job(1) ? '-' : ' ';
}

static const char *state_name(const struct job *job)
{
    if (job_state(job) != JOB_DONE)
        return job_state(job) == JOB_RUNNING ? "Running" : "Stopped";
    int status = deciding_process(job)->wait_status;
    if (WIFSIGNALED(status))
        return strsignal(WTERMSIG(status));
    struct text name = {0};
    text_format(&name, "Exit %d", WEXITSTATUS(status));
    return WEXITSTATUS(status) ? text_string(&name) : "Done";
}

void describe_job(struct text *text, const struct job *job, enum job_format format)
{
    int leader = (int)job->processes[0].pid;
    if (format == JOB_PID_ONLY) {
        text_format(text, "%d\n", leader);
        return;
    }
    text_format(text, "[%d]%c ", job->number, job_mark(job));
    if (format == JOB_WITH_PID)
        text_format(text, "%d", leader);
    text_format(text, " %-23s %s%s\n", state_name(job), job->text,
                job_state(job) == JOB_RUNNING ? " &" : "");
}

// The user has now seen the job's state. A finished job gives up its number, but wait can still
// ask for its status by process ID.
void acknowledge_job(struct job *job)
{
    job->changed = false;
    if (job_state(job) == JOB_DONE)
        job->number = 0;
}

static void show(const struct job *job)
{
    struct arena mark = scratch;
    struct text notice = {0};
    describe_job(&notice, job, JOB_BRIEF);
    print_error("%s", text_string(&notice));
    arena_release(&scratch, mark);
}

void announce_job(struct job *job)
{
    show(job);
    acknowledge_job(job);
}

// Reports the jobs that have ended or stopped since the last report.
void announce_jobs(void)
{
    if (!is_interactive())
        return;
    reap_all();
    for (const struct job *job = job_after(0); job; job = job_after(job->number)) {
        if (job->changed && job_state(job) != JOB_RUNNING)
            show(job);
    }
    for (struct job *job = jobs; job; job = job->next)
        acknowledge_job(job);
}

// Says why a foreground job died, unless the reason is plain: Ctrl+C, or a reader that left.
void announce_death(const struct job *job)
{
    for (size_t i = job->count; i-- > 0;) {
        int status = job->processes[i].wait_status;
        if (WIFSIGNALED(status) && WTERMSIG(status) != SIGINT && WTERMSIG(status) != SIGPIPE) {
            print_error("%s\n", strsignal(WTERMSIG(status)));
            return;
        }
    }
}

// Stopped jobs would be lost, so leaving takes two attempts in a row.
bool may_exit(void)
{
    const struct job *job = ranked_job(0);
    if (!is_interactive() || warning_lasts > 0 || !job || job_state(job) != JOB_STOPPED)
        return true;
    print_error("There are stopped jobs.\n");
    warning_lasts = 2;
    return false;
}

void count_prompt(void)
{
    if (warning_lasts > 0)
        warning_lasts--;
}
