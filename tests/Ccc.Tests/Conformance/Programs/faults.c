// A program that goes wrong in the way that a key asks for, under calls of many kinds. It is built
// with debug information, for the tests of source lines, backtraces and failure reports. They find
// a line by its comment.
#include <stdint.h>

#define UART ((volatile uint8_t *)0x10000000)
#define NOINLINE __attribute__((noinline))
#define INLINE static inline __attribute__((always_inline))

__asm__(".section .text.start, \"ax\"\n"
        ".globl _start\n"
        "_start:\n"
        "    la sp, stack + 4096\n"
        "    call main\n"
        "1:  j 1b\n"
        ".text\n");

__attribute__((aligned(16))) char stack[4096];
volatile int answer = 42;
int *volatile nowhere;
const char greeting[] = "hello";

static void print(const char *text)
{
    while (*text)
        UART[0] = *text++;
}

static int read_key(void)
{
    while (!(UART[5] & 1)) {
    }
    return UART[0];
}

NOINLINE static void panic(void)
{
    print("panic\n");
    for (;;)
        answer++; // panicking
}

__attribute__((interrupt, aligned(4))) static void panic_handler(void)
{
    panic();
}

__attribute__((interrupt, aligned(4))) static void skipping_handler(void)
{
    uintptr_t pc;
    __asm__ volatile("csrr %0, mepc" : "=r"(pc));
    __asm__ volatile("csrw mepc, %0" : : "r"(pc + 4));
}

__attribute__((interrupt, aligned(4))) static void faulty_handler(void)
{
    nowhere[1] = 1; // handler's fault
}

static void handle_with(void (*handler)(void))
{
    __asm__ volatile("csrw mtvec, %0" : : "r"(handler));
}

INLINE int load(const volatile int *from)
{
    return from[2]; // dereference
}

INLINE int twice(const volatile int *from)
{
    return 2 * load(from); // inner inlined call
}

NOINLINE static int leaf(int key)
{
    if (key == 'l')
        for (;;)
            answer++; // endless loop
    if (key == 'w')
        for (;;)
            __asm__ volatile("wfi"); // sleep
    if (key == 'k')
        return answer;
    return twice(nowhere) + answer; // outer inlined call
}

// Its frame has no fixed size.
NOINLINE static int with_array(int key, int length)
{
    volatile char array[length];
    array[length - 1] = 1;
    return leaf(key) + array[length - 1]; // call of leaf
}

INLINE int on_the_way(int key)
{
    return with_array(key, answer); // call of with_array
}

// Its frame is too large for one instruction to make.
NOINLINE static int with_large_frame(int key)
{
    volatile char array[2500];
    array[answer] = 1;
    return on_the_way(key) + array[answer]; // call of on_the_way
}

static int (*volatile indirect)(int) = with_large_frame;

NOINLINE static int recurse(int key, int depth)
{
    if (depth == 0)
        return indirect(key) + 1;          // indirect call
    answer ^= recurse(key, depth - 1) & 0; // recursive call
    return answer;
}

int main(void)
{
    answer = recurse('k', 1) ? 42 : 0;
    for (;;) {
        print("$ ");
        int key = read_key();
        read_key();
        if (key == 'n')
            handle_with(panic_handler);
        if (key == 'f')
            handle_with(faulty_handler);
        if (key == 'e') {
            handle_with(skipping_handler);
            __asm__ volatile("ecall");
            continue;
        }
        if (key == 'p')
            indirect = 0;
        if (key == 's')
            __asm__ volatile("ecall"); // system call
        recurse(key, 3);               // call of recurse
    }
}
