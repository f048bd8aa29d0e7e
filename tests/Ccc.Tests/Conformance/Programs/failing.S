// A suite that fails in each way that a case can, to prove that failures are reported.
#include "test.h"

SUITE(MODE_M)

CASE("passes")
    EXPECT(zero, 0)

CASE("gets a wrong value")
    li a0, 0x29
    EXPECT(a0, 0x2a)

CASE("traps")
    lw a0, 8(zero)

CASE("does not trap")
    TRAPS(ILLEGAL, nop)

CASE("traps for another reason")
    TRAPS(ILLEGAL, ebreak)

CASE("traps in S-mode")
    WRITE_CSR(medeleg, BIT(LOAD_ACCESS))
    ENTER(MODE_S)
    lw a0, 16(zero)

END_SUITE
