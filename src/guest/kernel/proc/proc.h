// Processes: their life, scheduling, signals and timers.
#pragma once

#include "mem/mem.h"

#include <signal.h>
#include <sys/process.h>
#include <sys/resource.h>
#include <time.h>

#define INIT_PID 1

// Word N is register xN, except that the pc stands in for x0. boot/supervisor.S relies on this.
struct registers {
    uint32_t pc, ra, sp, gp, tp, t0_to_s1[5];
    uint32_t a[8];
    uint32_t s2_to_t6[14];
};

enum state { RUNNABLE, SLEEPING, STOPPED, DEAD };

// What a system call remembers from one attempt to the next. It is cleared when the call ends.
struct call {
    bool is_active;
    size_t progress;      // bytes written so far
    uint64_t deadline;    // when the call gives up waiting, or 0
    struct file *opening; // a FIFO that waits for its other end
};

struct process {
    struct registers registers;
    struct call call;
    struct space space;
    TAILQ_ENTRY(process) all;

    enum state state;
    const void *channel; // what it sleeps on
    STAILQ_ENTRY(process) queued;
    uint64_t slice_used;
    uint64_t cpu_time;
    uint64_t children_cpu_time;

    pid_t pid;
    pid_t group;
    pid_t session;
    struct process *parent;
    bool has_execed;
    bool has_news; // wait4 has yet to report `status`
    int status;

    sigset_t pending;
    sigset_t blocked;
    sigset_t blocked_before_call; // while sigsuspend or ppoll has swapped the mask
    bool mask_is_swapped;
    uint64_t alarm_time; // or 0
    uint64_t alarm_interval;

    struct rlimit limits[RLIM_NLIMITS];
    struct inode *directory;
    mode_t umask;
    int descriptor_limit; // every descriptor from here up is closed
    char name[sizeof((struct process_info *)0)->name];
    char command[sizeof((struct process_info *)0)->command];
    struct sigaction actions[NSIG];
    bool close_on_exec[OPEN_MAX];
    struct file *files[OPEN_MAX];
};

// process.c
extern TAILQ_HEAD(process_list, process) processes; // oldest first
#define FOR_EACH_PROCESS(p) for (struct process *p = processes.tqh_first; p; p = p->all.tqe_next)
struct process *process_find(pid_t pid);
void process_start_init(const char *path);
void process_notify_parent(struct process *process, int status);
void process_exit(int status);

// group.c
bool group_exists(pid_t group, pid_t session);
bool group_is_orphaned(pid_t group);
void group_hang_up_if_abandoned(pid_t group);

// scheduler.c. Anything can serve as a channel; ANY_CHANNEL is woken along with each of them.
#define ANY_CHANNEL NULL
extern struct process *current;
void make_runnable(struct process *process);
long block_on(const void *channel);
void wake(const void *channel);
void schedule(void);
void scheduler_tick(void);
uint64_t scheduler_deadline(void);
uint64_t cpu_time_of(const struct process *process);

// limit.c. All of these concern the current process.
void limits_init(void);
bool limit_allows_space(uaddr heap_end, uaddr stack_bottom);
long limit_refuse_file_size(void);
uint64_t limit_cpu_deadline(void);
void limit_check_cpu(void);

static inline rlim_t limit_of(int resource)
{
    return current->limits[resource].rlim_cur;
}

// timer.c
long block_until(const void *channel, uint64_t timeout);
int timeout_from_user(uaddr timespec, uint64_t *ticks);
void timers_expire(void);
void timer_arm(void);
void timer_arm_for_idle(void);
uint32_t seconds_since_1970(void);

// signal.c
#define SIGNAL_BIT(number) (1UL << ((number)-1))
void signal_send(struct process *process, int number);
void signal_group(pid_t group, int number);
void signal_fault(int number);
bool signal_is_refused(int number);
void signal_swap_mask(sigset_t mask);
void signal_restore_mask(void);
void signal_reset_for_exec(void);
void signal_act_by_default(void);
void signal_run_handlers(void);

// syscall.c
void syscall_attempt(void);
void syscall_interrupt(bool restart);
void syscall_forget(struct process *process);

// exec.c and elf.c
struct image {
    struct space space;
    uaddr entry;
    uaddr headers;
    size_t header_count;
};
int exec(const char *path, uaddr argv, uaddr envp);
int elf_load(struct inode *inode, struct image *image);

// trap.c
struct registers *next_to_run(void);
