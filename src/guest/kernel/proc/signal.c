// Signals. Sending one only marks it pending and wakes the process; the process acts on it the next
// time that it is the current one (see trap.c).

#include "proc/proc.h"
#include "proc/syscall.h"

#include <sys/wait.h>

#define UNCATCHABLE (SIGNAL_BIT(SIGKILL) | SIGNAL_BIT(SIGSTOP))
#define STOPPING                                                                                   \
    (SIGNAL_BIT(SIGSTOP) | SIGNAL_BIT(SIGTSTP) | SIGNAL_BIT(SIGTTIN) | SIGNAL_BIT(SIGTTOU))
#define HARMLESS                                                                                   \
    (SIGNAL_BIT(SIGCHLD) | SIGNAL_BIT(SIGCONT) | SIGNAL_BIT(SIGURG) | SIGNAL_BIT(SIGWINCH))

// Pushed on the program's stack while a handler runs.
struct signal_frame {
    struct registers registers;
    sigset_t blocked;
};

static bool is_ignored(const struct process *process, int number)
{
    sighandler_t handler = process->actions[number].sa_handler;
    if (handler == SIG_DFL)
        return (HARMLESS & SIGNAL_BIT(number)) || process->pid == INIT_PID;
    return handler == SIG_IGN;
}

static bool is_caught(int number)
{
    sighandler_t handler = current->actions[number].sa_handler;
    return handler != SIG_DFL && handler != SIG_IGN;
}

bool signal_is_refused(int number)
{
    return is_ignored(current, number) || (current->blocked & SIGNAL_BIT(number));
}

void signal_send(struct process *process, int number)
{
    if (process->state == DEAD)
        return;
    if (STOPPING & SIGNAL_BIT(number))
        process->pending &= ~SIGNAL_BIT(SIGCONT);
    if (number == SIGCONT)
        process->pending &= ~STOPPING;
    if (process->state == STOPPED && (number == SIGCONT || number == SIGKILL)) {
        make_runnable(process);
        if (number == SIGCONT)
            process_notify_parent(process, W_CONTINUED);
    }

    bool is_blocked = process->blocked & SIGNAL_BIT(number);
    if (is_blocked || !is_ignored(process, number)) {
        process->pending |= SIGNAL_BIT(number);
        if (!is_blocked && process->state == SLEEPING)
            make_runnable(process);
    }
}

void signal_group(pid_t group, int number)
{
    FOR_EACH_PROCESS (process) {
        if (process->group == group)
            signal_send(process, number);
    }
}

// Ignoring or blocking a fault would only repeat it, so then it kills.
void signal_fault(int number)
{
    if (signal_is_refused(number))
        process_exit(W_EXITCODE(0, number));
    else
        signal_send(current, number);
}

static bool take_pending(int number)
{
    if (!(current->pending & ~current->blocked & SIGNAL_BIT(number)))
        return false;
    current->pending &= ~SIGNAL_BIT(number);
    return true;
}

// Acts on the pending signals that have no handler, until one of them stops or kills the process.
void signal_act_by_default(void)
{
    if (take_pending(SIGKILL))
        process_exit(W_EXITCODE(0, SIGKILL));
    for (int number = 1; number < NSIG && current->state <= SLEEPING; number++) {
        if (is_caught(number) || !take_pending(number) || is_ignored(current, number))
            continue;
        if (!(STOPPING & SIGNAL_BIT(number))) {
            process_exit(W_EXITCODE(0, number));
        } else if (number == SIGSTOP || !group_is_orphaned(current->group)) {
            current->state = STOPPED;
            process_notify_parent(current, W_STOPCODE(number));
        }
    }
}

static void enter_handler(int number)
{
    struct sigaction *action = &current->actions[number];
    struct registers *registers = &current->registers;
    if (current->call.is_active)
        syscall_interrupt(action->sa_flags & SA_RESTART);

    struct signal_frame frame = {*registers, current->blocked};
    if (current->mask_is_swapped)
        frame.blocked = current->blocked_before_call;
    current->mask_is_swapped = false;
    registers->sp = (registers->sp - sizeof frame) & -STACK_ALIGNMENT;
    if (copy_to_user(registers->sp, &frame, sizeof frame) < 0) {
        process_exit(W_EXITCODE(0, SIGSEGV));
        return;
    }
    registers->pc = (uaddr)action->sa_handler;
    registers->ra = (uaddr)action->sa_restorer;
    registers->a[0] = number;

    current->blocked |= action->sa_mask;
    if (!(action->sa_flags & SA_NODEFER))
        current->blocked |= SIGNAL_BIT(number);
    if (action->sa_flags & SA_RESETHAND)
        action->sa_handler = SIG_DFL;
}

void signal_run_handlers(void)
{
    for (int number = 1; number < NSIG && current->state != DEAD; number++) {
        if (is_caught(number) && take_pending(number))
            enter_handler(number);
    }
}

long sys_rt_sigreturn(void)
{
    struct signal_frame frame;
    if (copy_from_user(&frame, current->registers.sp, sizeof frame) < 0) {
        signal_fault(SIGSEGV);
        return -EFAULT;
    }
    current->registers = frame.registers;
    current->blocked = frame.blocked & ~UNCATCHABLE;
    return frame.registers.a[0];
}

void signal_reset_for_exec(void)
{
    for (int number = 1; number < NSIG; number++) {
        if (is_caught(number))
            current->actions[number] = (struct sigaction){.sa_handler = SIG_DFL};
    }
}

// The old mask comes back when the call ends, or when the handler that interrupts it returns.
void signal_swap_mask(sigset_t mask)
{
    if (!current->mask_is_swapped)
        current->blocked_before_call = current->blocked;
    current->mask_is_swapped = true;
    current->blocked = mask & ~UNCATCHABLE;
}

void signal_restore_mask(void)
{
    current->blocked = current->blocked_before_call;
    current->mask_is_swapped = false;
}

long sys_rt_sigsuspend(uaddr temporary_mask)
{
    sigset_t mask;
    TRY(copy_from_user(&mask, temporary_mask, sizeof mask));
    signal_swap_mask(mask);
    return block_on(&current->pending);
}

long sys_rt_sigaction(int number, uaddr new_action, uaddr old_action)
{
    if (number < 1 || number >= NSIG || (new_action && (UNCATCHABLE & SIGNAL_BIT(number))))
        return -EINVAL;
    struct sigaction action = current->actions[number];
    if (new_action)
        TRY(copy_from_user(&action, new_action, sizeof action));
    if (old_action)
        TRY(copy_to_user(old_action, &current->actions[number], sizeof action));
    action.sa_mask &= ~UNCATCHABLE;
    current->actions[number] = action;
    if (new_action && is_ignored(current, number))
        current->pending &= ~SIGNAL_BIT(number);
    return 0;
}

long sys_rt_sigprocmask(int how, uaddr new_set, uaddr old_set)
{
    sigset_t old = current->blocked;
    if (new_set) {
        sigset_t set;
        TRY(copy_from_user(&set, new_set, sizeof set));
        if (how == SIG_BLOCK)
            set |= old;
        else if (how == SIG_UNBLOCK)
            set = old & ~set;
        else if (how != SIG_SETMASK)
            return -EINVAL;
        current->blocked = set & ~UNCATCHABLE;
    }
    return old_set ? copy_to_user(old_set, &old, sizeof old) : 0;
}

long sys_rt_sigpending(uaddr set)
{
    return copy_to_user(set, &current->pending, sizeof current->pending);
}

static bool is_addressed(const struct process *process, pid_t target)
{
    if (target == -1)
        return process != current && process->pid != INIT_PID;
    if (target > 0)
        return process->pid == target;
    return process->group == (target == 0 ? current->group : -target);
}

long sys_kill(pid_t target, int number)
{
    if (number < 0 || number >= NSIG)
        return -EINVAL;
    long result = -ESRCH;
    FOR_EACH_PROCESS (process) {
        if (!is_addressed(process, target))
            continue;
        result = 0;
        if (number != 0)
            signal_send(process, number);
    }
    return result;
}
