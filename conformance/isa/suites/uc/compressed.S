// C: every compressed instruction, with each bit of its scattered immediate and register fields.
#include "tables.h"

FLOAT_SUITE(MODE_U)

.irp op, add, sub, and, or, xor
    compressed c.\op, \op
.endr
#if XLEN == 64
    compressed c.addw, addw
    compressed c.subw, subw
#endif

#define SIX_BITS 1, 2, 4, 8, 16, -32, -1
#define PATTERN BY_XLEN(0x9abcdef1, 0x9abcdef187654321)

CASE("c.li, c.addi and c.andi")
.irp value, SIX_BITS
    RVC(c.li a0, \value)
    EXPECT(a0, \value)
    RVC(c.addi a0, \value)
    EXPECT(a0, 2 * \value)
    li a0, -3
    RVC(c.andi a0, \value)
    EXPECT(a0, -3 & \value)
.endr

#if XLEN == 64
CASE("c.addiw")
.irp value, 0, SIX_BITS
    li a0, 0x17fffffff
    RVC(c.addiw a0, \value)
    EXPECT(a0, SIGN_EXTEND(0x7fffffff + \value, 32))
.endr
#endif

CASE("c.lui")
.irp value, SIX_BITS
    RVC(c.lui a0, \value & 0xfffff)
    EXPECT(a0, \value * 4096)
.endr

CASE("c.addi16sp and c.addi4spn")
.irp value, SIX_BITS
    li sp, 5
    RVC(c.addi16sp sp, \value * 16)
    EXPECT(sp, 5 + \value * 16)
.endr
    li sp, 3
.irp value, 4, 8, 16, 32, 64, 128, 256, 512, 1020
    RVC(c.addi4spn a0, sp, \value)
    EXPECT(a0, 3 + \value)
.endr

.irp op, slli, srli, srai
    CASE("c.\op")
    li s0, PATTERN
.irp amount, 1, 2, 4, 8, 16, XLEN / 2, XLEN - 1
    mv a0, s0
    RVC(c.\op a0, \amount)
    \op t6, s0, \amount
    CHECK(SERVICE_WRONG_VALUE, a0)
.endr
.endr

CASE("three-bit register fields name x8 to x15")
.irp n, 8, 9, 10, 11, 12, 13, 14, 15
    li x\n, \n * \n
.endr
    RVC(c.sub x8, x15; c.sub x9, x12; c.sub x10, x9; c.sub x12, x10; c.sub x15, x8)
    EXPECT(x8, 64 - 225)
    EXPECT(x9, 81 - 144)
    EXPECT(x10, 100 + 63)
    EXPECT(x12, 144 - 163)
    EXPECT(x15, 225 + 161)

CASE("c.mv, and five-bit register fields")
    li x30, 77
    RVC(c.mv x1, x30; c.addi x1, 1; c.mv x2, x1; c.add x2, x1; c.mv x4, x2; c.slli x4, 1)
    RVC(c.mv x8, x4; c.mv x16, x8)
    EXPECT(x1, 78)
    EXPECT(x2, 156)
    EXPECT(x16, 312)

CASE("c.nop and the hints change nothing")
    li a0, 9
    RVC(c.nop)
    .half 0x0005 // c.nop 1
    .half 0x0501 // c.addi a0, 0
    .half 0x4005 // c.li zero, 1
    .half 0x6005 // c.lui zero, 1
    .half 0x802a // c.mv zero, a0
    .half 0x902a // c.add zero, a0
    .half 0x0006 // c.slli zero, 1
    .half 0x0502 // c.slli a0, 0
    .half 0x8101 // c.srli a0, 0
    .half 0x8501 // c.srai a0, 0
    add a0, a0, zero
    EXPECT(a0, 9)

// What the compressed store writes, the plain load must see, and the other way about.
.macro transfer load, store, suffix, base, size, bits, reg, set, get
    CASE("c.\load\suffix and c.\store\suffix")
    lla \base, buffer
    .set offset, \size
    .rept \bits
    li t0, -offset
    \set \reg, t0
    RVC(c.\store\suffix \reg, offset(\base))
    \set \reg, zero
    \load \reg, offset(\base)
    \get t1, \reg
    EXPECT_SAME(t1, t0)
    \set \reg, zero
    RVC(c.\load\suffix \reg, offset(\base))
    \get t1, \reg
    EXPECT_SAME(t1, t0)
    .set offset, offset * 2
    .endr
.endm

    transfer lw, sw, , s1, 4, 5, a4, mv, mv
    transfer lw, sw, sp, sp, 4, 6, s5, mv, mv
    transfer fld, fsd, , a5, 8, 5, fs1, fcvt.d.w, fcvt.w.d
    transfer fld, fsd, sp, sp, 8, 6, f0, fcvt.d.w, fcvt.w.d
#if XLEN == 32
    transfer flw, fsw, , a2, 4, 5, fa4, fcvt.s.w, fcvt.w.s
    transfer flw, fsw, sp, sp, 4, 6, f0, fcvt.s.w, fcvt.w.s
#else
    transfer ld, sd, , a2, 8, 5, s0, mv, mv
    transfer ld, sd, sp, sp, 8, 6, s10, mv, mv
#endif

// The gaps are zeros, which are illegal instructions.
CASE("c.j reaches with each bit of its offset")
.irp offset, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024
    RVC(c.j . + \offset)
    .fill \offset - 2
.endr
    EXPECT(ra, 0)
    j 2f
1:  j 3f
    .skip 2048 - 4
2:  RVC(c.j 1b)
3:

CASE("c.beqz and c.bnez reach with each bit of their offset")
    li s1, SIGN_BIT
.irp offset, 2, 4, 8, 16, 32, 64, 128
    RVC(c.beqz s0, . + \offset)
    .fill \offset - 2
    RVC(c.bnez s1, . + \offset)
    .fill \offset - 2
.endr
    RVC(c.beqz s1, 4f; c.bnez s0, 4f)
    j 2f
4:  UNREACHABLE
1:  j 3f
    .skip 256 - 4
2:  RVC(c.bnez s1, 1b)
    UNREACHABLE
3:

#if XLEN == 32
CASE("c.jal links two bytes on")
    RVC(c.jal 2f)
1:  UNREACHABLE
2:  EXPECT_ADDRESS(ra, 1b)
#endif

CASE("c.jr does not link, and c.jalr links two bytes on")
    lla a0, 1f + 1
    RVC(c.jr a0)
    UNREACHABLE
1:  EXPECT(ra, 0)
    lla ra, 3f
    RVC(c.jalr ra)
2:  UNREACHABLE
3:  EXPECT_ADDRESS(ra, 2b)

CASE("full-size jumps and branches reach a halfword")
    beq zero, zero, . + 6
    .half 0
    jal a0, . + 6
1:  .half 0
    EXPECT_ADDRESS(a0, 1b)

CASE("an instruction may straddle two pages")
    li a1, 3
    j 1f
    .balign PAGE, 0
    .skip PAGE - 4
1:  RVC(c.addi a1, -1)
    addi a0, a0, 0x123
    bnez a1, 1b
    EXPECT(a0, 3 * 0x123)

END_SUITE

    .data
    .balign 8
buffer:
    .skip 512
