// Loads and stores of every size, at every alignment, on both sides of a page boundary and across it.
// Each is compared with the same bytes moved one at a time.
#include "test.h"

#define SPAN 12

SUITE(MODE_U)

CASE("bytes load and store")
    lla a0, before
    lbu a1, 0(a0)
    EXPECT(a1, 0x81)
    lb a1, 0(a0)
    EXPECT(a1, -0x7f)
    lb a1, 1(a0)
    EXPECT(a1, 0x72)
    lw a1, 0(a0)
    EXPECT(a1, SIGN_EXTEND(0x94e37281, 32))
    lla a0, target
    li a1, 0x1234
    sw zero, 0(a0)
    sb a1, 1(a0)
    lw a1, 0(a0)
    EXPECT(a1, 0x3400)

.macro load op, size, top_byte
    CASE("\op")
    lla s0, before
    addi s1, s0, 2 * SPAN - \size
1:  \top_byte a2, \size - 1(s0)
    li a1, \size - 1
    jal gather
    \op a0, 0(s0)
    EXPECT_SAME(a0, a2)
    addi a0, s0, -2047
    \op a0, 2047(a0)
    EXPECT_SAME(a0, a2)
    addi s0, s0, 1
    bleu s0, s1, 1b
.endm

.macro store op, size
    CASE("\op")
    lla s0, target
    addi s1, s0, SPAN
1:  jal fill_target
    li a0, BY_XLEN(0x84838281, 0x8887868584838281)
    addi a1, s0, 2047
    \op a0, -2047(a1)
    li a1, \size
    jal check_target
    addi s0, s0, 1
    bltu s0, s1, 1b
.endm

    load lb, 1, lb
    load lbu, 1, lbu
    load lh, 2, lb
    load lhu, 2, lbu
    load lw, 4, lb
    store sb, 1
    store sh, 2
    store sw, 4
#if XLEN == 64
    load lwu, 4, lbu
    load ld, 8, lb
    store sd, 8
#endif

CASE("each bit of a load or store offset counts")
    lla s0, target
.irp bit, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11
    lla a0, target - SIGN_EXTEND(1 << \bit, 12)
    li t6, \bit + 1
    sb t6, SIGN_EXTEND(1 << \bit, 12)(a0)
    lbu a1, 0(s0)
    CHECK(SERVICE_WRONG_VALUE, a1)
    lbu a1, SIGN_EXTEND(1 << \bit, 12)(a0)
    CHECK(SERVICE_WRONG_VALUE, a1)
.endr

CASE("a store of x0, and of its own base")
    lla a0, target
    SX a0, 0(a0)
    LX a1, 0(a0)
    EXPECT_SAME(a1, a0)
    SX zero, 0(a0)
    LX a1, 0(a0)
    EXPECT(a1, 0)

CASE("accesses off one base follow it onto the next page and through a change")
    lla a0, target
    lla a1, before
    li a2, 0x55
    sw a2, 0(a0)
    sw a2, 8(a0)
    SX a1, 16(a0)
    lw a3, 0(a0)
    lw a4, 8(a0)
    LX a0, 16(a0)
    lbu a5, 1(a0)
    addi a0, a0, SPAN
    lbu a6, 0(a0)
    EXPECT(a3, 0x55)
    EXPECT(a4, 0x55)
    EXPECT(a5, 0x72)
    EXPECT(a6, 0x8d)

END_SUITE

// Shifts the a1 bytes at s0 into a2, the last first.
gather:
    beqz a1, 1f
    addi a1, a1, -1
    add t0, s0, a1
    lbu t0, 0(t0)
    slli a2, a2, 8
    or a2, a2, t0
    j gather
1:  ret

fill_target:
    li t0, -1
.irp offset, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8
    sb t0, \offset(s0)
.endr
    ret

// The a1 bytes at s0 count up from 0x81, and their neighbours are untouched.
check_target:
    lbu t0, -1(s0)
    EXPECT(t0, 0xff)
    mv t1, s0
    li t2, 0x81
    add a1, a1, s0
1:  lbu t0, 0(t1)
    EXPECT_SAME(t0, t2)
    addi t1, t1, 1
    addi t2, t2, 1
    bltu t1, a1, 1b
    lbu t0, 0(t1)
    EXPECT(t0, 0xff)
    ret

    .data
    .balign PAGE
    .skip PAGE - SPAN
before:
    .byte 0x81, 0x72, 0xe3, 0x94, 0x05, 0xf6, 0x67, 0x88, 0x19, 0xaa, 0x7b, 0xfc
    .byte 0x8d, 0x7e, 0x00, 0xff, 0x80, 0x7f, 0x13, 0xc4, 0x35, 0xd6, 0xb7, 0x48
    .skip PAGE - SPAN - 8
target:
    .skip 32
