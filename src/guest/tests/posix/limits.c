// Resource limits.

#include "check.h"

#include <sys/resource.h>

static void limit(int resource, rlim_t soft, rlim_t hard)
{
    OK(setrlimit(resource, &(struct rlimit){soft, hard}));
}

static void find_limit_of_20_and_30(void)
{
    struct rlimit found;
    OK(getrlimit(RLIMIT_NOFILE, &found));
    CHECK(found.rlim_cur == 20 && found.rlim_max == 30);
    EQUAL(sysconf(_SC_OPEN_MAX), 20);
}

TEST(a_child_inherits_limits)
{
    limit(RLIMIT_NOFILE, 20, 30);
    FAILS(setrlimit(RLIMIT_NOFILE, &(struct rlimit){31, 30}), EINVAL);
    FAILS(setrlimit(99, &(struct rlimit){0, 0}), EINVAL);
    EQUAL(wait_for(spawn(find_limit_of_20_and_30)), EXITED(0));
}

TEST(descriptors_stay_below_their_limit)
{
    limit(RLIMIT_NOFILE, 20, 20);
    EQUAL(dup2(STDIN_FILENO, 19), 19);
    FAILS(dup2(STDIN_FILENO, 20), EBADF);
    FAILS(fcntl(STDIN_FILENO, F_DUPFD, 19), EMFILE);
    FAILS(fcntl(STDIN_FILENO, F_DUPFD, 20), EINVAL);
    limit(RLIMIT_NOFILE, 3, 3);
    FAILS(open(".", O_RDONLY), EMFILE);
    FAILS(pipe((int[2]){0}), EMFILE);
}

TEST(a_write_is_cut_at_the_limit_and_the_next_is_refused)
{
    int fd = open("file", O_WRONLY | O_CREAT, 0644);
    catch_signal(SIGXFSZ, 0);
    limit(RLIMIT_FSIZE, 3, 3);
    EQUAL(write(fd, "hello", 5), 3);
    EQUAL(caught_count, 0);
    FAILS(write(fd, "lo", 2), EFBIG);
    FAILS(pwrite(fd, "x", 1, 9), EFBIG);
    FAILS(ftruncate(fd, 4), EFBIG);
    EQUAL(caught_count, 3);
    HOLDS("file", "hel");
}

TEST(the_heap_stays_within_each_limit_on_memory)
{
    static const int resources[] = {RLIMIT_DATA, RLIMIT_AS};
    for (size_t i = 0; i < sizeof resources / sizeof *resources; i++) {
        limit(resources[i], 16 << 20, RLIM_INFINITY);
        FAILS(sbrk(17 << 20), ENOMEM);
        limit(resources[i], RLIM_INFINITY, RLIM_INFINITY);
        CHECK(sbrk(17 << 20) != (void *)-1);
        sbrk(-(17 << 20));
    }
}

static void use_a_megabyte_of_stack(void)
{
    volatile char bytes[1 << 20];
    for (size_t i = sizeof bytes; i > 0; i -= 1024)
        bytes[i - 1] = 0;
}

TEST(the_stack_stays_within_its_limit)
{
    limit(RLIMIT_CORE, 0, 0);
    EQUAL(wait_for(spawn(use_a_megabyte_of_stack)), EXITED(0));
    limit(RLIMIT_STACK, 512 << 10, 512 << 10);
    EQUAL(WTERMSIG(wait_for(spawn(use_a_megabyte_of_stack))), SIGSEGV);
}

static void spin(void)
{
    for (;;)
        continue;
}

TEST(running_out_of_processor_time_is_signalled)
{
    catch_signal(SIGXCPU, 0);
    limit(RLIMIT_CPU, 0, 100);
    while (caught_count == 0)
        continue;
    struct rlimit found;
    OK(getrlimit(RLIMIT_CPU, &found));
    CHECK(found.rlim_cur > 0);
}

static void spin_with_no_time(void)
{
    limit(RLIMIT_CPU, 0, 0);
    spin();
}

TEST(the_hard_limit_on_processor_time_kills)
{
    EQUAL(wait_for(spawn(spin_with_no_time)), KILLED_BY(SIGKILL));
}
