// The edges of RAM that QEMU cannot be asked about.
#include "test.h"

SUITE(MODE_M)

CASE("there is nothing just below RAM")
    li a0, RAM_BASE
    TRAPS(LOAD_ACCESS, lb a1, -1(a0))
    TRAPS(LOAD_ACCESS, lw a1, -2(a0))
    EXPECT(ttval, RAM_BASE - 2)
    lw a2, 0(a0)
    TRAPS(STORE_ACCESS, sw zero, -2(a0))
    lw a1, 0(a0)
    EXPECT_SAME(a1, a2)

CASE("a fetch across the end of RAM names the part that is outside")
    STORE32(RAM_END - 4, 0x80670000) // half of a ret
    fence.i
    li a0, RAM_END - 2
    CATCH(jalr a0)
    EXPECT(tcause, FETCH_ACCESS)
    EXPECT_SAME(tepc, a0)
    EXPECT(ttval, RAM_END)

END_SUITE
