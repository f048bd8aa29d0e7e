// F: single precision in every rounding mode, and the floating-point CSRs.
#define FLEN 32
#include "floats.h"

FLOAT_SUITE(MODE_U)

    float_format s

CASE("flw and fsw move bits untouched, aligned or not")
    lla a0, buffer + 2047
    li a1, 0x7f800001 // a signalling NaN
.irp offset, -2047, -2046, -2044
    sw a1, \offset(a0)
    sw zero, \offset + 12(a0)
    flw ft0, \offset(a0)
    fsw ft0, \offset + 8(a0)
    lw a2, \offset + 8(a0)
    EXPECT_SAME(a2, a1)
    lw a2, \offset + 12(a0)
    EXPECT(a2, 0)
.endr
    EXPECT_CSR(fflags, 0)

#define REGISTERS 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31

CASE("the 32 registers are distinct, and f0 is not zero")
.irp n, REGISTERS
    addi a0, a0, 1
    fcvt.s.w f\n, a0
.endr
.irp n, REGISTERS
    fcvt.w.s a0, f\n
    EXPECT(a0, \n + 1)
.endr

CASE("every source field of a fused operation reaches all the registers")
.irp n, 1, 2, 4, 8, 16, 31
    li a0, \n
    fcvt.s.w f\n, a0
    fmadd.s f0, f\n, f\n, f\n
    fcvt.w.s a0, f0
    EXPECT(a0, \n * \n + \n)
.endr

CASE("the destination may be any source")
    li a0, 3
    li a1, 5
    fcvt.s.w ft0, a0
    fcvt.s.w ft1, a1
    fsub.s ft1, ft0, ft1       // -2
    fmul.s ft0, ft0, ft0       // 9
    fmsub.s ft1, ft0, ft1, ft1 // -16
    fnmadd.s ft0, ft0, ft1, ft0
    fcvt.w.s a0, ft0
    EXPECT(a0, 135)

CASE("a result sent to x0 still raises its flags")
    li a0, 0x7fc00000
    fmv.w.x ft0, a0
    flt.s zero, ft0, ft0
    EXPECT_CSR(fflags, 0x10)
    fsflags zero
    fcvt.w.s zero, ft0
    EXPECT_CSR(fflags, 0x10)
    fmv.x.w zero, ft0
    add a0, zero, zero
    sub t6, a0, a0
    CHECK(SERVICE_WRONG_VALUE, a0)

CASE("flags accumulate")
    li a0, 1
    li a1, 3
    fcvt.s.w ft0, a0
    fcvt.s.w ft1, a1
    fcvt.s.w ft2, zero
    fdiv.s ft3, ft0, ft2
    fdiv.s ft3, ft0, ft1
    fadd.s ft3, ft0, ft0
    fdiv.s ft3, ft2, ft2
    EXPECT_CSR(fflags, 0x19)

CASE("fflags and frm are fields of fcsr")
    WRITE_CSR(fcsr, -1)
    EXPECT_CSR(fcsr, 0xff)
    EXPECT_CSR(frm, 7)
    EXPECT_CSR(fflags, 0x1f)
    WRITE_CSR(frm, 0xfa)
    EXPECT_CSR(fcsr, 0x5f)
    WRITE_CSR(fflags, 0xe4)
    EXPECT_CSR(fcsr, 0x44)
    csrrsi a0, fflags, 3
    csrrci a1, frm, 2
    EXPECT(a0, 4)
    EXPECT(a1, 2)
    EXPECT_CSR(fcsr, 0x07)

CASE("a new frm applies to the next instruction")
    li a0, 0x3fc00000 // 1.5
    fmv.w.x ft0, a0
    fsrmi 2
    fcvt.w.s a0, ft0
    fsrmi 3
    fcvt.w.s a1, ft0
    EXPECT(a0, 1)
    EXPECT(a1, 2)

END_SUITE

    define_check_floats

    .data
    .balign PAGE
    .skip PAGE - 4
buffer:
    .skip 32
