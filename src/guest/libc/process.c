// Processes, their groups and their owner. There is one user, root.

#include "call.h"

#include <errno.h>
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <sched.h>
#include <string.h>
#include <sys/process.h>
#include <sys/reboot.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define TICKS_PER_SECOND 100

void _exit(int status)
{
    for (;;)
        CALL(SYS_exit_group, status);
}

pid_t fork(void)
{
    return CALL(SYS_clone, SIGCHLD);
}

pid_t waitpid(pid_t pid, int *status, int options)
{
    return CALL(SYS_wait4, pid, status, options);
}

pid_t wait(int *status)
{
    return waitpid(-1, status, 0);
}

pid_t getpid(void)
{
    return CALL(SYS_getpid);
}

pid_t getppid(void)
{
    return CALL(SYS_getppid);
}

pid_t getpgid(pid_t pid)
{
    return CALL(SYS_getpgid, pid);
}

pid_t getpgrp(void)
{
    return getpgid(0);
}

int setpgid(pid_t pid, pid_t group)
{
    return CALL(SYS_setpgid, pid, group);
}

pid_t getsid(pid_t pid)
{
    return CALL(SYS_getsid, pid);
}

pid_t setsid(void)
{
    return CALL(SYS_setsid);
}

int sched_yield(void)
{
    return CALL(SYS_sched_yield);
}

pid_t next_process(pid_t after, struct process_info *info)
{
    return CALL(SYS_next_process, after, info);
}

int power_off(int exit_code)
{
    return CALL(SYS_reboot, REBOOT_MAGIC1, REBOOT_MAGIC2, RB_POWER_OFF, exit_code);
}

int getrlimit(int resource, struct rlimit *limit)
{
    return CALL(SYS_prlimit64, 0, resource, NULL, limit);
}

int setrlimit(int resource, const struct rlimit *limit)
{
    return CALL(SYS_prlimit64, 0, resource, limit, NULL);
}

uid_t getuid(void)
{
    return 0;
}

uid_t geteuid(void)
{
    return 0;
}

gid_t getgid(void)
{
    return 0;
}

gid_t getegid(void)
{
    return 0;
}

struct passwd *getpwuid(uid_t uid)
{
    static struct passwd root = {.pw_name = "root", .pw_dir = "/root", .pw_shell = "/bin/sh"};
    return uid == 0 ? &root : NULL;
}

struct passwd *getpwnam(const char *name)
{
    return strcmp(name, "root") == 0 ? getpwuid(0) : NULL;
}

struct group *getgrgid(gid_t gid)
{
    static char *members[] = {NULL};
    static struct group root = {.gr_name = "root", .gr_mem = members};
    return gid == 0 ? &root : NULL;
}

static long soft_limit(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) < 0 ? -1 : (long)limit.rlim_cur;
}

long sysconf(int name)
{
    switch (name) {
    case _SC_ARG_MAX:
        return ARG_MAX;
    case _SC_CHILD_MAX:
        return soft_limit(RLIMIT_NPROC);
    case _SC_CLK_TCK:
        return TICKS_PER_SECOND;
    case _SC_OPEN_MAX:
        return soft_limit(RLIMIT_NOFILE);
    case _SC_PAGESIZE:
        return getpagesize();
    default:
        return fail_with(EINVAL);
    }
}
