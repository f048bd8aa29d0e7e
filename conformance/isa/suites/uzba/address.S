// Zba: address generation.
#include "tables.h"

SUITE(MODE_U)

.irp op, sh1add, sh2add, sh3add
    binary \op
.endr
#if XLEN == 64
.irp op, add.uw, sh1add.uw, sh2add.uw, sh3add.uw
    binary \op
.endr
    immediate slli.uw, SHIFTS
#endif

END_SUITE
