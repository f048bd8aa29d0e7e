// What the tests need of a hart: traps, time, interrupts and paging.

#include "check.h"

#define PTE_TABLE 0x01
#define PTE_LEAF 0xcf // valid, readable, writable, executable, accessed and dirty
#define ENTRIES (4096 / sizeof(long))

static volatile struct trap traps[MAX_HARTS];
static _Alignas(4096) unsigned long tables[3][ENTRIES];

unsigned long this_hart(void)
{
    unsigned long id;
    __asm__("mv %0, tp" : "=r"(id));
    return id;
}

// An interrupt is masked, an exception skipped, and a call that could not be fetched returns.
__attribute__((interrupt("supervisor"))) static void handle_trap(void)
{
    unsigned long cause = CSR_READ(scause);
    unsigned long id;
    __asm__("mv %0, tp" : "=r"(id));
    traps[id].cause = cause;
    traps[id].value = CSR_READ(stval);
    traps[id].pc = CSR_READ(sepc);
    traps[id].status = CSR_READ(sstatus);
    if (cause & CAUSE_INTERRUPT)
        CSR_WRITE(sie, 0);
    else if (cause == CAUSE_FETCH_FAULT)
        INSTRUCTION("csrw sepc, ra");
    else
        CSR_WRITE(sepc, CSR_READ(sepc) + 4);
}

void catch_traps(void)
{
    CSR_WRITE(stvec, handle_trap);
}

// Returns it once. After that its cause is zero.
struct trap last_trap(void)
{
    volatile struct trap *trap = &traps[this_hart()];
    struct trap copy = {trap->cause, trap->value, trap->pc, trap->status};
    trap->cause = 0;
    return copy;
}

// The tests are over long before the low half wraps.
uint64_t now(void)
{
    return CSR_READ(time);
}

void set_timer(unsigned long extension, uint64_t deadline)
{
    CHECK(SBI(extension, TIMER_SET, deadline, deadline >> 32).error == 0);
}

bool is_pending(unsigned long interrupt)
{
    return CSR_READ(sip) & interrupt;
}

// Leaves the interrupt pending.
void wait_for(unsigned long interrupt)
{
    CSR_SET(sie, interrupt);
    while (!is_pending(interrupt))
        INSTRUCTION("wfi");
    CSR_CLEAR(sie, interrupt);
}

static unsigned long entry(unsigned long address, unsigned long flags)
{
    return address >> 12 << 10 | flags;
}

// Maps the start of RAM to itself, and the page at WINDOW. Returns its entry, and does not fence.
unsigned long *map_window(const void *page)
{
    int root_shift = __riscv_xlen == 64 ? 30 : 22;
    tables[0][FIRMWARE >> root_shift] = entry(FIRMWARE, PTE_LEAF);
    tables[0][WINDOW >> root_shift] = entry((unsigned long)tables[1], PTE_TABLE);
    if (__riscv_xlen == 64)
        tables[1][0] = entry((unsigned long)tables[2], PTE_TABLE);
    unsigned long *leaf = tables[__riscv_xlen / 32];
    *leaf = entry((unsigned long)page, PTE_LEAF);
    return leaf;
}

// The top bit of satp is Sv32 on RV32, and Sv39 on RV64.
void start_paging(void)
{
    CSR_WRITE(satp, 1ul << (__riscv_xlen - 1) | (unsigned long)tables >> 12);
    INSTRUCTION("sfence.vma");
}

void stop_paging(void)
{
    CSR_WRITE(satp, 0);
    INSTRUCTION("sfence.vma");
}
