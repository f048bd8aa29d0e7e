// D: double precision in every rounding mode, and singles boxed in 64-bit registers.
#define FLEN 64
#include "floats.h"

FLOAT_SUITE(MODE_U)

    float_format d
    rounds fcvt.s.d, 1, fa3, fa0
    exact fcvt.d.s, 1, fa3, fa0
#if XLEN == 64
    exact fmv.x.d, 1, a3, fa0
    exact fmv.d.x, 1, fa3, a0
#endif
    float_format s

CASE("fld and fsd move bits untouched, aligned or not")
    lla a0, buffer + 2047
    li a1, 0x00000001
    li a2, 0x7ff00000 // with a1, a signalling NaN
.irp offset, -2047, -2046, -2043, -2039
    sw a1, \offset(a0)
    sw a2, \offset + 4(a0)
    fld ft0, \offset(a0)
    sw zero, \offset(a0)
    sw zero, \offset + 4(a0)
    fsd ft0, \offset(a0)
    lw a3, \offset(a0)
    EXPECT_SAME(a3, a1)
    lw a3, \offset + 4(a0)
    EXPECT_SAME(a3, a2)
.endr
    EXPECT_CSR(fflags, 0)

CASE("flw boxes, and fsw ignores the box")
    lla a0, buffer
    li a1, 0x12345678
    sw a1, 0(a0)
    sw zero, 4(a0)
    fld ft1, 0(a0)
    flw ft0, 0(a0)
    fsd ft0, 8(a0)
    fsw ft1, 16(a0)
    lw a2, 8(a0)
    EXPECT_SAME(a2, a1)
    lw a2, 12(a0)
    EXPECT(a2, -1)
    lw a2, 16(a0)
    EXPECT_SAME(a2, a1)

CASE("a boxed single is a NaN as a double, and a double is a NaN as a single")
    li a0, 1
    fcvt.s.w ft0, a0
    fclass.d a1, ft0
    EXPECT(a1, 0x200)
    fcvt.d.w ft0, a0
    fclass.s a1, ft0
    EXPECT(a1, 0x200)

CASE("the destination may be any source")
    li a0, 3
    li a1, 5
    fcvt.d.w ft0, a0
    fcvt.d.w ft1, a1
    fsub.d ft1, ft0, ft1       // -2
    fmul.d ft0, ft0, ft0       // 9
    fmsub.d ft1, ft0, ft1, ft1 // -16
    fnmadd.d ft0, ft0, ft1, ft0
    fcvt.s.d ft0, ft0
    fcvt.d.s ft0, ft0
    fcvt.w.d a0, ft0
    EXPECT(a0, 135)

END_SUITE

    define_check_floats

    .data
    .balign PAGE
    .skip PAGE - 8
buffer:
    .skip 32
