// Cases that run one integer instruction over a table from model/, in every way that its
// registers can coincide. s0 walks the rows, a0 and a1 hold the operands, and t6 the right answer.
// clang-format off
#pragma once
#include "immediates.h"
#include "test.h"

#define RESULT(reg) CHECK(SERVICE_WRONG_RESULT, reg)

.macro load_table name
    .pushsection .rodata
    .balign 8
.Ltable\@:
    .incbin "\name\().bin"
.Lend\@:
    .popsection
    lla s0, .Ltable\@
    lla s1, .Lend\@
.endm

.macro each_row op, table, operands
    CASE("\op")
    load_table \table
8:  LX a0, 0(s0)
    .if \operands == 2
    LX a1, XBYTES(s0)
    .endif
    LX t6, \operands * XBYTES(s0)
.endm

.macro next_row fields
    addi s0, s0, (\fields) * XBYTES
    bltu s0, s1, 8b
    EXPECT_SAME(s0, s1)
.endm

.macro binary op
    each_row \op, \op, 2
    \op a2, a0, a1
    RESULT(a2)
    mv a3, a0
    \op a3, a3, a1
    RESULT(a3)
    mv a4, a1
    \op a4, a0, a4
    RESULT(a4)
    \op zero, a0, a1
    bnez a0, 1f
    \op a2, zero, a1
    RESULT(a2)
1:  bnez a1, 2f
    \op a2, a0, zero
    RESULT(a2)
2:  bne a0, a1, 3f
    mv a5, a0
    \op a5, a5, a5
    RESULT(a5)
3:  next_row 3
.endm

.macro unary op
    each_row \op, \op, 1
    \op a2, a0
    RESULT(a2)
    mv a3, a0
    \op a3, a3
    RESULT(a3)
    \op zero, a0
    bnez a0, 1f
    \op a2, zero
    RESULT(a2)
1:  next_row 2
.endm

// A row is an operand and its result with each immediate. Every other one is computed in place.
.macro immediate op, values:vararg
    each_row \op, \op, 1
    .set field, 1
    .irp value, \values
    LX t6, field * XBYTES(s0)
    .if field % 2
    \op a2, a0, \value
    .else
    mv a2, a0
    \op a2, a2, \value
    .endif
    RESULT(a2)
    .set field, field + 1
    .endr
    next_row field
.endm

.macro outcome op, left, right
    li a2, 1
    \op \left, \right, . + 8
    li a2, 0
    RESULT(a2)
.endm

.macro branch op
    each_row \op, \op, 2
    outcome \op, a0, a1
    bnez a0, 1f
    outcome \op, zero, a1
1:  bnez a1, 2f
    outcome \op, a0, zero
2:  bne a0, a1, 3f
    outcome \op, a0, a0
3:  next_row 3
.endm

// A row is what memory holds, the operand, the value loaded, and what memory holds afterwards.
.macro atomic_form op, rd, operand
    mv a3, s2
    mv a4, a1
    SX a0, 0(s2)
    \op \rd, \operand, (a3)
    .ifnc \rd, zero
    LX t6, 2 * XBYTES(s0)
    RESULT(\rd)
    .endif
    LX a2, 0(s2)
    LX t6, 3 * XBYTES(s0)
    RESULT(a2)
.endm

.macro atomic op
    each_row \op, \op, 2
    lla s2, cell
    atomic_form \op, a2, a1
    atomic_form \op\().aq, a3, a1
    atomic_form \op\().rl, a4, a4
    atomic_form \op\().aqrl, zero, a1
    next_row 4
.endm

// A compressed instruction, checked against the table of the one that it stands for.
.macro compressed op, table
    each_row \op, \table, 2
    mv a2, a0
    RVC(\op a2, a1)
    RESULT(a2)
    bne a0, a1, 1f
    mv a5, a0
    RVC(\op a5, a5)
    RESULT(a5)
1:  next_row 3
.endm
