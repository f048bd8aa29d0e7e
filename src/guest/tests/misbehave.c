// Does on request what no program should, for the goldens that show the kernel coping.

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#define KIB 1024
#define MIB (1024 * KIB)
#define PAGE (4 * KIB)
#define KERNEL_RAM 0x80000000

static void write_to_kernel(void)
{
    *(volatile int *)KERNEL_RAM = 0;
}

static void run_illegal_instruction(void)
{
    __asm__ volatile("unimp");
}

static void pass_wild_pointers(void)
{
    syscall(SYS_write, STDOUT_FILENO, KERNEL_RAM, 16);
    perror("write from the kernel's memory");
    syscall(SYS_read, open("/etc/motd", O_RDONLY), pass_wild_pointers, 16);
    perror("read into code");
    syscall(SYS_openat, AT_FDCWD, NULL, O_RDONLY);
    perror("open a null path");
}

static void recurse(void)
{
    static void (*volatile again)(void) = recurse;
    volatile char frame[KIB];
    frame[0] = 1;
    again();
    frame[1] = frame[0];
}

static void fork_endlessly(void)
{
    pid_t child;
    while ((child = fork()) > 0)
        continue;
    if (child == 0)
        pause();
    perror("fork");
    signal(SIGTERM, SIG_IGN);
    kill(0, SIGTERM);
    while (wait(NULL) > 0)
        continue;
}

static void touch(volatile char *block, size_t size)
{
    for (size_t at = 0; at < size; at += PAGE)
        block[at] = 1;
}

static void allocate_endlessly(void)
{
    for (char *block; (block = malloc(64 * KIB));)
        touch(block, 64 * KIB);
    perror("malloc");
}

// Nothing asks for this memory beforehand, so the kernel has no chance to refuse it.
static void touch_too_much(void)
{
    static char huge[1024 * MIB];
    touch(huge, sizeof huge);
}

// Each child is smaller than the shell, but together they are too much.
static void swarm(void)
{
    static char share[64 * KIB];
    int go[2];
    pipe(go);
    pid_t child;
    while ((child = fork()) > 0)
        continue;
    close(go[1]);
    if (child == 0) {
        read(go[0], share, 1);
        touch(share, sizeof share);
        usleep(100000);
    }
    while (wait(NULL) > 0)
        continue;
}

static void fill_pipes(void)
{
    static char bytes[64 * KIB];
    int ends[2];
    while (pipe(ends) == 0 && write(ends[1], bytes, sizeof bytes) > 0)
        continue;
    perror("write");
}

// Every byte needs an indirect block of its own, so the file takes several transactions to delete.
static void write_scattered(void)
{
    for (int i = 0; i < 40; i++)
        pwrite(STDOUT_FILENO, "x", 1, i * 4 * MIB);
}

static const struct {
    const char *name;
    void (*run)(void);
} misdeeds[] = {
    {"crash", write_to_kernel},
    {"illegal", run_illegal_instruction},
    {"abort", abort},
    {"pointers", pass_wild_pointers},
    {"recurse", recurse},
    {"fork", fork_endlessly},
    {"malloc", allocate_endlessly},
    {"touch", touch_too_much},
    {"scatter", write_scattered},
    {"swarm", swarm},
    {"pipes", fill_pipes},
};

int main(int argc, char **argv)
{
    for (size_t i = 0; argc == 2 && i < sizeof misdeeds / sizeof misdeeds[0]; i++) {
        if (strcmp(argv[1], misdeeds[i].name) == 0) {
            misdeeds[i].run();
            return EXIT_SUCCESS;
        }
    }
    fputs("usage: misbehave HOW\n", stderr);
    return 2;
}
