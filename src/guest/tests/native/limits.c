// The kernel's limits, and that what is used up comes back.

#include "check.h"

#include <sys/process.h>
#include <sys/resource.h>
#include <sys/statfs.h>
#include <sys/syscall.h>

static struct statfs disk_now(void)
{
    struct statfs disk;
    OK(statfs("/", &disk));
    return disk;
}

TEST(descriptors_run_out_at_open_max)
{
    int ends[2];
    int last = 0;
    for (int fd; (fd = dup(STDIN_FILENO)) >= 0;)
        last = fd;
    EQUAL(last, OPEN_MAX - 1);
    FAILS(open("a", O_WRONLY | O_CREAT, 0644), EMFILE);
    FAILS(access("a", F_OK), ENOENT);
    OK(close(last));
    FAILS(pipe(ends), EMFILE);
    EQUAL(dup(STDIN_FILENO), last);
}

TEST(a_file_stops_short_of_two_gib)
{
    int fd = open("a", O_WRONLY | O_CREAT, 0644);
    EQUAL(lseek(fd, INT_MAX - 1, SEEK_SET), INT_MAX - 1);
    EQUAL(write(fd, "ab", 2), 1);
    FAILS(write(fd, "b", 1), EFBIG);
    FAILS(lseek(fd, 1, SEEK_CUR), EOVERFLOW);
    OK(unlink("a"));
}

TEST(a_full_disk_refuses_cleanly_and_gives_everything_back)
{
    static char block[65536];
    static char long_target[100] = {[0 ... 98] = 't'};
    struct statfs before = disk_now();
    int fd = open("a", O_WRONLY | O_CREAT, 0644);
    while (write(fd, block, sizeof block) > 0)
        continue;
    EQUAL(errno, ENOSPC);
    int rest = open("b", O_WRONLY | O_CREAT, 0644);
    while (write(rest, block, sizeof block) > 0)
        continue;
    EQUAL(disk_now().f_bfree, 0);
    FAILS(mkdir("d", 0755), ENOSPC);
    FAILS(symlink(long_target, "link"), ENOSPC);

    OK(unlink("a"));
    OK(unlink("b"));
    EQUAL(disk_now().f_bfree, 0);
    OK(close(fd));
    OK(close(rest));
    EQUAL(disk_now().f_bfree, before.f_bfree);
    EQUAL(disk_now().f_ffree, before.f_ffree);
}

// The kernel refuses a heap that free memory cannot back, so the largest allowed measures it.
static long spare_pages(void)
{
    long pages = 0;
    for (long step = 1 << 17; step > 0; step /= 2) {
        if (sbrk(step * getpagesize()) != (void *)-1)
            pages += step;
    }
    sbrk(-pages * getpagesize());
    return pages;
}

static void use_a_bit_of_everything(void)
{
    int ends[2];
    OK(pipe(ends));
    EQUAL(write(ends[1], "x", 1), 1);
    *(volatile char *)sbrk(5 << 20) = 1;
    FAILS(execl("/etc/motd", "motd", (char *)NULL), EACCES);
    OK(execl("/bin/sh", "sh", "-c", ":", (char *)NULL));
}

TEST(processes_give_back_all_their_memory)
{
    EQUAL(wait_for(spawn(use_a_bit_of_everything)), EXITED(0));
    long before = spare_pages();
    for (int i = 0; i < 5; i++)
        EQUAL(wait_for(spawn(use_a_bit_of_everything)), EXITED(0));
    EQUAL(spare_pages(), before);
}

TEST(processes_are_listed_in_order)
{
    struct process_info info;
    EQUAL(next_process(0, &info), 1);
    CHECK(strcmp(info.name, "init") == 0 && info.state == 'S' && !info.has_terminal);
    EQUAL(next_process(getpid() - 1, &info), getpid());
    CHECK(info.parent == getppid() && info.group == getpgrp() && info.session == getsid(0));
    CHECK(info.state == 'R' && info.is_foreground &&
          strncmp(info.command, self, strlen(self)) == 0);
    EQUAL(next_process(getpid(), &info), 0);
}

TEST(init_cannot_be_killed)
{
    struct process_info info;
    OK(kill(1, SIGKILL));
    OK(usleep(1000));
    CHECK(next_process(0, &info) == 1 && info.state == 'S');
}

// It cannot be killed, so it would be interrupted for ever and never collect another orphan.
TEST(init_never_runs_out_of_processor_time)
{
    struct process_info info;
    OK(syscall(SYS_prlimit64, 1, RLIMIT_CPU, &(struct rlimit){0, 0}, NULL));
    pid_t parent = fork();
    if (parent == 0)
        _exit(fork() < 0);
    EQUAL(wait_for(parent), EXITED(0));
    OK(usleep(100000));
    CHECK(next_process(0, &info) == 1 && info.state == 'S');
}

// Linux lets root off both of these.
TEST(even_root_is_held_to_hard_limits_and_to_the_limit_on_processes)
{
    FAILS(setrlimit(RLIMIT_NOFILE, &(struct rlimit){OPEN_MAX, OPEN_MAX + 1}), EPERM);
    OK(setrlimit(RLIMIT_NPROC, &(struct rlimit){1, 1}));
    FAILS(fork(), EAGAIN);
    FAILS(setrlimit(RLIMIT_NPROC, &(struct rlimit){2, 2}), EPERM);
}

TEST(a_program_that_would_start_beyond_a_limit_is_refused)
{
    OK(setrlimit(RLIMIT_AS, &(struct rlimit){4096, RLIM_INFINITY}));
    FAILS(execl("/bin/false", "false", NULL), ENOMEM);
    OK(setrlimit(RLIMIT_STACK, &(struct rlimit){0, 0}));
    FAILS(execl("/bin/false", "false", NULL), E2BIG);
}
