// The device drivers.
#pragma once

#include "boot/board.h"
#include "boot/riscv.h"
#include "kernel.h"

// board.c
#define TICKS_PER_SECOND 10000000
#define TICKS_PER_CLOCK_T (TICKS_PER_SECOND / 100)
#define NEVER UINT64_MAX
uint64_t clock_now(void);
void clock_interrupt_at(uint64_t time);
void interrupt_enable(unsigned source);
void interrupts_handle(void);
void interrupts_await(void);
_Noreturn void halt(int exit_code);

// uart.c
void uart_init(void);
void uart_put(char byte);
void uart_receive(void);
void uart_resume(void);

// disk.c. A transfer holds up the whole kernel until it ends, so the file system needs no locks.
// `size` is 1, 2 or 4 KiB, and `block` counts in that unit.
enum direction { DISK_READ, DISK_WRITE };
void disk_init(void);
bool disk_transfer(enum direction direction, uint32_t block, size_t size, void *data);
void disk_acknowledge(void);

// virtio.c
bool virtio_is_present(void);
bool virtio_init(void);
bool virtio_transfer(enum direction direction, uint64_t offset, size_t size, void *data);
void virtio_acknowledge(void);
