// Cases that run one floating-point instruction over a table from model/. Define FLEN first.
// A row is the operands, the result in each rounding mode, and five bits of flags for each mode.
// Operands go in fa0 to fa2 and in a0, and the result comes back in fa3 or a3.
// clang-format off
#pragma once
#include "tables.h"

#if FLEN == 64
#define FIELD 8
#define LF fld
#define SF fsd
#define TABLE_PREFIX d.
#else
#define FIELD XBYTES
#define LF flw
#define SF fsw
#define TABLE_PREFIX f.
#endif

#define FLOAT_RESULT(reg) CHECK(SERVICE_WRONG_FLOAT, reg)
#define ROUNDING_MODES 5
#define FLAG_BITS 5
#define INEXACT 0x01
#define STUB_SHIFT 3

// A stub is the instruction and a return. The first uses frm, and the next five a mode of their own.
// Each costs a JIT some milliseconds, so the paged build has only the first.
.macro float_case op, count, modes, operands:vararg
    CASE("\op")
    load_table TABLE_PREFIX\op
    li s3, \count
    li s4, \modes
    jal s2, check_floats
    \op \operands
    ret
    .if \modes > 1 && !PAGED
    .irp mode, rne, rtz, rdn, rup, rmm
    \op \operands, \mode
    ret
    .endr
    .endif
.endm

.macro rounds op, count, operands:vararg
    float_case \op, \count, ROUNDING_MODES, \operands
.endm

.macro exact op, count, operands:vararg
    float_case \op, \count, 1, \operands
.endm

// Every instruction that the formats have in common, for s, d or h. The moves call a single w.
.macro float_format f, size=w
    .irp op, fadd.\f, fsub.\f, fmul.\f, fdiv.\f
    rounds \op, 2, fa3, fa0, fa1
    .endr
    .irp op, fmadd.\f, fmsub.\f, fnmsub.\f, fnmadd.\f
    rounds \op, 3, fa3, fa0, fa1, fa2
    .endr
    rounds fsqrt.\f, 1, fa3, fa0
    .irp op, fsgnj.\f, fsgnjn.\f, fsgnjx.\f, fmin.\f, fmax.\f
    exact \op, 2, fa3, fa0, fa1
    .endr
    .irp op, feq.\f, flt.\f, fle.\f
    exact \op, 2, a3, fa0, fa1
    .endr
    exact fclass.\f, 1, a3, fa0
    rounds fcvt.w.\f, 1, a3, fa0
    rounds fcvt.wu.\f, 1, a3, fa0
    .ifnc \f, d
    rounds fcvt.\f\().w, 1, fa3, a0
    rounds fcvt.\f\().wu, 1, fa3, a0
    exact fmv.x.\size, 1, a3, fa0
    exact fmv.\size\().x, 1, fa3, a0
    .else
    exact fcvt.d.w, 1, fa3, a0
    exact fcvt.d.wu, 1, fa3, a0
    .endif
#if XLEN == 64
    rounds fcvt.l.\f, 1, a3, fa0
    rounds fcvt.lu.\f, 1, a3, fa0
    rounds fcvt.\f\().l, 1, fa3, a0
    rounds fcvt.\f\().lu, 1, fa3, a0
#endif
.endm

// s0 to s1 are the rows, s2 the stubs, s3 the number of operands, s4 of modes, and s5 a field's size.
// Within a row, s6 is the mode, s7 points to its result, and s8 holds its flags and those to come.
.macro define_check_floats
check_floats:
    li s5, FIELD
    lla s9, float_cell
1:  LF fa0, 0(s0)
    LF fa1, FIELD(s0)
    LF fa2, 2 * FIELD(s0)
    LX a0, 0(s0)
    mul s7, s3, s5
    add s7, s7, s0
    mul s10, s4, s5
    add s10, s10, s7
    lw s8, 0(s10)
    li s6, 0

    // With flags clear, and with inexact already set, which lets an emulator take short cuts.
2:  fsrm s6
    mv a4, s2
    li a5, 0
    jal t0, check_stub
    li a5, INEXACT
    jal t0, check_stub

#if !PAGED
    // An instruction's own mode beats frm, even when frm is invalid.
    addi t1, s4, -1
    beqz t1, 3f
    addi t1, s6, 1
    fsrm t1
    slli a4, t1, STUB_SHIFT
    add a4, a4, s2
    li a5, 0
    jal t0, check_stub
    li a5, INEXACT
    jal t0, check_stub
#endif

3:  addi s7, s7, FIELD
    srli s8, s8, FLAG_BITS
    addi s6, s6, 1
    bltu s6, s4, 2b
    addi s0, s10, FIELD
    bltu s0, s1, 1b
    EXPECT_SAME(s0, s1)
    END_SUITE

// Runs the stub at a4 with the flags in a5, and returns through t0. One of a3 and fa3 gets the
// result: a3 if bit 31 of the row's flags is set. Both start out wrong.
check_stub:
    LX a3, 0(s7)
    not a3, a3
    SX a3, 0(s9)
    LF fa3, 0(s9)
    fsflags a5
    jalr a4
    frflags a2
    lw t1, 0(s10)
    bltz t1, 4f
    SF fa3, 0(s9)
#if FLEN == 64 && XLEN == 32
    lw a3, 4(s9)
    lw t6, 4(s7)
    FLOAT_RESULT(a3) // the upper half
#endif
#if FLEN == 32 && XLEN == 64
    lwu a3, 0(s9)
#else
    LX a3, 0(s9)
#endif
4:  LX t6, 0(s7)
    FLOAT_RESULT(a3)
    andi t6, s8, BIT(FLAG_BITS) - 1
    or t6, t6, a5
    FLOAT_RESULT(a2) // the flags
    jr t0

    .pushsection .data
    .balign 8
float_cell:
    .dword 0
    .popsection
.endm
