// Powering off and rebooting, through the board's test finisher.

#include "firmware.h"

#define FINISH_PASS 0x5555
#define FINISH_FAIL(code) ((code) << 16 | 0x3333)
#define FINISH_RESET 0x7777

static _Noreturn void finish(uint32_t command)
{
    *FINISHER = command;
    for (;;)
        INSTRUCTION("wfi");
}

void power_off(bool failed)
{
    finish(failed ? FINISH_FAIL(1) : FINISH_PASS);
}

struct result reset_call(const struct call *call)
{
    uint32_t type = call->arg[0];
    uint32_t reason = call->arg[1];
    if (call->function != RESET_SYSTEM)
        return failure(ERR_NOT_SUPPORTED);
    if (type > TYPE_WARM_REBOOT || reason > REASON_FAILURE)
        return failure(ERR_INVALID_PARAM);

    if (type == TYPE_SHUTDOWN)
        power_off(reason == REASON_FAILURE);
    finish(FINISH_RESET);
}
