// Zihintpause, Zihintntl and Zicbop: hints, which change nothing and never trap.
#include "test.h"

SUITE(MODE_U)

CASE("pause")
    pause

// ntl.p1, ntl.pall, ntl.s1 and ntl.all are sums into x0.
CASE("a locality hint leaves its register alone")
.irp n, 2, 3, 4, 5
    li x\n, 77
    add zero, zero, x\n
    .half 0x9002 | \n << 2
    EXPECT(x\n, 77)
    EXPECT(zero, 0)
.endr

CASE("a prefetch from nowhere does not trap")
    li a0, NOWHERE
.irp op, prefetch.i, prefetch.r, prefetch.w
    \op 0(a0)
    \op -2048(zero)
.endr
    EXPECT(a0, NOWHERE)

END_SUITE
