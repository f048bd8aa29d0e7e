// The calls of SBI 0.1. Each is an extension of its own, and changes only a0.

#include "firmware.h"

// The mask is passed by its virtual address, and a null pointer means every hart. If it cannot be
// read, the supervisor gets the fault at its ecall, with every register as it was.
static void send_to_mask(struct call *call, void (*send)(hart_set))
{
    hart_set targets = all_harts;
    if (call->arg[0] != 0 && !load_as_caller(call->arg[0], &targets)) {
        redirect_trap(CSR_READ(mepc) - ECALL_SIZE);
        return;
    }
    send(targets);
    call->arg[0] = 0;
}

void legacy_call(struct call *call)
{
    switch (call->extension) {
    case LEGACY_SET_TIMER:
        set_timer(call);
        call->arg[0] = 0;
        break;
    case LEGACY_PUTCHAR:
        console_put(call->arg[0]);
        call->arg[0] = 0;
        break;
    case LEGACY_GETCHAR:
        call->arg[0] = console_get();
        break;
    case LEGACY_CLEAR_IPI:
        call->arg[0] = (CSR_READ(mip) & MIP_SSIP) != 0;
        CSR_CLEAR(mip, MIP_SSIP);
        break;
    case LEGACY_SEND_IPI:
        send_to_mask(call, send_ipi);
        break;
    case LEGACY_FENCE_I:
    case LEGACY_SFENCE_VMA:
    case LEGACY_SFENCE_VMA_ASID:
        send_to_mask(call, send_fence);
        break;
    case LEGACY_SHUTDOWN:
        power_off(false);
    }
}
