// The address space, and pointers that lead outside it.

#include "check.h"

#include <sys/ioctl.h>
#include <sys/syscall.h>

#define KIB 1024
#define MIB (1024 * KIB)
#define STACK_TOP 0x80000000
#define KERNEL_RAM 0x80001000
#define UART 0x10000000

static volatile uintptr_t target;

static void load_target(void)
{
    (void)*(volatile char *)target;
}

static void store_target(void)
{
    *(volatile char *)target = 0;
}

static void run_target(void)
{
    ((test_body *)target)();
}

static int status_after(test_body *touch, uintptr_t address)
{
    target = address;
    return wait_for(spawn(touch));
}

TEST(a_program_reaches_only_its_own_memory)
{
    static uint32_t return_instruction = 0x00008067;
    EQUAL(status_after(load_target, 0), KILLED_BY(SIGSEGV));
    EQUAL(status_after(load_target, KERNEL_RAM), KILLED_BY(SIGSEGV));
    EQUAL(status_after(store_target, UART), KILLED_BY(SIGSEGV));
    EQUAL(status_after(store_target, 0xe0000000 + UART), KILLED_BY(SIGSEGV));
    EQUAL(status_after(store_target, (uintptr_t)load_target), KILLED_BY(SIGSEGV));
    EQUAL(status_after(run_target, (uintptr_t)&return_instruction), KILLED_BY(SIGSEGV));
}

TEST(the_stack_grows_to_eight_mib_and_no_further)
{
    EQUAL(status_after(store_target, STACK_TOP - 8 * MIB), EXITED(0));
    EQUAL(status_after(store_target, STACK_TOP - 8 * MIB - 1), KILLED_BY(SIGSEGV));
}

TEST(the_heap_is_zeroed_and_can_shrink)
{
    sbrk(-(uintptr_t)sbrk(0) % (4 * KIB));
    volatile char *start = sbrk(8 * KIB);
    start[5000] = 1;
    sbrk(-8 * KIB);
    EQUAL(status_after(load_target, (uintptr_t)start), KILLED_BY(SIGSEGV));
    sbrk(8 * KIB);
    EQUAL(start[5000], 0);
    FAILS(sbrk(1500 * MIB), ENOMEM);
    FAILS(sbrk(-100 * MIB), ENOMEM);
}

static void read_a_privileged_register(void)
{
    __asm__ volatile("csrr zero, sstatus");
}

static void break_point(void)
{
    __asm__ volatile("ebreak");
}

static void misaligned_atomic(void)
{
    static int words[2];
    __asm__ volatile("amoadd.w zero, zero, (%0)" : : "r"((char *)words + 1));
}

static void signal_without_a_stack(void)
{
    catch_signal(SIGTRAP, 0);
    __asm__ volatile("li sp, 0\n ebreak");
}

static void return_from_no_signal(void)
{
    __asm__ volatile("li sp, 0\n li a7, %0\n ecall" : : "i"(SYS_rt_sigreturn));
}

TEST(each_trap_has_its_signal)
{
    EQUAL(wait_for(spawn(read_a_privileged_register)), KILLED_BY(SIGILL));
    EQUAL(wait_for(spawn(break_point)), KILLED_BY(SIGTRAP));
    EQUAL(wait_for(spawn(misaligned_atomic)), KILLED_BY(SIGBUS));
    EQUAL(wait_for(spawn(signal_without_a_stack)), KILLED_BY(SIGSEGV));
    EQUAL(wait_for(spawn(return_from_no_signal)), KILLED_BY(SIGSEGV));
}

static void check_unwritable(uintptr_t wild, int file, int reader)
{
    FAILS(syscall(SYS_read, file, wild, 4), EFAULT);
    FAILS(syscall(SYS_read, reader, wild, 4), EFAULT);
    FAILS(syscall(SYS_fstat, file, wild), EFAULT);
    FAILS(syscall(SYS_pipe2, wild, 0), EFAULT);
    FAILS(syscall(SYS_getcwd, wild, PATH_MAX), EFAULT);
    FAILS(syscall(SYS_getdents64, open(".", O_RDONLY), wild, 100), EFAULT);
    FAILS(syscall(SYS_ioctl, STDIN_FILENO, TCGETS, wild), EFAULT);
    FAILS(syscall(SYS_clock_gettime, 0, wild), EFAULT);
    FAILS(syscall(SYS_rt_sigpending, wild), EFAULT);
    FAILS(syscall(SYS_next_process, 0, wild), EFAULT);
}

static void check_unreadable(uintptr_t wild, int file, int writer)
{
    FAILS(syscall(SYS_write, file, wild, 4), EFAULT);
    FAILS(syscall(SYS_write, writer, wild, 4), EFAULT);
    FAILS(syscall(SYS_write, STDOUT_FILENO, wild, 4), EFAULT);
    FAILS(syscall(SYS_openat, AT_FDCWD, wild, O_RDONLY), EFAULT);
    FAILS(syscall(SYS_execve, self, wild, 0), EFAULT);
    FAILS(syscall(SYS_execve, self, (uintptr_t[]){wild, 0}, 0), EFAULT);
    FAILS(syscall(SYS_nanosleep, wild, 0), EFAULT);
    FAILS(syscall(SYS_ppoll, wild, 1, 0, 0), EFAULT);
    FAILS(syscall(SYS_rt_sigaction, SIGINT, wild, 0), EFAULT);
}

TEST(a_wild_pointer_is_efault_and_loses_no_data)
{
    static const uintptr_t wild[] = {8, UART, STACK_TOP, KERNEL_RAM, UINTPTR_MAX};
    char text[5] = "";
    int ends[2];
    put_file("a", "text", 0644);
    int file = open("a", O_RDWR);
    OK(pipe(ends));
    EQUAL(write(ends[1], "kept", 4), 4);

    check_unwritable((uintptr_t)load_target, file, ends[0]);
    for (size_t i = 0; i < sizeof wild / sizeof wild[0]; i++) {
        check_unwritable(wild[i], file, ends[0]);
        check_unreadable(wild[i], file, ends[1]);
    }
    FAILS(syscall(SYS_write, file, text, -1), EFAULT);
    HOLDS("a", "text");
    EQUAL(read(ends[0], text, 4), 4);
    CHECK(strcmp(text, "kept") == 0);
}
