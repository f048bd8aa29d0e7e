// The supervisor's timer. With Sstc it is stimecmp. Without, the firmware lends the machine's
// timer, and passes on its interrupt.
//
// RV32 writes a deadline in halves. The low half is first made as late as it can be, so that no
// value on the way is earlier than both the old deadline and the new.

#include "firmware.h"

static bool has_sstc[MAX_HARTS];

static void write_stimecmp(uint64_t deadline)
{
#if __riscv_xlen == 32
    CSR_WRITE(stimecmp, UINT32_MAX);
    CSR_WRITE(stimecmph, deadline >> 32);
#endif
    CSR_WRITE(stimecmp, deadline);
}

static void write_mtimecmp(uint64_t deadline)
{
    volatile uint32_t *halves = &CLINT_MTIMECMP[2 * this_hart()];
#if __riscv_xlen == 32
    halves[0] = UINT32_MAX;
    halves[1] = deadline >> 32;
#endif
    *(volatile unsigned long *)halves = deadline;
}

void timer_init(bool sstc)
{
    has_sstc[this_hart()] = sstc;
    if (sstc)
        write_stimecmp(NEVER);
    else
        CSR_CLEAR(mip, MIP_STIP);
}

void set_timer(const struct call *call)
{
    uint64_t deadline = call->arg[0];
#if __riscv_xlen == 32
    deadline |= (uint64_t)call->arg[1] << 32;
#endif
    if (has_sstc[this_hart()]) {
        write_stimecmp(deadline);
    } else {
        write_mtimecmp(deadline);
        CSR_CLEAR(mip, MIP_STIP);
        CSR_SET(mie, MIP_MTIP);
    }
}

// If the machine's timer has fired, makes that the supervisor's interrupt.
void forward_timer(void)
{
    if (CSR_READ(mip) & CSR_READ(mie) & MIP_MTIP) {
        CSR_CLEAR(mie, MIP_MTIP);
        CSR_SET(mip, MIP_STIP);
    }
}

struct result timer_call(const struct call *call)
{
    if (call->function != TIMER_SET)
        return failure(ERR_NOT_SUPPORTED);
    set_timer(call);
    return success(0);
}
