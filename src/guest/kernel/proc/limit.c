// Resource limits, which a child inherits. Each is enforced where the resource is handed out.

#include "dev/dev.h"
#include "proc/proc.h"
#include "proc/syscall.h"

// The first hard limits are the kernel's own, and nobody can raise one.
static const rlim_t ceilings[RLIM_NLIMITS] = {
    [RLIMIT_CPU] = RLIM_INFINITY,  [RLIMIT_FSIZE] = RLIM_INFINITY,
    [RLIMIT_DATA] = RLIM_INFINITY, [RLIMIT_STACK] = STACK_TOP - STACK_LIMIT,
    [RLIMIT_CORE] = RLIM_INFINITY, [RLIMIT_NPROC] = CHILD_MAX,
    [RLIMIT_NOFILE] = OPEN_MAX,    [RLIMIT_AS] = RLIM_INFINITY,
};

void limits_init(void)
{
    for (int resource = 0; resource < RLIM_NLIMITS; resource++)
        current->limits[resource] = (struct rlimit){ceilings[resource], ceilings[resource]};
    current->limits[RLIMIT_CORE].rlim_cur = 0;
}

// Whether an address space may have its break and the bottom of its stack at these addresses.
bool limit_allows_space(uaddr heap_end, uaddr stack_bottom)
{
    return (heap_end - USER_BOTTOM) + (STACK_TOP - stack_bottom) <= limit_of(RLIMIT_AS);
}

long limit_refuse_file_size(void)
{
    signal_send(current, SIGXFSZ);
    return -EFBIG;
}

// Init has none: it cannot be killed, so the timer would interrupt it for ever.
static bool has_cpu_limit(void)
{
    return limit_of(RLIMIT_CPU) <= INT32_MAX && current->pid != INIT_PID;
}

// When the current process will have used up its processor time, if it keeps running.
uint64_t limit_cpu_deadline(void)
{
    if (!has_cpu_limit())
        return NEVER;
    uint64_t allowed = limit_of(RLIMIT_CPU) * TICKS_PER_SECOND;
    uint64_t used = cpu_time_of(current);
    return clock_now() + allowed - MIN(used, allowed);
}

// As on Linux, each warning moves the soft limit on by a second.
void limit_check_cpu(void)
{
    struct rlimit *limit = &current->limits[RLIMIT_CPU];
    if (!has_cpu_limit() || cpu_time_of(current) < limit->rlim_cur * TICKS_PER_SECOND)
        return;
    if (limit->rlim_cur == limit->rlim_max) {
        signal_send(current, SIGKILL);
    } else {
        signal_send(current, SIGXCPU);
        limit->rlim_cur++;
    }
}

long sys_prlimit64(pid_t pid, unsigned resource, uaddr new_limit, uaddr old_limit)
{
    struct process *process = pid == 0 ? current : process_find(pid);
    if (!process)
        return -ESRCH;
    if (resource >= RLIM_NLIMITS || ceilings[resource] == 0)
        return -EINVAL;
    struct rlimit limit = process->limits[resource];
    if (new_limit)
        TRY(copy_from_user(&limit, new_limit, sizeof limit));
    if (limit.rlim_cur > limit.rlim_max)
        return -EINVAL;
    if (limit.rlim_max > process->limits[resource].rlim_max)
        return -EPERM;
    if (old_limit)
        TRY(copy_to_user(old_limit, &process->limits[resource], sizeof limit));
    process->limits[resource] = limit;
    return 0;
}
