// Making a system call. One that returns BLOCKED has put its process to sleep and changed nothing
// but `current->call`; it is attempted again, with the same registers, whenever the process wakes.

#include "proc/syscall.h"

#include "fs/fs.h"
#include "io/io.h"
#include "proc/proc.h"

#include <sys/syscall.h>

// Every argument is one register, so any handler can be called as this type.
typedef long (*handler)(long, long, long, long, long);
#define AS_HANDLER(function) ((handler)(void (*)(void))(function))
#define ENTRY(name) [SYS_##name] = AS_HANDLER(sys_##name)

// clang-format off
static const handler handlers[] = {
    ENTRY(brk), ENTRY(chdir), ENTRY(clock_gettime), ENTRY(clone), ENTRY(close), ENTRY(dup),
    ENTRY(dup3), ENTRY(execve), ENTRY(exit), ENTRY(faccessat), ENTRY(fchdir), ENTRY(fchmod),
    ENTRY(fchmodat), ENTRY(fcntl), ENTRY(fstat), ENTRY(fstatat), ENTRY(fsync), ENTRY(ftruncate),
    ENTRY(getcwd), ENTRY(getdents64), ENTRY(getpgid), ENTRY(getpid), ENTRY(getppid), ENTRY(getsid),
    ENTRY(ioctl), ENTRY(kill), ENTRY(linkat), ENTRY(lseek), ENTRY(mkdirat), ENTRY(mknodat),
    ENTRY(nanosleep), ENTRY(next_process), ENTRY(openat), ENTRY(pipe2), ENTRY(ppoll),
    ENTRY(pread64), ENTRY(pwrite64), ENTRY(read), ENTRY(readlinkat), ENTRY(reboot),
    ENTRY(renameat2), ENTRY(rt_sigaction), ENTRY(rt_sigpending), ENTRY(rt_sigprocmask),
    ENTRY(rt_sigreturn), ENTRY(rt_sigsuspend), ENTRY(sched_yield), ENTRY(setitimer), ENTRY(setpgid),
    ENTRY(setsid), ENTRY(statfs), ENTRY(symlinkat), ENTRY(sync), ENTRY(times), ENTRY(umask),
    ENTRY(unlinkat), ENTRY(utimensat), ENTRY(wait4), ENTRY(write), ENTRY(prlimit64),
    [SYS_exit_group] = AS_HANDLER(sys_exit),
};
// clang-format on

void syscall_forget(struct process *process)
{
    if (process->call.opening)
        file_release(process->call.opening);
    process->call = (struct call){0};
}

void syscall_attempt(void)
{
    uint32_t *a = current->registers.a;
    handler handle = a[7] < COUNT_OF(handlers) ? handlers[a[7]] : NULL;
    long result = handle ? handle(a[0], a[1], a[2], a[3], a[4]) : -ENOSYS;
    // BLOCKED alone is not enough: sigreturn hands back whatever a0 held.
    if (result == BLOCKED && current->state == SLEEPING)
        return;
    a[0] = fs_call_failed ? -EIO : result;
    syscall_forget(current);
    if (current->mask_is_swapped)
        signal_restore_mask();
}

// Ends a blocked call so that a signal handler can run.
void syscall_interrupt(bool restart)
{
    struct registers *registers = &current->registers;
    uint32_t number = registers->a[7];
    bool is_a_wait = number == SYS_nanosleep || number == SYS_ppoll || number == SYS_rt_sigsuspend;
    if (current->call.progress > 0)
        registers->a[0] = current->call.progress;
    else if (restart && !is_a_wait)
        registers->pc -= ECALL_SIZE;
    else
        registers->a[0] = -EINTR;
    syscall_forget(current);
    make_runnable(current);
}
