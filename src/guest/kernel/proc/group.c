// Process groups and sessions, by the rules of POSIX job control.

#include "proc/proc.h"
#include "proc/syscall.h"

bool group_exists(pid_t group, pid_t session)
{
    FOR_EACH_PROCESS (process) {
        if (process->group == group && process->session == session)
            return true;
    }
    return false;
}

// A group is orphaned when no member has a parent, such as a shell, that could continue it.
bool group_is_orphaned(pid_t group)
{
    FOR_EACH_PROCESS (member) {
        const struct process *parent = member->parent;
        if (member->group != group || member->state == DEAD || !parent)
            continue;
        if (parent->group != group && parent->session == member->session)
            return false;
    }
    return true;
}

// Stopped processes in an orphaned group would otherwise stay stopped for ever.
void group_hang_up_if_abandoned(pid_t group)
{
    FOR_EACH_PROCESS (member) {
        if (member->group == group && member->state == STOPPED && group_is_orphaned(group)) {
            signal_group(group, SIGHUP);
            signal_group(group, SIGCONT);
            return;
        }
    }
}

static struct process *find_or_self(pid_t pid)
{
    return pid == 0 ? current : process_find(pid);
}

long sys_getpgid(pid_t pid)
{
    const struct process *process = find_or_self(pid);
    return process ? process->group : -ESRCH;
}

long sys_getsid(pid_t pid)
{
    const struct process *process = find_or_self(pid);
    return process ? process->session : -ESRCH;
}

long sys_setpgid(pid_t pid, pid_t group)
{
    struct process *process = find_or_self(pid);
    if (group < 0)
        return -EINVAL;
    if (!process || (process != current && process->parent != current))
        return -ESRCH;
    if (process->session != current->session || process->pid == process->session)
        return -EPERM;
    if (process != current && process->has_execed)
        return -EACCES;
    if (group != 0 && group != process->pid && !group_exists(group, process->session))
        return -EPERM;
    process->group = group ? group : process->pid;
    return 0;
}

long sys_setsid(void)
{
    if (group_exists(current->pid, current->session))
        return -EPERM;
    current->session = current->pid;
    current->group = current->pid;
    return current->pid;
}
