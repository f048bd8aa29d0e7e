// A: the read-modify-write operations, and reservations.
#include "tables.h"

SUITE(MODE_U)

.macro atomics size, load, store
    .irp op, amoswap.\size, amoadd.\size, amoand.\size, amoor.\size, amoxor.\size
    atomic \op
    .endr
    .irp op, amomin.\size, amomax.\size, amominu.\size, amomaxu.\size
    atomic \op
    .endr

    CASE("sc.\size succeeds after lr, and only once")
    lla a0, cell
    li a1, -5
    li a2, -6
    \store a1, 0(a0)
1:  lr.\size a3, (a0)
    sc.\size a4, a2, (a0)
    bnez a4, 1b
    EXPECT(a3, -5)
    sc.\size a4, a1, (a0)
    EXPECT(a4, 1)
    \load a3, 0(a0)
    EXPECT(a3, -6)

    CASE("sc.\size to another page fails, and gives up the reservation")
    lla a0, cell
    lla a1, far_cell
    li a2, 9
    \store zero, 0(a0)
    \store zero, 0(a1)
    lr.\size a3, (a0)
    sc.\size a4, a2, (a1)
    EXPECT(a4, 1)
    sc.\size a4, a2, (a0)
    EXPECT(a4, 1)
    \load a3, 0(a0)
    \load a4, 0(a1)
    or a3, a3, a4
    EXPECT(a3, 0)

    CASE("sc.\size pairs only with the latest lr")
    lla a0, cell
    lla a1, far_cell
    lr.\size a3, (a0)
    lr.\size a3, (a1)
    sc.\size a4, a3, (a0)
    EXPECT(a4, 1)

    CASE("lr.\size and sc.\size with registers that coincide")
    lla s0, cell
    \store zero, 0(s0)
    li s1, 100
1:  mv a0, s0
    lr.\size\().aq a0, (a0)
    addi a0, a0, 1
    sc.\size\().rl a0, a0, (s0)
    bnez a0, 1b
2:  lr.\size\().aqrl a1, (s0)
    addi a1, a1, 2
    mv a0, s0
    sc.\size\().aqrl a0, a1, (a0)
    bnez a0, 2b
    addi s1, s1, -1
    bnez s1, 1b
    \load a0, 0(s0)
    EXPECT(a0, 300)
    lr.\size zero, (s0)
    sc.\size zero, zero, (s0)
    \load a0, 0(s0)
    EXPECT(a0, 0)
.endm

    atomics w, lw, sw
#if XLEN == 64
    atomics d, ld, sd
#endif

CASE("word operations leave the next word alone")
    lla a0, cell
    li a1, -1
    sw a1, 0(a0)
    sw zero, 4(a0)
    amoadd.w zero, a1, (a0)
    lr.w a2, (a0)
    sc.w a2, a1, (a0)
    lw a2, 4(a0)
    EXPECT(a2, 0)

END_SUITE

    .data
    .balign 8
cell:
    .skip PAGE
far_cell:
    .dword 0
