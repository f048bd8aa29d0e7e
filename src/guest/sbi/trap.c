// What reaches machine mode: calls, the timer, other harts' requests, and any exception that the
// hart cannot delegate.

#include "firmware.h"

// Makes the exception in mcause and mtval look as if it had been delegated, and had happened at pc.
void redirect_trap(unsigned long pc)
{
    unsigned long before = CSR_READ(mstatus);
    unsigned long after = before & ~(MSTATUS_MPP | MSTATUS_SPP | MSTATUS_SPIE | MSTATUS_SIE);
    if (before & MSTATUS_MPP_SUPERVISOR)
        after |= MSTATUS_SPP;
    if (before & MSTATUS_SIE)
        after |= MSTATUS_SPIE;
    if (HAS_EXTENSION('H'))
        CSR_CLEAR(hstatus, HSTATUS_SPV | HSTATUS_GVA);

    CSR_WRITE(scause, CSR_READ(mcause));
    CSR_WRITE(stval, CSR_READ(mtval));
    CSR_WRITE(sepc, pc);
    CSR_WRITE(mstatus, after | MSTATUS_MPP_SUPERVISOR);
    CSR_WRITE(mepc, CSR_READ(stvec) & ~TVEC_MODE);
}

void handle_trap(struct call *registers)
{
    unsigned long cause = CSR_READ(mcause);
    unsigned long pc = CSR_READ(mepc);
    if ((CSR_READ(mstatus) & MSTATUS_MPP) == MSTATUS_MPP)
        panic("trap in the firmware: mcause %x, mepc %x, mtval %x", cause, pc, CSR_READ(mtval));

    if (cause == CAUSE_SUPERVISOR_ECALL) {
        CSR_WRITE(mepc, pc + ECALL_SIZE);
        serve_call(registers);
    } else if (cause & CAUSE_INTERRUPT) {
        forward_timer();
        serve_requests();
    } else {
        redirect_trap(pc);
    }
}
