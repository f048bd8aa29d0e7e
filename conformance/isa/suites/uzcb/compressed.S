// Zcb: more compressed instructions. Binutils 2.40 does not know the mnemonics, so these macros
// take the numbers of registers.
#include "tables.h"

#define EACH_REGISTER 8, 9, 10, 12, 15

// For a byte, bits 6 and 5 are bits 0 and 1 of the offset. For a halfword, bit 6 picks c.lh.
.macro access funct6, data, base, offset, bit6=0
    .half \funct6 << 10 | (\base - 8) << 7 | (\offset & 1 | \bit6) << 6 | (\offset & 2) << 4 | (\data - 8) << 2
.endm

.macro in_place function, register
    .half 0x9c61 | (\register - 8) << 7 | \function << 2
.endm

.macro multiply rd, rs2
    .half 0x9c41 | (\rd - 8) << 7 | (\rs2 - 8) << 2
.endm

.macro unary_in_place name, function
    each_row c.\name, \name, 1
    .irp n, 11, 12, 15
    mv x\n, a0
    in_place \function, \n
    RESULT(x\n)
    .endr
    next_row 2
.endm

SUITE(MODE_U)

    unary_in_place zext.b, 0
    unary_in_place sext.b, 1
    unary_in_place zext.h, 2
    unary_in_place sext.h, 3
    unary_in_place not, 5
#if XLEN == 64
    unary_in_place zext.w, 4
#endif

    each_row c.mul, mul, 2
    mv a2, a0
    multiply 12, 11
    RESULT(a2)
    mv a5, a1
    multiply 15, 10
    RESULT(a5)
    next_row 3

// The bytes at `bytes` are 0x80, 0x91, 0x22 and 0x33.
CASE("c.lbu, c.lhu and c.lh")
.irp n, EACH_REGISTER
.irp offset, 0, 1, 2, 3
    lla x\n, bytes
    access 0x20, 13, \n, \offset
    EXPECT(a3, 0x33229180 >> (8 * \offset) & 0xff)
.endr
.irp offset, 0, 2
    lla a3, bytes
    access 0x21, \n, 13, \offset
    EXPECT(x\n, 0x33229180 >> (8 * \offset) & 0xffff)
    access 0x21, \n, 13, \offset, 1
    EXPECT(x\n, SIGN_EXTEND(0x33229180 >> (8 * \offset), 16))
.endr
.endr

CASE("c.sb and c.sh")
    lla a3, cell
.irp n, EACH_REGISTER
    li x\n, 0x12345678
.irp offset, 0, 1, 2, 3
    sw zero, 0(a3)
    access 0x22, \n, 13, \offset
    lw a1, 0(a3)
    EXPECT(a1, 0x78 << (8 * \offset))
.endr
.irp offset, 0, 2
    sw zero, 0(a3)
    access 0x23, \n, 13, \offset
    lw a1, 0(a3)
    EXPECT(a1, 0x5678 << (8 * \offset))
.endr
.endr

END_SUITE

    .data
    .balign 4
bytes:
    .word 0x33229180
cell:
    .word 0
