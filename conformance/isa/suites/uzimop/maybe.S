// Zimop and Zcmop: may-be-operations. Binutils 2.40 does not know the mnemonics.
#include "test.h"

SUITE(MODE_U)

CASE("mop.r.n writes zero, whatever n is")
    li a1, 5
.set n, 0
.rept 32
    li a0, -1
    .insn i SYSTEM, 4, a0, a1, (0x81c | (n & 16) << 6 | (n & 12) << 4 | (n & 3)) - 0x1000
    EXPECT(a0, 0)
    .set n, n + 1
.endr
    EXPECT(a1, 5)

CASE("mop.rr.n writes zero, whatever n is")
    li a1, 5
    li a2, 6
.irp n, 0, 1, 2, 3, 4, 5, 6, 7
    li a0, -1
    .insn r SYSTEM, 4, 0x41 | (\n & 4) << 3 | (\n & 3) << 1, a0, a1, a2
    EXPECT(a0, 0)
.endr
    EXPECT(a1, 5)
    EXPECT(a2, 6)

CASE("c.mop.n leaves register n alone")
.irp n, 1, 3, 5, 7, 9, 11, 13, 15
    li x\n, 77
    .half 0x6001 | \n << 7
    EXPECT(x\n, 77)
.endr

END_SUITE
