// Zbc: carry-less multiplication.
#include "tables.h"

SUITE(MODE_U)

.irp op, clmul, clmulh, clmulr
    binary \op
.endr

END_SUITE
