// Catching, blocking and sending signals, and what they do to a call that is waiting.

#include "check.h"

#include <poll.h>
#include <setjmp.h>
#include <sys/time.h>
#include <time.h>

static int ends[2];

static sigset_t only(int number)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, number);
    return set;
}

static void set_mask(int how, int number)
{
    sigset_t set = only(number);
    OK(sigprocmask(how, &set, NULL));
}

static bool is_blocked(int number)
{
    sigset_t set;
    OK(sigprocmask(SIG_BLOCK, NULL, &set));
    return sigismember(&set, number);
}

// It repeats, so that one alarm is sure to arrive while the test is waiting.
static void start_alarms(void)
{
    OK(setitimer(ITIMER_REAL, &(struct itimerval){{0, 2000}, {0, 2000}}, NULL));
}

TEST(a_blocked_signal_waits_and_arrives_once)
{
    sigset_t pending;
    catch_signal(SIGUSR1, 0);
    set_mask(SIG_BLOCK, SIGUSR1);
    raise(SIGUSR1);
    raise(SIGUSR1);
    OK(sigpending(&pending));
    CHECK(sigismember(&pending, SIGUSR1) && caught_count == 0);
    set_mask(SIG_UNBLOCK, SIGUSR1);
    EQUAL(caught_count, 1);
}

TEST(ignoring_a_signal_discards_a_pending_one)
{
    set_mask(SIG_BLOCK, SIGUSR1);
    raise(SIGUSR1);
    signal(SIGUSR1, SIG_IGN);
    catch_signal(SIGUSR1, 0);
    set_mask(SIG_UNBLOCK, SIGUSR1);
    EQUAL(caught_count, 0);
}

TEST(kill_and_stop_cannot_be_refused)
{
    struct sigaction ignore = {.sa_handler = SIG_IGN};
    FAILS(sigaction(SIGKILL, &ignore, NULL), EINVAL);
    FAILS(sigaction(SIGSTOP, &ignore, NULL), EINVAL);
    FAILS(sigaction(0, &ignore, NULL), EINVAL);
    FAILS(kill(getpid(), 1000), EINVAL);
    set_mask(SIG_BLOCK, SIGKILL);
    CHECK(!is_blocked(SIGKILL));
}

static void note_masks(int number)
{
    caught_count = is_blocked(number) * 10 + is_blocked(SIGUSR2);
}

TEST(a_handler_runs_with_its_mask)
{
    struct sigaction action = {.sa_handler = note_masks, .sa_mask = only(SIGUSR2)};
    OK(sigaction(SIGUSR1, &action, NULL));
    raise(SIGUSR1);
    EQUAL(caught_count, 11);
    CHECK(!is_blocked(SIGUSR1) && !is_blocked(SIGUSR2));

    action.sa_flags = SA_NODEFER | SA_RESETHAND;
    OK(sigaction(SIGUSR1, &action, NULL));
    raise(SIGUSR1);
    EQUAL(caught_count, 1);
    CHECK(signal(SIGUSR1, SIG_DFL) == SIG_DFL);
}

TEST(a_handler_leaves_a_computation_undisturbed)
{
    catch_signal(SIGALRM, 0);
    start_alarms();
    uint32_t count = 0;
    uint32_t sum = 0;
    while (caught_count < 3)
        sum += 2 * count++ + 1;
    EQUAL(sum, count * count);
}

TEST(a_signal_interrupts_a_waiting_call)
{
    char byte;
    struct timespec left;
    OK(pipe(ends));
    OK(mkfifo("fifo", 0644));
    catch_signal(SIGALRM, 0);
    start_alarms();
    FAILS(read(ends[0], &byte, 1), EINTR);
    FAILS(open("fifo", O_RDONLY), EINTR);
    FAILS(open("fifo", O_WRONLY | O_NONBLOCK), ENXIO);

    catch_signal(SIGALRM, SA_RESTART);
    FAILS(pause(), EINTR);
    FAILS(poll(NULL, 0, -1), EINTR);
    FAILS(nanosleep(&(struct timespec){1000, 0}, &left), EINTR);
    CHECK(left.tv_sec > 900 && left.tv_sec <= 1000);
}

static void feed_the_pipe(int number)
{
    (void)number;
    EQUAL(write(ends[1], "x", 1), 1);
}

TEST(sa_restart_makes_the_call_again)
{
    char byte;
    OK(pipe(ends));
    signal(SIGALRM, feed_the_pipe);
    start_alarms();
    EQUAL(read(ends[0], &byte, 1), 1);
}

TEST(sigsuspend_and_ppoll_unblock_only_while_they_wait)
{
    sigset_t none;
    sigemptyset(&none);
    catch_signal(SIGUSR1, 0);
    set_mask(SIG_BLOCK, SIGUSR1);
    raise(SIGUSR1);
    FAILS(sigsuspend(&none), EINTR);
    CHECK(caught_count == 1 && is_blocked(SIGUSR1));
    raise(SIGUSR1);
    FAILS(ppoll(NULL, 0, NULL, &none), EINTR);
    EQUAL(ppoll(NULL, 0, &(struct timespec){0, 0}, &none), 0);
    CHECK(caught_count == 2 && is_blocked(SIGUSR1));
    set_mask(SIG_UNBLOCK, SIGUSR1);
    CHECK(!is_blocked(SIGUSR1));
}

static void read_a_byte(void)
{
    char byte;
    EQUAL(read(ends[0], &byte, 1), 1);
}

TEST(a_stopped_child_continues_its_call)
{
    int status;
    OK(pipe(ends));
    catch_signal(SIGCHLD, SA_RESTART | SA_NOCLDSTOP);
    pid_t child = spawn(read_a_byte);
    OK(usleep(1000));
    OK(kill(child, SIGSTOP));
    EQUAL(waitpid(child, &status, WUNTRACED), child);
    CHECK(WIFSTOPPED(status) && WSTOPSIG(status) == SIGSTOP);
    EQUAL(waitpid(child, &status, WUNTRACED | WNOHANG), 0);
    OK(kill(child, SIGCONT));
    EQUAL(waitpid(child, &status, WCONTINUED), child);
    CHECK(WIFCONTINUED(status) && caught_count == 0);
    EQUAL(write(ends[1], "x", 1), 1);
    EQUAL(wait_for(child), EXITED(0));
    EQUAL(caught_count, 1);
}

TEST(a_stopped_child_can_be_killed)
{
    pid_t child = spawn(sleep_for_ever);
    OK(kill(child, SIGSTOP));
    EQUAL(waitpid(child, NULL, WUNTRACED), child);
    OK(kill(child, SIGKILL));
    EQUAL(wait_for(child), KILLED_BY(SIGKILL));
}

TEST(an_orphaned_group_ignores_the_terminals_stop_signals)
{
    OK(setsid());
    OK(raise(SIGTSTP));
}

static jmp_buf recovery;

static void recover(int number)
{
    longjmp(recovery, number);
}

static void fault(void)
{
    static volatile uintptr_t nowhere = 8;
    *(volatile int *)nowhere = 1;
}

TEST(a_fault_can_be_caught_but_not_ignored)
{
    signal(SIGSEGV, SIG_IGN);
    EQUAL(wait_for(spawn(fault)), KILLED_BY(SIGSEGV));
    EQUAL(wait_for(spawn(abort)), KILLED_BY(SIGABRT));
    signal(SIGSEGV, recover);
    if (setjmp(recovery) == 0) {
        fault();
        CHECK(!"reached");
    }
}

TEST(sleeps_last_and_alarms_can_be_cancelled)
{
    long start = milliseconds();
    OK(usleep(30000));
    CHECK(milliseconds() - start >= 30);
    FAILS(nanosleep(&(struct timespec){0, 1000000000}, NULL), EINVAL);
    EQUAL(alarm(1000), 0);
    CHECK(alarm(0) > 900);
    EQUAL(alarm(0), 0);
}
