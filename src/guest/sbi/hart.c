// Starting, stopping and suspending harts. A hart changes only its own state, but for one step:
// another takes it from stopped to start pending.

#include "firmware.h"

static struct hart {
    atomic_uint state;
    unsigned long argument;
    atomic_ulong entry; // written last, by the hart that starts this one; zero until then
} harts[MAX_HARTS];

void harts_init(void)
{
    for (unsigned id = 0; id < MAX_HARTS; id++)
        harts[id].state = id == this_hart() ? STATE_STARTED : STATE_STOPPED;
}

hart_set running_harts(void)
{
    hart_set running = 0;
    FOR_EACH_HART (id, all_harts) {
        if (harts[id].state != STATE_STOPPED)
            running |= 1ul << id;
    }
    return running;
}

void wait_for_start(void)
{
    struct hart *self = &harts[this_hart()];
    CSR_WRITE(mie, MIP_MSIP);
    for (serve_requests(); self->entry == 0; serve_requests())
        INSTRUCTION("wfi");

    unsigned long entry = atomic_exchange(&self->entry, 0);
    prepare_hart();
    self->state = STATE_STARTED;
    enter_supervisor(entry, self->argument);
}

static bool exists(unsigned long id)
{
    return id < MAX_HARTS && (all_harts >> id & 1);
}

static bool is_entry(unsigned long address)
{
    unsigned long alignment = HAS_EXTENSION('C') ? 2 : 4;
    return address % alignment == 0 && is_supervisor_ram(address, alignment);
}

static struct result start(unsigned long id, unsigned long entry, unsigned long argument)
{
    if (!exists(id))
        return failure(ERR_INVALID_PARAM);
    if (!is_entry(entry))
        return failure(ERR_INVALID_ADDRESS);

    unsigned stopped = STATE_STOPPED;
    if (!atomic_compare_exchange_strong(&harts[id].state, &stopped, STATE_START_PENDING))
        return failure(ERR_ALREADY_AVAILABLE);
    harts[id].argument = argument;
    harts[id].entry = entry;
    wake(id);
    return success(0);
}

static _Noreturn void stop(void)
{
    CSR_CLEAR(mip, MIP_SSIP);
    harts[this_hart()].state = STATE_STOPPED;
    wait_for_start();
}

// Sleeps until there is an IPI, or an interrupt that sie enables.
static void wait_for_interrupt(void)
{
    for (;;) {
        serve_requests();
        forward_timer();
        if (CSR_READ(sip) & (CSR_READ(sie) | MIP_SSIP))
            return;
        INSTRUCTION("wfi");
    }
}

static struct result suspend(uint32_t type, unsigned long entry, unsigned long argument)
{
    if (type != SUSPEND_RETENTIVE && type != SUSPEND_NON_RETENTIVE)
        return failure(ERR_INVALID_PARAM);
    if (type == SUSPEND_NON_RETENTIVE && !is_entry(entry))
        return failure(ERR_INVALID_ADDRESS);

    harts[this_hart()].state = STATE_SUSPENDED;
    wait_for_interrupt();
    harts[this_hart()].state = STATE_STARTED;
    if (type == SUSPEND_NON_RETENTIVE)
        enter_supervisor(entry, argument);
    return success(0);
}

struct result hart_call(const struct call *call)
{
    const unsigned long *arg = call->arg;
    switch (call->function) {
    case HART_START:
        return start(arg[0], arg[1], arg[2]);
    case HART_STOP:
        stop();
    case HART_STATUS:
        return exists(arg[0]) ? success(harts[arg[0]].state) : failure(ERR_INVALID_PARAM);
    case HART_SUSPEND:
        return suspend(arg[0], arg[1], arg[2]);
    default:
        return failure(ERR_NOT_SUPPORTED);
    }
}
