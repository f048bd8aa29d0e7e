// Branches, jumps and fences.
#include "tables.h"

SUITE(MODE_U)

.irp op, beq, bne, blt, bge, bltu, bgeu
    branch \op
.endr

// The gaps are zeros, which are illegal instructions.
CASE("each bit of a branch offset counts")
.irp offset, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4092
    beq zero, zero, . + \offset
    .skip \offset - 4
.endr
    j 2f
1:  j 3f
    .skip 4096 - 4
2:  beq zero, zero, 1b
    UNREACHABLE
3:

// Far targets are written into free memory, to keep the file small. Each is `jalr a1, (s1)`.
CASE("each bit of a jump offset counts")
    lla s0, 1f + 0x180000
    li s2, 0x000485e7
.macro far_jump offset
    .pushsection .rodata
    .balign 4
.Ljump\@:
    .word (\offset >> 20 & 1) << 31 | (\offset >> 1 & 0x3ff) << 21 | (\offset >> 11 & 1) << 20 | (\offset & 0xff000) | 0x0ef
    .popsection
    lw a0, .Ljump\@
    li a2, \offset
    jal s3, try_jump
.endm
.irp bit, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19
    far_jump (1<<\bit)
.endr
    far_jump (-4)
    far_jump (-0x100000)
1:

CASE("jal links to the next instruction")
    jal a0, 2f
1:  UNREACHABLE
2:  EXPECT_ADDRESS(a0, 1b)

CASE("jalr adds its signed offset")
.irp offset, 0, 4, -4, 2047, -2048
    lla a0, 2f - \offset
    jalr a1, \offset(a0)
1:  UNREACHABLE
2:  EXPECT_ADDRESS(a1, 1b)
.endr

CASE("jalr reads its base before it links")
    lla a0, 2f
    jalr a0, 0(a0)
1:  UNREACHABLE
2:  EXPECT_ADDRESS(a0, 1b)

CASE("jalr clears the low bit of the sum")
    lla a0, 1f + 1
    jalr zero, 0(a0)
    UNREACHABLE
1:  auipc a1, 0
    EXPECT_ADDRESS(a1, 1b)
    lla a0, 2f - 1
    jalr zero, 1(a0)
    UNREACHABLE
2:  lla a0, 3f
    jalr zero, 1(a0)
    UNREACHABLE
3:  auipc a1, 0
    EXPECT_ADDRESS(a1, 3b)

CASE("fences ignore their reserved fields")
    li a0, 7
    fence
    fence r, w
    fence.tso
    .word 0x0100000f // pause
    .word 0x0ff5050f // fence, with a0 as rd and rs1
    .word 0xfff0000f // fence, with a reserved mode
    .word 0x1235150f // fence.i, with an immediate, and a0 as rd and rs1
    EXPECT(a0, 7)

CASE("fence.i makes a store to the next instructions visible")
    lla a1, 2f
    li a2, CODE_LI_A0(1)
    li a3, 1
1:  sw a2, 0(a1)
    fence.i
2:  li a0, 0
    EXPECT_SAME(a0, a3)
    li t0, CODE_LI_A0(1) - CODE_LI_A0(0)
    add a2, a2, t0
    addi a3, a3, 1
    li t0, 4
    bne a3, t0, 1b

END_SUITE

// Runs the jump in a0 at s0, and checks that it lands a2 bytes on. Returns through s3.
try_jump:
    add a2, a2, s0
    sw a0, 0(s0)
    sw s2, 0(a2)
    fence.i
    jalr s1, 0(s0)
    sw zero, 0(a2)
    addi a1, a1, -4
    EXPECT_SAME(a1, a2)
    addi ra, ra, -4
    EXPECT_SAME(ra, s0)
    jr s3
