// Init collects every process that nobody else will, and a new one has used no processor time.

#include "check.h"

#include <sched.h>
#include <sys/process.h>

static int ends[2];

static struct process_info info_of(pid_t pid)
{
    struct process_info info = {0};
    EQUAL(next_process(pid - 1, &info), pid);
    return info;
}

static void end_at_once(void)
{
}

static void end_when_adopted(void)
{
    while (getppid() != 1)
        sched_yield();
}

static void tell(pid_t pid)
{
    EQUAL(write(ends[1], &pid, sizeof pid), sizeof pid);
}

static void leave_a_dead_child(void)
{
    pid_t child = spawn(end_at_once);
    while (info_of(child).state != 'Z')
        sched_yield();
    tell(child);
}

static void leave_a_live_child(void)
{
    tell(spawn(end_when_adopted));
}

static void ignore_a_child(void)
{
    signal(SIGCHLD, SIG_IGN);
    tell(spawn(end_at_once));
    FAILS(wait(NULL), ECHILD);
}

static void expect_its_child_to_go(test_body *parent)
{
    enum { TURNS = 10 }; // several times what the child and init need
    pid_t child;
    OK(pipe(ends));
    EQUAL(wait_for(spawn(parent)), EXITED(0));
    EQUAL(read(ends[0], &child, sizeof child), sizeof child);
    for (int turn = 0; turn < TURNS; turn++)
        sched_yield();
    FAILS(kill(child, 0), ESRCH);
}

TEST(init_collects_a_child_that_ended_before_its_parent)
{
    expect_its_child_to_go(leave_a_dead_child);
}

TEST(init_collects_a_child_that_ends_after_its_parent)
{
    expect_its_child_to_go(leave_a_live_child);
}

TEST(init_collects_a_child_whose_parent_ignores_sigchld)
{
    expect_its_child_to_go(ignore_a_child);
}

static void expect_less_time_than_the_parent(void)
{
    CHECK(info_of(getpid()).cpu_time < info_of(getppid()).cpu_time);
}

TEST(a_child_starts_with_no_processor_time)
{
    while (info_of(getpid()).cpu_time < 2)
        continue;
    EQUAL(wait_for(spawn(expect_less_time_than_the_parent)), EXITED(0));
}
