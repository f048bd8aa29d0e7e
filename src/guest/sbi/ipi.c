// What one hart asks of others: interrupts and fences. It leaves the request in the other's inbox,
// and wakes it with the machine software interrupt.
//
// A hart that waits for anything keeps serving its inbox, so two that ask each other cannot
// deadlock. It serves, then checks, then sleeps, so that a wake in between is not lost.

#include "firmware.h"

static struct inbox {
    atomic_uint interrupt;
    _Atomic hart_set fence_for; // the harts that wait for this one to fence
} inboxes[MAX_HARTS];

void wake(unsigned id)
{
    INSTRUCTION("fence");
    CLINT_MSIP[id] = 1;
}

void serve_requests(void)
{
    struct inbox *inbox = &inboxes[this_hart()];
    CLINT_MSIP[this_hart()] = 0;
    INSTRUCTION("fence");

    if (atomic_exchange(&inbox->interrupt, false))
        CSR_SET(mip, MIP_SSIP);

    // A fence may cover more than was asked, so there is one kind, and it covers everything.
    hart_set waiting = inbox->fence_for;
    if (waiting != 0) {
        INSTRUCTION("sfence.vma");
        INSTRUCTION("fence.i");
        inbox->fence_for &= ~waiting;
        FOR_EACH_HART (id, waiting & ~(1ul << this_hart()))
            wake(id);
    }
}

void send_ipi(hart_set targets)
{
    targets &= running_harts();
    FOR_EACH_HART (id, targets) {
        inboxes[id].interrupt = true;
        wake(id);
    }
}

// Returns once every target has fenced. A stopped hart need not: it fences as it starts.
void send_fence(hart_set targets)
{
    hart_set self = 1ul << this_hart();
    targets &= running_harts();
    FOR_EACH_HART (id, targets) {
        inboxes[id].fence_for |= self;
        wake(id);
    }
    FOR_EACH_HART (id, targets) {
        for (serve_requests(); inboxes[id].fence_for & self; serve_requests())
            INSTRUCTION("wfi");
    }
}

// Bit N of the mask in a0 stands for hart a1 + N. Returns false if one of those does not exist.
static bool read_targets(const struct call *call, hart_set *targets)
{
    unsigned long mask = call->arg[0];
    unsigned long base = call->arg[1];
    if (base == BASE_OF_ALL_HARTS) {
        *targets = all_harts;
        return true;
    }
    if (base >= MAX_HARTS) {
        *targets = 0;
        return mask == 0;
    }
    *targets = mask << base;
    return (mask & ~(all_harts >> base)) == 0;
}

struct result ipi_call(const struct call *call)
{
    hart_set targets;
    if (call->function != IPI_SEND)
        return failure(ERR_NOT_SUPPORTED);
    if (!read_targets(call, &targets))
        return failure(ERR_INVALID_PARAM);
    send_ipi(targets);
    return success(0);
}

static bool wraps(unsigned long start, unsigned long size)
{
    return size != 0 && size != SIZE_OF_ALL_ADDRESSES && start + (size - 1) < start;
}

// No ASID is invalid: sfence.vma ignores the bits that the hart lacks, and kernels do set them.
struct result fence_call(const struct call *call)
{
    hart_set targets;
    if (call->function > FENCE_VMA_ASID)
        return failure(ERR_NOT_SUPPORTED);
    if (!read_targets(call, &targets))
        return failure(ERR_INVALID_PARAM);
    if (call->function != FENCE_I && wraps(call->arg[2], call->arg[3]))
        return failure(ERR_INVALID_ADDRESS);
    send_fence(targets);
    return success(0);
}
