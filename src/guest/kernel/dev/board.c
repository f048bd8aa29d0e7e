// The clock, the interrupt controller and the power switch.

#include "dev/dev.h"
#include "proc/proc.h"

// Context 1 is supervisor mode.
#define PLIC_PRIORITY(source) REGISTER32(PLIC_BASE + 4 * (source))
#define PLIC_ENABLE REGISTER32(PLIC_BASE + 0x2080)
#define PLIC_THRESHOLD REGISTER32(PLIC_BASE + 0x201000)
#define PLIC_CLAIM REGISTER32(PLIC_BASE + 0x201004)

#define HALT_PASS 0x5555
#define HALT_FAIL 0x3333

uint64_t clock_now(void)
{
    uint32_t high;
    uint32_t low;
    do {
        high = REGISTER32(CLINT_MTIME + 4);
        low = REGISTER32(CLINT_MTIME);
    } while (high != REGISTER32(CLINT_MTIME + 4));
    return (uint64_t)high << 32 | low;
}

// Also withdraws a pending timer interrupt. The other side of this call is in boot/machine.S.
void clock_interrupt_at(uint64_t time)
{
    register uint32_t low __asm__("a0") = time;
    register uint32_t high __asm__("a1") = time >> 32;
    __asm__ volatile("ecall" : : "r"(low), "r"(high) : "memory");
}

void interrupt_enable(unsigned source)
{
    PLIC_PRIORITY(source) = 1;
    PLIC_ENABLE |= 1U << source;
    PLIC_THRESHOLD = 0;
}

void interrupts_handle(void)
{
    uint32_t pending = CSR_READ(sip);
    if (pending & MIP_STIP)
        timers_expire();
    uint32_t source = pending & MIP_SEIP ? PLIC_CLAIM : 0;
    if (source == 0)
        return;
    if (source == UART_IRQ)
        uart_receive();
    else
        disk_acknowledge();
    PLIC_CLAIM = source;
}

// WFI ends on a pending interrupt even though interrupts are off. So one that arrives after the
// caller has decided to wait cannot be missed.
void interrupts_await(void)
{
    INSTRUCTION("wfi");
    interrupts_handle();
}

void halt(int exit_code)
{
    REGISTER32(HALT_BASE) = exit_code == 0 ? HALT_PASS : exit_code << 16 | HALT_FAIL;
    for (;;)
        INSTRUCTION("wfi");
}
