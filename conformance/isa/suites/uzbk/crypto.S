// Zbkb, Zbkc and Zbkx: bit manipulation for cryptography, with what they share with Zbb and Zbc.
#include "tables.h"

SUITE(MODE_U)

.irp op, pack, packh, xperm4, xperm8, andn, orn, xnor, rol, ror, clmul, clmulh
    binary \op
.endr
    unary brev8
    unary rev8
    immediate rori, SHIFTS
#if XLEN == 32
    unary zip
    unary unzip
#else
.irp op, packw, rolw, rorw
    binary \op
.endr
    immediate roriw, WORD_SHIFTS
#endif

END_SUITE
