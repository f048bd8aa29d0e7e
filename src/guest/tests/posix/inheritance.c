// What fork and exec pass on, and what they must not, as POSIX lists it for each.

#include "check.h"

#include <sys/time.h>

#define AN_HOUR 3600

static int ends[2];
static pid_t parent_group;

static void block_and_raise(int number)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, number);
    OK(sigprocmask(SIG_BLOCK, &set, NULL));
    raise(number);
}

static bool is_pending(int number)
{
    sigset_t set;
    OK(sigpending(&set));
    return sigismember(&set, number);
}

static void start_timer(void)
{
    OK(setitimer(ITIMER_REAL, &(struct itimerval){{AN_HOUR, 0}, {AN_HOUR, 0}}, NULL));
}

static struct itimerval stop_timer(void)
{
    struct itimerval old;
    OK(setitimer(ITIMER_REAL, &(struct itimerval){0}, &old));
    return old;
}

static void expect_no_timer_or_signal(void)
{
    struct itimerval timer = stop_timer();
    EQUAL(timer.it_value.tv_sec, 0);
    EQUAL(timer.it_interval.tv_sec, 0);
    CHECK(!is_pending(SIGUSR1));
}

static void expect_the_timer_and_signal(void)
{
    struct itimerval timer = stop_timer();
    CHECK(timer.it_value.tv_sec > 0);
    EQUAL(timer.it_interval.tv_sec, AN_HOUR);
    CHECK(is_pending(SIGUSR1));
}

TEST(fork_leaves_the_alarm_and_pending_signals_with_the_parent)
{
    start_timer();
    block_and_raise(SIGUSR1);
    EQUAL(wait_for(spawn(expect_no_timer_or_signal)), EXITED(0));
    expect_the_timer_and_signal();
}

HELPER(check_timer_and_signal)
{
    expect_the_timer_and_signal();
}

TEST(exec_keeps_the_alarm_and_pending_signals)
{
    start_timer();
    block_and_raise(SIGUSR1);
    OK(execl(self, self, "check_timer_and_signal", (char *)NULL));
}

static void expect_no_children(void)
{
    FAILS(waitpid(-1, NULL, WNOHANG), ECHILD);
}

TEST(fork_leaves_children_with_the_parent)
{
    pid_t sibling = spawn(sleep_for_ever);
    EQUAL(wait_for(spawn(expect_no_children)), EXITED(0));
    OK(kill(sibling, SIGKILL));
    EQUAL(wait_for(sibling), KILLED_BY(SIGKILL));
}

static void expect_no_news_of_a_child(void)
{
    raise(SIGSTOP);
    pid_t child = spawn(sleep_for_ever);
    EQUAL(waitpid(child, NULL, WNOHANG | WUNTRACED | WCONTINUED), 0);
    OK(kill(child, SIGKILL));
    EQUAL(wait_for(child), KILLED_BY(SIGKILL));
}

TEST(a_child_has_not_been_continued_because_its_parent_was)
{
    pid_t parent = spawn(expect_no_news_of_a_child);
    OK(waitpid(parent, NULL, WUNTRACED));
    OK(kill(parent, SIGCONT));
    EQUAL(wait_for(parent), EXITED(0));
}

static void check_settings_and_change_them(void)
{
    EQUAL(getpgrp(), parent_group);
    EQUAL(umask(0), 027);
    EQUAL(fcntl(ends[0], F_GETFD), FD_CLOEXEC);
    OK(chdir("inner"));
    OK(close(ends[0]));
    raise(SIGUSR2);
    EQUAL(caught_count, 1);
    signal(SIGUSR2, SIG_DFL);
}

TEST(a_child_starts_with_its_parents_settings_and_changes_only_its_own)
{
    parent_group = getpgrp();
    umask(027);
    OK(pipe(ends));
    OK(fcntl(ends[0], F_SETFD, FD_CLOEXEC));
    OK(mkdir("inner", 0777));
    catch_signal(SIGUSR2, 0);
    EQUAL(wait_for(spawn(check_settings_and_change_them)), EXITED(0));

    EQUAL(umask(0), 027);
    OK(access("inner", F_OK));
    OK(fcntl(ends[0], F_GETFD));
    raise(SIGUSR2);
    EQUAL(caught_count, 1);
}

HELPER(move_a_child_to_its_own_group)
{
    pid_t child = spawn(sleep_for_ever);
    OK(setpgid(child, 0));
    OK(kill(child, SIGKILL));
    EQUAL(wait_for(child), KILLED_BY(SIGKILL));
}

TEST(a_child_has_not_called_exec_because_its_parent_did)
{
    OK(execl(self, self, "move_a_child_to_its_own_group", (char *)NULL));
}
