// Physical memory: addresses where nothing is, the end of RAM, and misaligned atomics.
#include "test.h"

FLOAT_SUITE(MODE_M)

CASE("a load from nowhere faults and changes no register")
    li a0, NOWHERE
    li a1, 7
    TRAPS(LOAD_ACCESS, lb a1, 3(a0))
    EXPECT(ttval, NOWHERE + 3)
    TRAPS(LOAD_ACCESS, lw a0, -4(a0))
    EXPECT(ttval, NOWHERE - 4)
    EXPECT(a0, NOWHERE)
    EXPECT(a1, 7)
    fcvt.d.w f1, a1
    TRAPS(LOAD_ACCESS, fld f1, 0(a0))
    fcvt.w.d a1, f1
    EXPECT(a1, 7)

CASE("a load to x0 still faults")
    TRAPS(LOAD_ACCESS, lw zero, -4(zero))
    EXPECT(ttval, -4)

CASE("a store to nowhere faults")
    li a0, NOWHERE
    TRAPS(STORE_ACCESS, sh a0, 2(a0))
    EXPECT(ttval, NOWHERE + 2)
    TRAPS(STORE_ACCESS, fsd f0, 8(a0))
    EXPECT(ttval, NOWHERE + 8)

CASE("a jump to nowhere links, and then the fetch faults")
    li a0, NOWHERE
    FETCH_TRAPS(FETCH_ACCESS, a0)
    EXPECT_ADDRESS(ra, 990b + 4)

CASE("RAM ends where it should")
    STORE32(RAM_END - 4, 0x12345678)
    EXPECT_WORD(RAM_END - 4, 0x12345678)
    li a0, RAM_END
    TRAPS(LOAD_ACCESS, lb a1, 0(a0))
    TRAPS(STORE_ACCESS, sb a1, 0(a0))
    FETCH_TRAPS(FETCH_ACCESS, a0)

#if XLEN == 64
CASE("the upper half of an address counts")
.irp address, 0x180300000, 0xffffffff80300000, 0x110000000
    li a0, \address
    TRAPS(LOAD_ACCESS, lb a1, 0(a0))
    EXPECT_SAME(ttval, a0)
    TRAPS(STORE_ACCESS, sb a1, 7(a0))
.endr

CASE("addiw makes a new pointer, and not one beside the old")
    li a0, SCRATCH
    lw a1, 0(a0)
    CATCH(lw a1, 0(a0); addiw a0, a0, 4; lw a1, 0(a0))
    EXPECT(ttval, SIGN_EXTEND(SCRATCH + 4, 32))
#else
CASE("an address wraps at 32 bits")
    li a0, 0x7ffffffc
    lw a1, 4(a0)
    lw t6, _start
    CHECK(SERVICE_WRONG_VALUE, a1)
    li a0, -4
    TRAPS(LOAD_ACCESS, lw a1, 12(a0))
    EXPECT(ttval, 8)
#endif

CASE("a load across the end of RAM names the part that is outside")
    li a0, RAM_END
    TRAPS(LOAD_ACCESS, lw a1, -1(a0))
    EXPECT(ttval, RAM_END)

CASE("a store across the end of RAM stores nothing")
    STORE32(RAM_END - 4, 0)
    li a0, RAM_END
    li a1, -1
    TRAPS(STORE_ACCESS, sw a1, -3(a0))
    EXPECT(ttval, RAM_END)
    EXPECT_WORD(RAM_END - 4, 0)

CASE("the last halfword of RAM holds a compressed instruction")
    STORE32(RAM_END - 4, 0x80820000) // c.ret
    fence.i
    li a0, RAM_END - 2
    jalr a0

CASE("lr faults as a load")
    li a0, NOWHERE
    TRAPS(LOAD_ACCESS, lr.w a1, (a0))
    li a0, SCRATCH + 2
    TRAPS(LOAD_MISALIGNED, lr.w a1, (a0))
    EXPECT_SAME(ttval, a0)

CASE("an AMO to nowhere faults as a store")
    li a0, NOWHERE
    TRAPS(STORE_ACCESS, amoadd.w a1, a1, (a0))
    EXPECT_SAME(ttval, a0)

CASE("a misaligned AMO traps as a store and changes nothing")
    STORE32(SCRATCH, 0)
    li a0, SCRATCH + 1
    li a1, -1
    TRAPS(STORE_MISALIGNED, amoswap.w a1, a1, (a0))
    EXPECT_SAME(ttval, a0)
    EXPECT(a1, -1)
    EXPECT_WORD(SCRATCH, 0)

CASE("a misaligned sc traps, reserved or not")
    li a0, SCRATCH + 2
    TRAPS(STORE_MISALIGNED, sc.w a1, a1, (a0))
    EXPECT_SAME(ttval, a0)

#if XLEN == 64
CASE("a doubleword lr needs eight-byte alignment")
    li a0, SCRATCH + 4
    TRAPS(LOAD_MISALIGNED, lr.d a1, (a0))

CASE("a doubleword AMO or sc needs eight-byte alignment")
    li a0, SCRATCH + 4
    TRAPS(STORE_MISALIGNED, amoor.d a1, a1, (a0))
    TRAPS(STORE_MISALIGNED, sc.d a1, a1, (a0))
#endif

END_SUITE
