// Handing a hart to the supervisor. It gets all that the hart has, but for the firmware's memory.

#include "firmware.h"

// The supervisor takes its own traps. Only its calls come here.
static void delegate_traps(void)
{
    CSR_WRITE(medeleg, ~(1ul << CAUSE_SUPERVISOR_ECALL | 1ul << CAUSE_MACHINE_ECALL));
    CSR_WRITE(mideleg, MIP_SSIP | MIP_STIP | MIP_SEIP | MIP_LCOFIP);
}

// The first entry that matches decides. Entry 0 denies the firmware, and entry 1 allows everything.
static void protect_firmware(void)
{
    unsigned long size = (unsigned long)firmware_end - (unsigned long)firmware_start;
    CSR_WRITE(pmpaddr0, ((unsigned long)firmware_start + size / 2 - 1) >> 2);
    CSR_WRITE(pmpaddr1, ~0ul);
    CSR_WRITE(pmpcfg0, PMP_NAPOT | (PMP_NAPOT | PMP_RWX) << 8);
}

// Sets bits of menvcfg, and returns it. The bits of extensions that the hart lacks stay zero.
static uint64_t enable(uint64_t bits)
{
    CSR_SET(menvcfg, bits);
#if __riscv_xlen == 32
    CSR_SET(menvcfgh, bits >> 32);
    return (uint64_t)CSR_READ(menvcfgh) << 32 | CSR_READ(menvcfg);
#else
    return CSR_READ(menvcfg);
#endif
}

// Returns whether the hart has Sstc.
static bool enable_extensions(void)
{
    if (HAS_EXTENSION('F'))
        CSR_SET(mstatus, MSTATUS_FS);
    if (HAS_EXTENSION('V'))
        CSR_SET(mstatus, MSTATUS_VS);
    if (!CSR_EXISTS(menvcfg))
        return false;

    uint64_t cache_blocks = MENVCFG_CBIE | MENVCFG_CBCFE | MENVCFG_CBZE;
    uint64_t enabled = enable(cache_blocks | MENVCFG_PBMTE | MENVCFG_STCE);
    // QEMU 7.2 lets STCE be set on a hart without Sstc.
    return (enabled & MENVCFG_STCE) && CSR_EXISTS(stimecmp);
}

void prepare_hart(void)
{
    delegate_traps();
    if (CSR_EXISTS(pmpcfg0))
        protect_firmware();
    CSR_WRITE(mcounteren, ~0ul);
    CSR_WRITE(scounteren, COUNTEREN_CYCLE_TIME_INSTRET);
    CSR_WRITE(mie, MIP_MSIP);
    timer_init(enable_extensions());
}

// Jumps with translation and interrupts off, the hart's ID in a0 and the argument in a1.
void enter_supervisor(unsigned long address, unsigned long argument)
{
    CSR_WRITE(satp, 0);
    INSTRUCTION("sfence.vma");
    INSTRUCTION("fence.i");
    CSR_CLEAR(mstatus, MSTATUS_MPP | MSTATUS_SIE);
    CSR_SET(mstatus, MSTATUS_MPP_SUPERVISOR);
    CSR_WRITE(mepc, address);
    return_with(this_hart(), argument);
}
