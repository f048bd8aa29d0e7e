// Sending, catching and blocking signals.

#include "call.h"

#include <errno.h>
#include <signal.h>
#include <unistd.h>

void __signal_return(void);

int sigaction(int number, const struct sigaction *action, struct sigaction *old)
{
    if (!action)
        return CALL(SYS_rt_sigaction, number, NULL, old);
    struct sigaction complete = *action;
    complete.sa_restorer = __signal_return;
    return CALL(SYS_rt_sigaction, number, &complete, old);
}

sighandler_t signal(int number, sighandler_t handler)
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    struct sigaction old;
    return sigaction(number, &action, &old) < 0 ? SIG_ERR : old.sa_handler;
}

int sigprocmask(int how, const sigset_t *set, sigset_t *old)
{
    return CALL(SYS_rt_sigprocmask, how, set, old);
}

int sigpending(sigset_t *set)
{
    return CALL(SYS_rt_sigpending, set);
}

int sigsuspend(const sigset_t *mask)
{
    return CALL(SYS_rt_sigsuspend, mask);
}

int pause(void)
{
    return CALL(SYS_ppoll, NULL, 0, NULL, NULL);
}

int kill(pid_t pid, int number)
{
    return CALL(SYS_kill, pid, number);
}

int killpg(pid_t group, int number)
{
    return group < 0 ? fail_with(EINVAL) : kill(-group, number);
}

int raise(int number)
{
    return kill(getpid(), number);
}

int sigemptyset(sigset_t *set)
{
    *set = 0;
    return 0;
}

int sigfillset(sigset_t *set)
{
    *set = ~0UL;
    return 0;
}

int sigismember(const sigset_t *set, int number)
{
    if (number < 1 || number >= NSIG)
        return fail_with(EINVAL);
    return *set >> (number - 1) & 1;
}

int sigaddset(sigset_t *set, int number)
{
    if (sigismember(set, number) < 0)
        return -1;
    *set |= 1UL << (number - 1);
    return 0;
}

int sigdelset(sigset_t *set, int number)
{
    if (sigismember(set, number) < 0)
        return -1;
    *set &= ~(1UL << (number - 1));
    return 0;
}
