// The M-mode side of a workload. It protects memory as firmware and a kernel would, with PMP
// entries and 4 KiB pages, so that an emulator cannot skip those checks.
#include <stdint.h>

#include "system_call.h"

#define MONITOR __attribute__((section(".monitor.text")))
#define WRITE_CSR(name, value) __asm__ volatile("csrw " #name ", %0" : : "r"((uintptr_t)(value)))
#define READ_CSR(name, variable) __asm__ volatile("csrr %0, " #name : "=r"(variable))

#define FINISHER (*(volatile uint32_t *)0x00100000)
#define FINISHER_PASS 0x5555
#define FINISHER_FAIL 0x3333
#define UART_DATA (*(volatile uint8_t *)0x10000000)
#define UART_LSR (*(volatile uint8_t *)0x10000005)
#define LSR_THR_EMPTY 0x20

#define PAGE_SHIFT 12
#define PAGE_SIZE (1 << PAGE_SHIFT)
#define ENTRIES (PAGE_SIZE / sizeof(uintptr_t))
#define MAX_TABLES 40

#if __riscv_xlen == 32
#define LEVELS 2
#define INDEX_BITS 10
#define SATP_MODE (1ul << 31)
#else
#define LEVELS 3
#define INDEX_BITS 9
#define SATP_MODE (8ul << 60)
#endif

enum { PTE_V = 1, PTE_R = 2, PTE_W = 4, PTE_X = 8, PTE_U = 16, PTE_A = 64, PTE_D = 128 };
enum { PTE_PPN_SHIFT = 10 };
enum { PMP_R = 1, PMP_W = 2, PMP_X = 4, PMP_TOR = 8 };
enum { MSTATUS_FS_INITIAL = 1 << 13, COUNTEREN_ALL = 7, CAUSE_USER_ECALL = 8, EXIT_TRAPPED = 100 };

extern char user_start[], user_data[], user_end[];

static uintptr_t tables[MAX_TABLES][ENTRIES]
    __attribute__((section(".bss.monitor"), aligned(PAGE_SIZE)));
static int tables_used = 1;

MONITOR static void map(uintptr_t address, uintptr_t flags)
{
    uintptr_t *table = tables[0];
    for (int level = LEVELS - 1; level > 0; level--) {
        uintptr_t *entry = &table[(address >> (PAGE_SHIFT + level * INDEX_BITS)) % ENTRIES];
        if (*entry == 0)
            *entry = (uintptr_t)tables[tables_used++] >> PAGE_SHIFT << PTE_PPN_SHIFT | PTE_V;
        table = (uintptr_t *)(*entry >> PTE_PPN_SHIFT << PAGE_SHIFT);
    }
    table[(address >> PAGE_SHIFT) % ENTRIES] = address >> PAGE_SHIFT << PTE_PPN_SHIFT | flags;
}

MONITOR void monitor_init(void)
{
    for (uintptr_t page = (uintptr_t)user_start; page < (uintptr_t)user_end; page += PAGE_SIZE) {
        uintptr_t rights = page < (uintptr_t)user_data ? PTE_X : PTE_W | PTE_D;
        map(page, PTE_V | PTE_R | PTE_U | PTE_A | rights);
    }

    // Devices and the monitor's code are out of reach, its tables are readable, the rest is free.
    WRITE_CSR(pmpaddr0, (uintptr_t)tables >> 2);
    WRITE_CSR(pmpaddr1, (uintptr_t)user_start >> 2);
    WRITE_CSR(pmpaddr2, (uintptr_t)user_end >> 2);
    WRITE_CSR(pmpcfg0, PMP_TOR | (PMP_TOR | PMP_R) << 8 | (PMP_TOR | PMP_R | PMP_W | PMP_X) << 16);

    WRITE_CSR(satp, SATP_MODE | (uintptr_t)tables[0] >> PAGE_SHIFT);
    __asm__ volatile("sfence.vma" : : : "memory");
    WRITE_CSR(mcounteren, COUNTEREN_ALL);
    WRITE_CSR(scounteren, COUNTEREN_ALL);
    WRITE_CSR(mstatus, MSTATUS_FS_INITIAL); // and MPP = U
}

MONITOR static _Noreturn void halt(int code)
{
    for (;;)
        FINISHER = code == 0 ? FINISHER_PASS : code << 16 | FINISHER_FAIL;
}

MONITOR void monitor_trap(enum request request, int argument)
{
    uintptr_t cause = 0;
    uintptr_t pc = 0;
    READ_CSR(mcause, cause);
    READ_CSR(mepc, pc);
    if (cause != CAUSE_USER_ECALL)
        halt(EXIT_TRAPPED + cause);

    switch (request) {
    case PUT_BYTE:
        while (!(UART_LSR & LSR_THR_EMPTY))
            continue;
        UART_DATA = argument;
        break;
    case FLUSH_TLB:
        __asm__ volatile("sfence.vma");
        break;
    case HALT:
        halt(argument);
    }
    WRITE_CSR(mepc, pc + 4);
}
