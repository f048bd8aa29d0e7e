// Time. There is no periodic tick: the timer is set for the next thing that must happen, and when
// the system is idle and nothing sleeps it is not set at all.

#include "dev/dev.h"
#include "proc/proc.h"
#include "proc/syscall.h"

#include <sys/time.h>
#include <sys/times.h>

#define BOOT_TIME 1767225600 // 2026-01-01 00:00:00 UTC
#define NANOSECONDS_PER_SECOND 1000000000
#define NANOSECONDS_PER_TICK (NANOSECONDS_PER_SECOND / TICKS_PER_SECOND)
#define TICKS_PER_MICROSECOND (TICKS_PER_SECOND / 1000000)

#define MAX_SECONDS INT32_MAX

static uint64_t armed_for = NEVER;
static uint64_t earliest = NEVER; // no process's deadline or alarm comes before this

static void expect(uint64_t time)
{
    if (time != 0 && time < earliest)
        earliest = time;
}

static void find_earliest(void)
{
    earliest = NEVER;
    FOR_EACH_PROCESS (process) {
        if (process->state == SLEEPING)
            expect(process->call.deadline);
        expect(process->alarm_time);
    }
}

static void arm_for(uint64_t time)
{
    armed_for = time;
    clock_interrupt_at(time);
}

// A timer that is set too early does no harm, so it is left alone while programs run.
void timer_arm(void)
{
    uint64_t wanted = scheduler_deadline();
    uint64_t out_of_time = limit_cpu_deadline();
    wanted = MIN(MIN(wanted, earliest), out_of_time);
    if (wanted < armed_for)
        arm_for(wanted);
}

void timer_arm_for_idle(void)
{
    find_earliest();
    if (earliest != armed_for)
        arm_for(earliest);
}

void timers_expire(void)
{
    arm_for(NEVER);
    uint64_t now = clock_now();
    FOR_EACH_PROCESS (process) {
        if (process->state == SLEEPING && process->call.deadline && process->call.deadline <= now)
            make_runnable(process);
        if (process->alarm_time && process->alarm_time <= now) {
            process->alarm_time = process->alarm_interval ? now + process->alarm_interval : 0;
            signal_send(process, SIGALRM);
        }
    }
    find_earliest();
    if (current)
        limit_check_cpu();
    scheduler_tick();
}

// Like block_on(), but returns 0 once `timeout` ticks have passed since the call's first attempt.
long block_until(const void *channel, uint64_t timeout)
{
    uint64_t now = clock_now();
    if (!current->call.deadline)
        current->call.deadline = now + timeout;
    if (now >= current->call.deadline)
        return 0;
    expect(current->call.deadline);
    return block_on(channel);
}

static int to_ticks(time_t seconds, int64_t nanoseconds, uint64_t *ticks)
{
    if (seconds < 0 || nanoseconds < 0 || nanoseconds >= NANOSECONDS_PER_SECOND)
        return -EINVAL;
    *ticks = MIN(seconds, MAX_SECONDS) * TICKS_PER_SECOND +
             howmany((uint32_t)nanoseconds, NANOSECONDS_PER_TICK);
    return 0;
}

int timeout_from_user(uaddr timespec, uint64_t *ticks)
{
    struct timespec time;
    TRY(copy_from_user(&time, timespec, sizeof time));
    return to_ticks(time.tv_sec, time.tv_nsec, ticks);
}

static int timespec_to_user(uaddr timespec, uint64_t ticks)
{
    struct timespec time;
    memset(&time, 0, sizeof time);
    time.tv_sec = ticks / TICKS_PER_SECOND;
    time.tv_nsec = ticks % TICKS_PER_SECOND * NANOSECONDS_PER_TICK;
    return copy_to_user(timespec, &time, sizeof time);
}

static struct timeval to_timeval(uint64_t ticks)
{
    return (struct timeval){ticks / TICKS_PER_SECOND,
                            ticks % TICKS_PER_SECOND / TICKS_PER_MICROSECOND};
}

static uint64_t ticks_until(uint64_t time)
{
    uint64_t now = clock_now();
    return time > now ? time - now : 0;
}

uint32_t seconds_since_1970(void)
{
    return BOOT_TIME + clock_now() / TICKS_PER_SECOND;
}

long sys_clock_gettime(clockid_t clock, uaddr now)
{
    if (clock != CLOCK_REALTIME && clock != CLOCK_MONOTONIC)
        return -EINVAL;
    uint64_t origin = clock == CLOCK_REALTIME ? (uint64_t)BOOT_TIME * TICKS_PER_SECOND : 0;
    return timespec_to_user(now, origin + clock_now());
}

long sys_nanosleep(uaddr duration, uaddr remaining)
{
    uint64_t ticks;
    TRY(timeout_from_user(duration, &ticks));
    uint64_t deadline = current->call.deadline;
    if (remaining && (current->pending & ~current->blocked))
        TRY(timespec_to_user(remaining, deadline ? ticks_until(deadline) : ticks));
    return block_until(&current->call, ticks);
}

long sys_setitimer(int which, uaddr new_timer, uaddr old_timer)
{
    struct itimerval timer;
    uint64_t first;
    uint64_t interval;
    if (which != ITIMER_REAL)
        return -EINVAL;
    TRY(copy_from_user(&timer, new_timer, sizeof timer));
    TRY(to_ticks(timer.it_value.tv_sec, timer.it_value.tv_usec * 1000LL, &first));
    TRY(to_ticks(timer.it_interval.tv_sec, timer.it_interval.tv_usec * 1000LL, &interval));

    timer.it_value = to_timeval(ticks_until(current->alarm_time));
    timer.it_interval = to_timeval(current->alarm_interval);
    if (old_timer)
        TRY(copy_to_user(old_timer, &timer, sizeof timer));
    current->alarm_time = first ? clock_now() + first : 0;
    current->alarm_interval = interval;
    expect(current->alarm_time);
    return 0;
}

// Time spent in the kernel counts as the program's own.
long sys_times(uaddr usage)
{
    struct tms spent = {
        .tms_utime = cpu_time_of(current) / TICKS_PER_CLOCK_T,
        .tms_cutime = current->children_cpu_time / TICKS_PER_CLOCK_T,
    };
    if (usage)
        TRY(copy_to_user(usage, &spent, sizeof spent));
    return clock_now() / TICKS_PER_CLOCK_T & LONG_MAX;
}
