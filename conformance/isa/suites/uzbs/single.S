// Zbs: operations on a single bit.
#include "tables.h"

SUITE(MODE_U)

.irp op, bclr, bext, binv, bset
    binary \op
    immediate \op\()i, SHIFTS
.endr

END_SUITE
