// Zbb: basic bit manipulation.
#include "tables.h"

SUITE(MODE_U)

.irp op, andn, orn, xnor, min, max, minu, maxu, rol, ror
    binary \op
.endr
.irp op, clz, ctz, cpop, sext.b, sext.h, zext.h, orc.b, rev8
    unary \op
.endr
    immediate rori, SHIFTS
#if XLEN == 64
    binary rolw
    binary rorw
.irp op, clzw, ctzw, cpopw
    unary \op
.endr
    immediate roriw, WORD_SHIFTS
#endif

END_SUITE
