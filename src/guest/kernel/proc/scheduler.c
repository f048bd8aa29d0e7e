// Who runs next. A process keeps the processor until it blocks or has used a whole slice; then it
// waits behind all who have not. So the shell answers at once beside a busy loop, and the order in
// which short commands run does not depend on how many instructions they take.

#include "dev/dev.h"
#include "fs/fs.h"
#include "proc/proc.h"
#include "proc/syscall.h"

#define SLICE (TICKS_PER_SECOND / 50)

STAILQ_HEAD(run_queue, process);

struct process *current;

// A runnable process is in one of these, unless it is the current one.
static struct run_queue fresh = STAILQ_HEAD_INITIALIZER(fresh);
static struct run_queue spent = STAILQ_HEAD_INITIALIZER(spent);

static uint64_t running_since;
static bool must_yield;

void make_runnable(struct process *process)
{
    process->state = RUNNABLE;
    if (process != current)
        STAILQ_INSERT_TAIL(&fresh, process, queued);
}

long block_on(const void *channel)
{
    current->state = SLEEPING;
    current->channel = channel;
    return BLOCKED;
}

void wake(const void *channel)
{
    FOR_EACH_PROCESS (process) {
        bool is_waiting = process->channel == channel || process->channel == ANY_CHANNEL;
        if (process->state == SLEEPING && is_waiting)
            make_runnable(process);
    }
}

static bool others_can_run(void)
{
    return !STAILQ_EMPTY(&fresh) || !STAILQ_EMPTY(&spent);
}

// A process that has the machine to itself is never interrupted.
uint64_t scheduler_deadline(void)
{
    if (!current || !others_can_run())
        return NEVER;
    return running_since + SLICE - MIN(current->slice_used, SLICE);
}

void scheduler_tick(void)
{
    if (clock_now() >= scheduler_deadline())
        must_yield = true;
}

uint64_t cpu_time_of(const struct process *process)
{
    return process->cpu_time + (process == current ? clock_now() - running_since : 0);
}

static void put_current_aside(void)
{
    uint64_t now = clock_now();
    current->cpu_time += now - running_since;
    current->slice_used += now - running_since;
    running_since = now;
    if (current->state == RUNNABLE) {
        current->slice_used = 0;
        STAILQ_INSERT_TAIL(&spent, current, queued);
    }
    current = NULL;
}

// With nothing to do, everything goes to the disk: a power cut at a prompt loses nothing.
static void idle(void)
{
    journal_write_back();
    FOR_EACH_PROCESS (process)
        process->slice_used = 0;
    while (!others_can_run()) {
        timer_arm_for_idle();
        interrupts_await();
    }
    running_since = clock_now();
}

void schedule(void)
{
    if (current && current->state == RUNNABLE && !must_yield)
        return;
    if (current)
        put_current_aside();
    if (!others_can_run())
        idle();
    must_yield = false;
    struct run_queue *queue = STAILQ_EMPTY(&fresh) ? &spent : &fresh;
    current = STAILQ_FIRST(queue);
    STAILQ_REMOVE_HEAD(queue, queued);
}

long sys_sched_yield(void)
{
    must_yield = true;
    return 0;
}
