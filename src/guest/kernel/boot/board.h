// Where things are. The ccc board and QEMU's virt agree on all of it but the kind of disk.
#pragma once

#define RAM_BASE 0x80000000
#define HALT_BASE 0x00100000
#define CLINT_BASE 0x02000000
#define CLINT_MTIMECMP (CLINT_BASE + 0x4000)
#define CLINT_MTIME (CLINT_BASE + 0xbff8)
#define PLIC_BASE 0x0c000000
#define UART_BASE 0x10000000
#define DISK_BASE 0x10001000

#define DISK_IRQ 1
#define UART_IRQ 10

// Programs own the lower half of the address space, so the kernel sees the devices up here.
#define DEVICE_WINDOW 0xe0000000
#define REGISTER8(physical) (*(volatile uint8_t *)(DEVICE_WINDOW + (physical)))
#define REGISTER32(physical) (*(volatile uint32_t *)(DEVICE_WINDOW + (physical)))
