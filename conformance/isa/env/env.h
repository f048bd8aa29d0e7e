// The C side of the test environment. All of it runs in M-mode.
#pragma once
#include "layout.h"
#include <stdbool.h>
#include <stdint.h>

typedef unsigned long word;

#define read_csr(name)                                                                             \
    ({                                                                                             \
        word value_;                                                                               \
        __asm__ volatile("csrr %0, " #name : "=r"(value_));                                        \
        value_;                                                                                    \
    })
#define write_csr(name, value) __asm__ volatile("csrw " #name ", %0" ::"rK"((word)(value)))

// start.S calls these two, then returns to mepc with these registers.
extern word registers[32];
void begin(void);
void handle_trap(void);
void machine_vector(void);
void supervisor_vector(void);
void supervisor_forward(void);

// host.c
void console_reset(void);
void print_byte(uint8_t byte);
void print(const char *text);
void print_decimal(unsigned value);
void print_hex(const char *label, uint64_t value);
_Noreturn void halt(unsigned failed_case);

// paging.c
void use_window(void);
void use_demand_paging(void);
bool page_in(word address);
word physical(word address);
