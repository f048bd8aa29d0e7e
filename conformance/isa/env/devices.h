// The PLIC, the UART and the block device, for cases that raise external interrupts.
// clang-format off
#pragma once
#include "test.h"

#define DISK_SOURCE 1
#define UART_SOURCE 10
#define M_CONTEXT 0
#define S_CONTEXT 1
#define PRIORITY(source) (PLIC + 4 * (source))
#define PENDING (PLIC + 0x1000)
#define ENABLE(context) (PLIC + 0x2000 + 0x80 * (context))
#define THRESHOLD(context) (PLIC + 0x200000 + 0x1000 * (context))
#define CLAIM(context) (THRESHOLD(context) + 4)

#define IER_RECEIVE 0x01
#define IER_TRANSMIT 0x02
#define IER_LINE 0x04
#define MCR_LOOPBACK 0x10

#define DISK_SECTOR 0x10001000
#define DISK_BUFFER 0x10001004
#define DISK_COMMAND 0x10001008
#define DISK_STATUS 0x1000100c
#define DISK_READ 1
#define DISK_WRITE 2

#define UART_WRITE(register, value) li t5, UART; li t6, value; sb t6, register(t5)
#define EXPECT_UART(register, value) li t5, UART; lbu t5, register(t5); EXPECT(t5, value)
#define EXPECT_UART_BITS(register, mask, value) \
    li t5, UART; lbu t5, register(t5); andi t5, t5, mask; EXPECT(t5, value)

// The transmitter is always ready, so enabling its interrupt raises the UART's line.
#define RAISE_UART UART_WRITE(UART_IER, IER_TRANSMIT)
#define LOWER_UART UART_WRITE(UART_IER, 0)
#define ROUTE(source, context) STORE32(PRIORITY(source), 1); STORE32(ENABLE(context), BIT(source))

// A case that uses these devices starts with `jal quiet_devices`.
.macro define_quiet_devices
quiet_devices:
    UART_WRITE(UART_LCR, LCR_8_BITS)
    UART_WRITE(UART_IER, 0)
    UART_WRITE(UART_MCR, 0)
    UART_WRITE(UART_FCR, 0x07)
    UART_WRITE(UART_FCR, 0)
    lbu t6, UART_LSR(t5)
    lbu t6, UART_MSR(t5)
    STORE32(PRIORITY(DISK_SOURCE), 1)
    STORE32(PRIORITY(UART_SOURCE), 1)
    STORE32(ENABLE(M_CONTEXT), BIT(DISK_SOURCE) | BIT(UART_SOURCE))
    STORE32(THRESHOLD(M_CONTEXT), 0)
    STORE32(THRESHOLD(S_CONTEXT), 0)
    STORE32(CLAIM(M_CONTEXT), DISK_SOURCE)
    STORE32(CLAIM(M_CONTEXT), UART_SOURCE)
    .rept 2
    lw t6, 0(t5)
    sw t6, 0(t5)
    .endr
    STORE32(ENABLE(M_CONTEXT), 0)
    STORE32(ENABLE(S_CONTEXT), 0)
    ret
.endm

// Sets a compare register that many ticks ahead. mtime stays under 32 bits in these suites.
#define READ_MTIME(reg) li reg, CLINT_MTIME; lw reg, 0(reg)
#define ARM_TIMER(ticks) \
    READ_MTIME(t4); li t5, ticks; add t4, t4, t5; li t5, CLINT_MTIMECMP; sw t4, 0(t5); sw zero, 4(t5)
#define DISARM_TIMER STORE32(CLINT_MTIMECMP + 4, -1)
