// fork, exec, wait, groups and sessions.

#include "check.h"

#include <elf.h>
#include <sched.h>
#include <sys/auxv.h>

static volatile int shared = 1;
static int ends[2];

static void exit_with_seven(void)
{
    exit(0x100 + 7);
}

TEST(wait_collects_each_child_once)
{
    FAILS(wait(NULL), ECHILD);
    pid_t sleeper = spawn(sleep_for_ever);
    pid_t child = spawn(exit_with_seven);
    EQUAL(waitpid(sleeper, NULL, WNOHANG), 0);
    EQUAL(wait_for(child), EXITED(7));
    FAILS(waitpid(child, NULL, 0), ECHILD);
    OK(kill(sleeper, SIGTERM));
    EQUAL(wait_for(sleeper), KILLED_BY(SIGTERM));
}

static void change_shared(void)
{
    char byte;
    EQUAL(read(ends[0], &byte, 1), 1);
    EQUAL(shared, 1);
    shared = 3;
}

static void read_into_shared(void)
{
    EQUAL(read(ends[0], (void *)&shared, 1), 1);
    EQUAL(shared, 'x');
}

TEST(neither_side_of_a_fork_sees_the_others_writes)
{
    OK(pipe(ends));
    pid_t child = spawn(change_shared);
    shared = 2;
    EQUAL(write(ends[1], "xx", 2), 2);
    EQUAL(wait_for(child), EXITED(0));
    EQUAL(wait_for(spawn(read_into_shared)), EXITED(0));
    EQUAL(shared, 2);
}

static void report_adoption(void)
{
    while (getppid() == shared)
        sched_yield();
    EQUAL(write(ends[1], "x", 1), 1);
}

static void leave_an_orphan(void)
{
    shared = getpid();
    spawn(report_adoption);
}

TEST(an_orphan_is_adopted)
{
    char byte;
    OK(pipe(ends));
    EQUAL(wait_for(spawn(leave_an_orphan)), EXITED(0));
    EQUAL(read(ends[0], &byte, 1), 1);
}

TEST(ignoring_sigchld_leaves_nothing_to_collect)
{
    signal(SIGCHLD, SIG_IGN);
    spawn(exit_with_seven);
    FAILS(wait(NULL), ECHILD);
}

static void spin(void)
{
    EQUAL(write(ends[1], "x", 1), 1);
    while (shared)
        continue;
}

TEST(a_busy_loop_is_preempted)
{
    char byte;
    OK(pipe(ends));
    pid_t child = spawn(spin);
    EQUAL(read(ends[0], &byte, 1), 1);
    OK(kill(child, SIGKILL));
    EQUAL(wait_for(child), KILLED_BY(SIGKILL));
}

HELPER(check_start_up)
{
    static __thread int initialised = 42;
    static __thread _Alignas(256) char aligned[3];
    volatile uintptr_t address = (uintptr_t)aligned;
    EQUAL(address % 256, 0);
    EQUAL(initialised++ + aligned[2]++, 42);

    EQUAL((uintptr_t)(arguments - 1) % 16, 0);
    EQUAL(((long *)arguments)[-1], 4);
    CHECK(strcmp(arguments[2], "") == 0 && strcmp(arguments[3], "two words") == 0);
    CHECK(environ == arguments + 5 && strcmp(getenv("NAME"), "value") == 0 && !environ[1]);
    EQUAL(getauxval(AT_PAGESZ), getpagesize());
    CHECK(getauxval(AT_ENTRY) && getauxval(AT_PHDR) && getauxval(AT_PHNUM));
}

TEST(exec_keeps_the_system_v_start_up_contract)
{
    OK(execve(self, (char *[]){self, "check_start_up", "", "two words", NULL},
              (char *[]){"NAME=value", NULL}));
}

HELPER(check_inheritance)
{
    sigset_t blocked;
    OK(fcntl(50, F_GETFD));
    FAILS(fcntl(51, F_GETFD), EBADF);
    CHECK(signal(SIGUSR1, SIG_DFL) == SIG_DFL && signal(SIGUSR2, SIG_DFL) == SIG_IGN);
    OK(sigprocmask(SIG_BLOCK, NULL, &blocked));
    CHECK(sigismember(&blocked, SIGTERM));
}

TEST(exec_closes_marked_descriptors_and_forgets_handlers)
{
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGTERM);
    OK(sigprocmask(SIG_BLOCK, &blocked, NULL));
    OK(dup3(STDERR_FILENO, 50, 0));
    OK(dup3(STDERR_FILENO, 51, O_CLOEXEC));
    catch_signal(SIGUSR1, 0);
    signal(SIGUSR2, SIG_IGN);
    OK(execl(self, self, "check_inheritance", (char *)NULL));
}

HELPER(check_script_arguments)
{
    CHECK(strcmp(arguments[2], "./inner") == 0 && strcmp(arguments[3], "one  word") == 0);
    CHECK(strcmp(arguments[4], "./outer") == 0 && strcmp(arguments[5], "last") == 0);
    CHECK(!arguments[6]);
}

TEST(a_script_runs_through_its_interpreters)
{
    OK(symlink(self, "self"));
    put_file("inner", "#! ./self check_script_arguments\n", 0755);
    put_file("outer", "#!./inner  one  word \nignored\n", 0755);
    OK(execl("./outer", "replaced", "last", (char *)NULL));
}

TEST(a_failed_exec_leaves_the_caller_running)
{
    enum { WORD_SIZE = 100000, WORDS = 100 };
    static char *argv[WORDS + 1];
    argv[0] = self;
    put_file("plain", "#!/bin/sh\n", 0644);
    put_file("text", "not a program\n", 0755);
    put_file("lost", "#!/no/such/interpreter\n", 0755);
    put_file("loop", "#!./loop\n", 0755);
    FAILS(execv("missing", argv), ENOENT);
    FAILS(execv("plain", argv), EACCES);
    FAILS(execv(".", argv), EACCES);
    FAILS(execv("text", argv), ENOEXEC);
    FAILS(execv("lost", argv), ENOENT);
    FAILS(execv("loop", argv), ELOOP);

    static char word[WORD_SIZE + 1];
    memset(word, 'w', WORD_SIZE);
    for (int i = 1; i < WORDS; i++)
        argv[i] = word;
    FAILS(execv(self, argv), E2BIG);
}

TEST(a_group_is_signalled_and_waited_for_as_one)
{
    pid_t leader = spawn(sleep_for_ever);
    pid_t member = spawn(sleep_for_ever);
    FAILS(setpgid(member, leader), EPERM);
    OK(setpgid(leader, 0));
    OK(setpgid(member, leader));
    EQUAL(getpgid(member), leader);
    FAILS(waitpid(0, NULL, WNOHANG), ECHILD);
    OK(killpg(leader, SIGTERM));
    OK(waitpid(-leader, NULL, 0));
    OK(waitpid(-leader, NULL, 0));
    FAILS(killpg(leader, 0), ESRCH);
    FAILS(setpgid(getppid(), 0), ESRCH);
}

TEST(a_new_session_has_no_terminal)
{
    EQUAL(setsid(), getpid());
    EQUAL(getsid(0), getpid());
    EQUAL(getpgrp(), getpid());
    FAILS(setsid(), EPERM);
    FAILS(setpgid(0, 0), EPERM);
    FAILS(open("/dev/tty", O_RDWR), ENXIO);
}

static void stop_until_hung_up(void)
{
    catch_signal(SIGHUP, 0);
    OK(setpgid(0, 0));
    raise(SIGSTOP);
    EQUAL(write(ends[1], caught_count ? "y" : "n", 1), 1);
}

static void abandon_a_stopped_job(void)
{
    OK(setsid());
    OK(waitpid(spawn(stop_until_hung_up), NULL, WUNTRACED));
}

TEST(an_abandoned_stopped_job_is_hung_up_and_continued)
{
    char answer;
    OK(pipe(ends));
    EQUAL(wait_for(spawn(abandon_a_stopped_job)), EXITED(0));
    EQUAL(read(ends[0], &answer, 1), 1);
    EQUAL(answer, 'y');
}
