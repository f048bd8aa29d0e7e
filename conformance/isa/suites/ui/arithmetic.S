// Integer computation: every register and immediate form, and the register file itself.
#include "tables.h"

SUITE(MODE_U)

.irp op, add, sub, and, or, xor, slt, sltu, sll, srl, sra
    binary \op
.endr
.irp op, addi, andi, ori, xori, slti, sltiu
    immediate \op, IMMEDIATES
.endr
.irp op, slli, srli, srai
    immediate \op, SHIFTS
.endr

#if XLEN == 64
.irp op, addw, subw, sllw, srlw, sraw
    binary \op
.endr
    immediate addiw, IMMEDIATES
.irp op, slliw, srliw, sraiw
    immediate \op, WORD_SHIFTS
.endr
#endif

// `li` is made of lui and addi, so the answers here come from memory.
.macro wanted value
    .pushsection .rodata
    .balign 8
.Lwanted\@:
    XWORD \value
    .popsection
    LX t6, .Lwanted\@
.endm

CASE("lui and auipc place and sign-extend their immediate")
.irp upper, 0, 1, 0x55555, 0x7ffff, 0x80000, 0xaaaaa, 0xfffff
    wanted SIGN_EXTEND(\upper<<12,32)
    lui a0, \upper
    CHECK(SERVICE_WRONG_VALUE, a0)
    jal a1, . + 4
    auipc a0, \upper
    sub a0, a0, a1
    CHECK(SERVICE_WRONG_VALUE, a0)
.endr

CASE("each bit of an I-type immediate counts")
.irp bit, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11
    wanted SIGN_EXTEND(1<<\bit,12)
    addi a0, zero, SIGN_EXTEND(1 << \bit, 12)
    CHECK(SERVICE_WRONG_VALUE, a0)
.endr

CASE("x0 stays zero")
    li a0, 5
    lla a1, . + 4
    addi zero, a0, 1
    add zero, a0, a0
    lui zero, 1
    auipc zero, 1
    lw zero, 0(a1)
    jal zero, . + 4
    add a2, zero, zero
    sub t6, a0, a0
    CHECK(SERVICE_WRONG_VALUE, a2)

#define REGISTERS 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30

CASE("the 31 registers are distinct, as rd, rs1 and rs2")
.irp n, REGISTERS, 31
    addi x\n, zero, \n * 3
.endr
    addi x31, x31, -31 * 3
    beqz x31, . + 8
    UNREACHABLE
.irp n, REGISTERS
    addi t6, t6, 3
    CHECK(SERVICE_WRONG_VALUE, x\n)
    beq t6, x\n, . + 8
    UNREACHABLE
.endr

END_SUITE
