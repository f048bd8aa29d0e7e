// What the parts of the firmware share. All of it runs in machine mode with interrupts off, each
// hart on a stack of its own.
#pragma once

#include "riscv.h"

#define MAX_HARTS 8
#define STACK_SIZE 2048

#ifndef __ASSEMBLER__
#include "sbi.h"
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The devices of the virt board.
#define FINISHER ((volatile uint32_t *)0x00100000)
#define CLINT_MSIP ((volatile uint32_t *)0x02000000)
#define CLINT_MTIMECMP ((volatile uint32_t *)0x02004000)
#define UART ((volatile uint8_t *)0x10000000)

// The caller's a0 to a7.
struct call {
    unsigned long arg[6];
    unsigned long function;
    unsigned long extension;
};

// A set of harts has bit N for hart N.
typedef unsigned long hart_set;
#define FOR_EACH_HART(id, set)                                                                     \
    for (unsigned id = 0; id < MAX_HARTS; id++)                                                    \
        if ((set) >> id & 1)

static inline unsigned long this_hart(void)
{
    return CSR_READ(mhartid);
}

static inline struct result success(unsigned long value)
{
    return (struct result){.value = value};
}

static inline struct result failure(enum error error)
{
    return (struct result){.error = error};
}

// firmware.ld
extern char firmware_start[], firmware_end[];

// start.S
_Noreturn void return_with(unsigned long a0, unsigned long a1);
bool load_as_caller(unsigned long address, unsigned long *value);

// board.c
extern hart_set all_harts;
void board_read(void);
void board_reserve_firmware(void);
bool is_supervisor_ram(unsigned long address, unsigned long size);

// call.c
void serve_call(struct call *call);

// console.c
void console_init(void);
void console_put(char byte);
int console_get(void);
struct result console_call(const struct call *call);
_Noreturn void panic(const char *format, ...);

// hart.c
void harts_init(void);
hart_set running_harts(void);
_Noreturn void wait_for_start(void);
struct result hart_call(const struct call *call);

// ipi.c
void wake(unsigned id);
void serve_requests(void);
void send_ipi(hart_set targets);
void send_fence(hart_set targets);
struct result ipi_call(const struct call *call);
struct result fence_call(const struct call *call);

// legacy.c
void legacy_call(struct call *call);

// reset.c
_Noreturn void power_off(bool failed);
struct result reset_call(const struct call *call);

// supervisor.c
void prepare_hart(void);
_Noreturn void enter_supervisor(unsigned long address, unsigned long argument);

// timer.c
void timer_init(bool sstc);
void set_timer(const struct call *call);
void forward_timer(void);
struct result timer_call(const struct call *call);

// trap.c
void redirect_trap(unsigned long pc);
#endif
