// M: multiplication and division, with division by zero and overflow.
#include "tables.h"

SUITE(MODE_U)

.irp op, mul, mulh, mulhsu, mulhu, div, divu, rem, remu
    binary \op
.endr
#if XLEN == 64
.irp op, mulw, divw, divuw, remw, remuw
    binary \op
.endr
#endif

END_SUITE
