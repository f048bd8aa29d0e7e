// Running out of memory. A request that plainly cannot be met is refused. Pages are only handed
// out when touched, though, so promises can exceed RAM; then the largest process is killed.

#include "fs/fs.h"
#include "io/tty.h"
#include "proc/proc.h"
#include "proc/syscall.h"

#define LOGIN_SHELL_DISCOUNT 16

bool memory_can_spare(size_t pages)
{
    if (free_page_count < pages + COMFORT_PAGES)
        inode_drop_caches();
    return free_page_count >= pages + COMFORT_PAGES;
}

// The machine halts when the login shell dies, so it must be much the largest to be chosen.
static size_t weight(const struct process *process)
{
    return process->space.page_count / (process->pid == tty.session ? LOGIN_SHELL_DISCOUNT : 1);
}

// Of equals, the youngest.
static struct process *largest_process(void)
{
    struct process *largest = NULL;
    FOR_EACH_PROCESS (process) {
        bool can_die = process->space.root && process->pid != INIT_PID;
        if (can_die && (!largest || weight(process) >= weight(largest)))
            largest = process;
    }
    return largest;
}

// Called between system calls, when nothing in the kernel points into a program's memory.
void memory_relieve(void)
{
    inode_drop_caches();
    while (free_page_count < RESERVE_PAGES) {
        struct process *victim = largest_process();
        if (!victim)
            return;
        report("out of memory: killed %s", victim->name);
        space_destroy(&victim->space);
        signal_send(victim, SIGKILL);
    }
}

// As on Linux, the answer is the break, moved or not.
long sys_brk(uaddr heap_end)
{
    struct space *space = &current->space;
    if (heap_end < space->heap_start || heap_end > HEAP_LIMIT)
        return space->heap_end;
    size_t heap_pages = (PAGE_UP(heap_end) - space->zero_start) / PAGE_SIZE;
    size_t promised = heap_pages - MIN(heap_pages, space->page_count);
    bool is_allowed = heap_end - space->heap_start <= limit_of(RLIMIT_DATA) &&
                      limit_allows_space(heap_end, space->stack_bottom);
    if (heap_end <= space->heap_end || (is_allowed && memory_can_spare(promised)))
        space_set_break(space, heap_end);
    return space->heap_end;
}
