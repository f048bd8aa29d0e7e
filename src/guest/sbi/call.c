// Finding the extension that serves a call, and the base extension, which tells what there is.

#include "firmware.h"

#define SPEC_VERSION (2 << 24 | 0)
#define IMPL_ID 0x636363 // "ccc", far from the IDs that the specification has given out
#define IMPL_VERSION 1

typedef struct result handler(const struct call *call);

static handler base_call;

static handler *find_extension(unsigned long extension)
{
    switch (extension) {
    case EXTENSION_BASE:
        return base_call;
    case EXTENSION_TIMER:
        return timer_call;
    case EXTENSION_IPI:
        return ipi_call;
    case EXTENSION_FENCE:
        return fence_call;
    case EXTENSION_HART:
        return hart_call;
    case EXTENSION_RESET:
        return reset_call;
    case EXTENSION_CONSOLE:
        return console_call;
    default:
        return NULL;
    }
}

static bool is_legacy(unsigned long extension)
{
    return extension <= LEGACY_SHUTDOWN;
}

static struct result base_call(const struct call *call)
{
    switch (call->function) {
    case BASE_SPEC_VERSION:
        return success(SPEC_VERSION);
    case BASE_IMPL_ID:
        return success(IMPL_ID);
    case BASE_IMPL_VERSION:
        return success(IMPL_VERSION);
    case BASE_PROBE:
        return success(is_legacy(call->arg[0]) || find_extension(call->arg[0]) != NULL);
    case BASE_MVENDORID:
        return success(CSR_READ(mvendorid));
    case BASE_MARCHID:
        return success(CSR_READ(marchid));
    case BASE_MIMPID:
        return success(CSR_READ(mimpid));
    default:
        return failure(ERR_NOT_SUPPORTED);
    }
}

void serve_call(struct call *call)
{
    if (is_legacy(call->extension)) {
        legacy_call(call);
        return;
    }

    handler *serve = find_extension(call->extension);
    struct result result = serve != NULL ? serve(call) : failure(ERR_NOT_SUPPORTED);
    call->arg[0] = result.error;
    call->arg[1] = result.value;
}
