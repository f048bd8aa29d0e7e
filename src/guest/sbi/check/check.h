// A supervisor-mode program that checks the firmware under it against the SBI specification. It
// expects the virt board with 128 MiB of RAM.
#pragma once

#include "../riscv.h"
#include "../sbi.h"
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define FIRMWARE 0x80000000ul
#define RAM_END 0x88000000ul
#define UART ((volatile uint8_t *)0x10000000)
#define WINDOW 0x40000000ul // nothing is there, but for the page that map_window() puts there
#define MAX_HARTS 8
#define MILLISECOND 10000

enum {
    CAUSE_FETCH_FAULT = 1,
    CAUSE_ILLEGAL_INSTRUCTION = 2,
    CAUSE_BREAKPOINT = 3,
    CAUSE_LOAD_FAULT = 5,
    CAUSE_STORE_FAULT = 7,
    CAUSE_LOAD_PAGE_FAULT = 13,
};

struct test {
    const char *name;
    void (*run)(void);
};

#define TEST(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((used, section(".tests"))) static const struct test test_##name = {#name, name}; \
    static void name(void)

#define CHECK(condition) check(condition, #condition)

// SBI(extension, function, up to five arguments)
#define SBI(...) SBI_PADDED(__VA_ARGS__, 0, 0, 0, 0, 0, 0)
#define SBI_PADDED(extension, function, a, b, c, d, e, ...)                                        \
    ecall((unsigned long)(a), (unsigned long)(b), (unsigned long)(c), (unsigned long)(d), e, 0,    \
          function, extension)

// The last trap that a hart took.
struct trap {
    unsigned long cause, value, pc, status;
};

// start.S
struct result ecall(unsigned long a0, unsigned long a1, unsigned long a2, unsigned long a3,
                    unsigned long a4, unsigned long a5, unsigned long a6, unsigned long a7);
void ecall_with_registers(unsigned long registers[32]);
long suspend_and_resume(unsigned long argument, unsigned long found[4]);
void other_entry(void);

// main.c
extern unsigned long boot_hart;
extern unsigned hart_count;
extern const uint8_t *tree;
void check(bool passed, const char *text);
bool is_text(const void *bytes, const char *text);

// machine.c
unsigned long this_hart(void);
void catch_traps(void);
struct trap last_trap(void);
uint64_t now(void);
void set_timer(unsigned long extension, uint64_t deadline);
bool is_pending(unsigned long interrupt);
void wait_for(unsigned long interrupt);
unsigned long *map_window(const void *page);
void start_paging(void);
void stop_paging(void);

// tree.c
const uint8_t *find_property(const char *parent, const char *name);
uint32_t cell(const uint8_t *bytes);
