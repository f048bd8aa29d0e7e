// Zfhmin: halves are loaded, stored, moved and converted, and are boxed in 64-bit registers.
#define FLEN 64
#include "floats.h"

FLOAT_SUITE(MODE_U)

    rounds fcvt.h.s, 1, fa3, fa0
    rounds fcvt.h.d, 1, fa3, fa0
    exact fcvt.s.h, 1, fa3, fa0
    exact fcvt.d.h, 1, fa3, fa0
    exact fmv.x.h, 1, a3, fa0
    exact fmv.h.x, 1, fa3, a0

CASE("flh boxes, and fsh stores two bytes and ignores the box, aligned or not")
    lla a0, buffer + 2047
    lla s0, cell
    li a1, 0x12347c01 // ends in a signalling NaN
.irp offset, -2047, -2046, -2040, -2038
    sw a1, \offset(a0)
    flh ft0, \offset(a0)
    fsd ft0, 0(s0)
    lw a2, 0(s0)
    EXPECT(a2, SIGN_EXTEND(0xffff7c01, 32))
    lw a2, 4(s0)
    EXPECT(a2, -1)
    fld ft1, \offset(a0)
    sw zero, \offset(a0)
    fsh ft1, \offset(a0)
    lw a2, \offset(a0)
    EXPECT(a2, 0x7c01)
.endr
    EXPECT_CSR(fflags, 0)

CASE("a boxed half is a NaN as a single")
    fmv.h.x ft0, zero
    fclass.s a0, ft0
    EXPECT(a0, 0x200)

END_SUITE

    define_check_floats

    .data
    .balign PAGE
cell:
    .skip PAGE - 8
buffer:
    .skip 32
