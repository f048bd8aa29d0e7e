// The life of a process: fork, exit and wait. When init exits, the machine halts with its status.

#include "dev/dev.h"
#include "fs/fs.h"
#include "io/io.h"
#include "io/tty.h"
#include "proc/proc.h"
#include "proc/syscall.h"

#include <sys/reboot.h>
#include <sys/wait.h>

#define MAX_PID 32767
#define DEFAULT_UMASK 022
#define STATUS_SIGNALLED 128

_Static_assert(sizeof(struct process) <= PAGE_SIZE, "a process takes one page");

struct process_list processes = TAILQ_HEAD_INITIALIZER(processes);
static size_t process_count;

struct process *process_find(pid_t pid)
{
    FOR_EACH_PROCESS (process) {
        if (process->pid == pid)
            return process;
    }
    return NULL;
}

static bool id_is_taken(pid_t id)
{
    FOR_EACH_PROCESS (process) {
        if (process->pid == id || process->group == id || process->session == id)
            return true;
    }
    return false;
}

static void enlist(struct process *process)
{
    static pid_t last_pid;
    do {
        last_pid = last_pid % MAX_PID + 1;
    } while (id_is_taken(last_pid));
    process->pid = last_pid;
    TAILQ_INSERT_TAIL(&processes, process, all);
    process_count++;
    make_runnable(process);
}

void process_start_init(const char *path)
{
    current = page_take_zeroed();
    enlist(current);
    current->group = INIT_PID;
    current->session = INIT_PID;
    current->umask = DEFAULT_UMASK;
    current->directory = inode_hold(root_directory);
    limits_init();
    descriptors_open_console();
    int result = exec(path, 0, 0);
    if (result < 0)
        panic("cannot run %s: %s", path, strerror(-result));
}

// Only as fork: no flags, and SIGCHLD when the child ends.
long sys_clone(unsigned flags, uaddr stack)
{
    if (flags != SIGCHLD || stack)
        return -EINVAL;
    if (process_count >= limit_of(RLIMIT_NPROC))
        return -EAGAIN;
    if (!memory_can_spare(0))
        return -ENOMEM;

    struct process *child = page_take();
    *child = *current;
    if (space_fork(&child->space, &current->space) < 0) {
        page_release(child);
        return -ENOMEM;
    }
    child->registers.a[0] = 0;
    child->call = (struct call){0};
    child->parent = current;
    child->cpu_time = 0;
    child->children_cpu_time = 0;
    child->has_execed = false;
    child->has_news = false;
    child->pending = 0;
    child->alarm_time = 0;
    child->alarm_interval = 0;
    inode_hold(child->directory);
    descriptors_share(child);
    enlist(child);
    return child->pid;
}

static void release_resources(struct process *process)
{
    syscall_forget(process);
    descriptors_close_all(process);
    inode_release(process->directory);
    space_destroy(&process->space);
    process->alarm_time = 0;
    process->state = DEAD;
}

// Closing every file first lets the ones that were unlinked while open be deleted.
static _Noreturn void shut_down(int exit_code)
{
    FOR_EACH_PROCESS (process) {
        if (process->state != DEAD)
            release_resources(process);
    }
    fs_end_call();
    journal_commit();
    halt(exit_code);
}

long sys_reboot(unsigned magic1, unsigned magic2, unsigned command, int exit_code)
{
    if (magic1 != REBOOT_MAGIC1 || magic2 != REBOOT_MAGIC2 || command != RB_POWER_OFF)
        return -EINVAL;
    shut_down(exit_code & 0xff);
}

void process_notify_parent(struct process *process, int status)
{
    process->status = status;
    process->has_news = true;
    wake(process->parent);
    if (process->state == DEAD || !(process->parent->actions[SIGCHLD].sa_flags & SA_NOCLDSTOP))
        signal_send(process->parent, SIGCHLD);
}

static void give_to_init(struct process *process)
{
    process->parent = TAILQ_FIRST(&processes);
    if (process->has_news)
        wake(process->parent);
}

static bool is_job_of(const struct process *child, const struct process *parent)
{
    return child->session == parent->session && child->group != parent->group;
}

void process_exit(int status)
{
    if (current->pid == INIT_PID)
        shut_down(WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_SIGNALLED + WTERMSIG(status));

    release_resources(current);
    if (current->pid == current->session)
        tty_end_session(current->session);
    FOR_EACH_PROCESS (child) {
        if (child->parent != current)
            continue;
        give_to_init(child);
        if (is_job_of(child, current))
            group_hang_up_if_abandoned(child->group);
    }
    if (is_job_of(current, current->parent))
        group_hang_up_if_abandoned(current->group);

    process_notify_parent(current, status);
    if (current->parent->actions[SIGCHLD].sa_handler == SIG_IGN)
        give_to_init(current);
}

long sys_exit(int code)
{
    process_exit(W_EXITCODE(code & 0xff, 0));
    return 0;
}

static bool is_selected(const struct process *child, pid_t selector)
{
    if (selector > 0)
        return child->pid == selector;
    return selector == -1 || child->group == (selector == 0 ? current->group : -selector);
}

static bool has_wanted_news(const struct process *child, int options)
{
    int needed = WIFCONTINUED(child->status) ? WCONTINUED : WUNTRACED;
    return child->has_news && (child->state == DEAD || (options & needed));
}

static long collect(struct process *child, uaddr status)
{
    pid_t pid = child->pid;
    if (status)
        TRY(copy_to_user(status, &child->status, sizeof child->status));
    child->has_news = false;
    if (child->state == DEAD) {
        current->children_cpu_time += child->cpu_time + child->children_cpu_time;
        TAILQ_REMOVE(&processes, child, all);
        process_count--;
        page_release(child);
    }
    return pid;
}

long sys_wait4(pid_t selector, uaddr status, int options)
{
    if (options & ~(WNOHANG | WUNTRACED | WCONTINUED))
        return -EINVAL;
    bool has_children = false;
    FOR_EACH_PROCESS (child) {
        if (child->parent != current || !is_selected(child, selector))
            continue;
        if (has_wanted_news(child, options))
            return collect(child, status);
        has_children = true;
    }
    if (!has_children)
        return -ECHILD;
    return options & WNOHANG ? 0 : block_on(current);
}

long sys_getpid(void)
{
    return current->pid;
}

long sys_getppid(void)
{
    return current->parent ? current->parent->pid : 0;
}

long sys_next_process(pid_t after, uaddr description)
{
    const struct process *next = NULL;
    FOR_EACH_PROCESS (process) {
        if (process->pid > after && (!next || process->pid < next->pid))
            next = process;
    }
    if (!next)
        return 0;

    struct process_info info = {
        .pid = next->pid,
        .parent = next->parent ? next->parent->pid : 0,
        .group = next->group,
        .session = next->session,
        .cpu_time = cpu_time_of(next) / TICKS_PER_CLOCK_T,
        .state = "RSTZ"[next->state],
        .has_terminal = next->session == tty.session,
        .is_foreground = next->session == tty.session && next->group == tty.foreground,
    };
    memcpy(info.name, next->name, sizeof info.name);
    memcpy(info.command, next->command, sizeof info.command);
    TRY(copy_to_user(description, &info, sizeof info));
    return next->pid;
}
