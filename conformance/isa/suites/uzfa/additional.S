// Zfa: constants, minimum and maximum, rounding to whole numbers, quiet comparisons and moves.
// Binutils 2.40 does not know the mnemonics.
#define FLEN 64
#include "floats.h"

.set .Lrne, 0
.set .Lrtz, 1
.set .Lrdn, 2
.set .Lrup, 3
.set .Lrmm, 4
.set .Ldyn, 7

.macro define_binary name, funct3, funct7
    .macro \name rd, rs1, rs2
    .insn r OP_FP, \funct3, \funct7, \rd, \rs1, \rs2
    .endm
.endm

.macro define_rounding name, funct7, rs2
    .macro \name rd, rs1, mode=dyn
    .insn r OP_FP, .L\mode, \funct7, \rd, \rs1, \rs2
    .endm
.endm

.macro fcvtmod.w.d rd, rs1
    .insn r OP_FP, .Lrtz, 0x61, \rd, \rs1, x8
.endm

.macro fmvh.x.d rd, rs1
    .insn r OP_FP, 0, 0x71, \rd, \rs1, x1
.endm

    define_binary fmvp.d.x, 0, 0x59

// Every instruction that the formats have in common. The fmt field is the end of funct7.
.macro additional f, fmt
    define_binary fminm.\f, 2, 0x14+\fmt
    define_binary fmaxm.\f, 3, 0x14+\fmt
    define_binary fleq.\f, 4, 0x50+\fmt
    define_binary fltq.\f, 5, 0x50+\fmt
    define_rounding fround.\f, 0x20+\fmt, x4
    define_rounding froundnx.\f, 0x20+\fmt, x5

    exact fminm.\f, 2, fa3, fa0, fa1
    exact fmaxm.\f, 2, fa3, fa0, fa1
    exact fleq.\f, 2, a3, fa0, fa1
    exact fltq.\f, 2, a3, fa0, fa1
    rounds fround.\f, 1, fa3, fa0
    rounds froundnx.\f, 1, fa3, fa0

    // In a mode that would keep a half's 65536 finite, if the constant were rounded.
    CASE("fli.\f")
    load_table d.fli.\f
    fsrmi .Lrtz
    .irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
    .insn r OP_FP, 0, 0x78+\fmt, fa3, x\n, x1
    jal check_constant
    .endr
    EXPECT_SAME(s0, s1)
    EXPECT_CSR(fflags, 0)
.endm

FLOAT_SUITE(MODE_U)

    additional s, 0
    additional d, 1
    additional h, 2
    exact fcvtmod.w.d, 1, a3, fa0

#if XLEN == 32
    exact fmvh.x.d, 1, a3, fa0

CASE("fmvp.d.x")
    lla s0, float_cell
    li a0, 0x89abcdef
    li a1, 0x7ff01234 // with a0, a signalling NaN
    fmvp.d.x ft0, a0, a1
    fsd ft0, 0(s0)
    lw a2, 0(s0)
    EXPECT_SAME(a2, a0)
    lw a2, 4(s0)
    EXPECT_SAME(a2, a1)
    EXPECT_CSR(fflags, 0)
#endif

END_SUITE

// Compares fa3 with the doubleword at s0, and moves on to the next.
check_constant:
    lla a0, float_cell
    fsd fa3, 0(a0)
.irp offset, 4, 0
    lw a1, \offset(a0)
    lw a2, \offset(s0)
    EXPECT_SAME(a1, a2)
.endr
    addi s0, s0, 8
    ret

    define_check_floats
