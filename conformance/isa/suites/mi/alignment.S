// Jumps to a halfword. They land when misa has C, and trap when it has not, so run this both ways.
#include "test.h"

#define MISA_C BIT(2)

// The jump aims two bytes into the word that follows it, where a `j` lies across two words.
.macro to_halfword jump:vararg
    li a1, 7
    lla a0, 2f
    lla s11, 3f
1:  \jump
    .half 0
2:  j 4f
    .half 0
3:  EXPECT(s0, 0)
    EXPECT(tcause, FETCH_MISALIGNED)
    EXPECT_ADDRESS(tepc, 1b)
    EXPECT(a1, 7)
    j 5f
4:  EXPECT(s0, MISA_C)
5:
.endm

#define ALIGNMENT_CASE(name) CASE(name); csrr s0, misa; andi s0, s0, MISA_C

SUITE(MODE_M)

ALIGNMENT_CASE("a jump or a taken branch to a halfword needs C, and without it does not link")
    to_halfword jal a1, . + 6
    to_halfword jalr a1, 0(a0)
    to_halfword jalr a1, 1(a0)
    to_halfword bnez a1, . + 6

.macro names_target jump:vararg
    to_halfword \jump
    bnez s0, 1f
    EXPECT_SAME(ttval, a0)
1:
.endm

ALIGNMENT_CASE("mtval gets the target of a misaligned jump")
    names_target jalr a1, 1(a0)
    names_target jal a1, . + 6
    names_target bnez a1, . + 6

ALIGNMENT_CASE("a branch that is not taken may name any target")
    bnez zero, . + 6

ALIGNMENT_CASE("bit 1 of an exception address shows only with C")
    csrwi mepc, 6
    csrr a0, mepc
    srli t6, s0, 1
    ori t6, t6, 4
    CHECK(SERVICE_WRONG_VALUE, a0)

ALIGNMENT_CASE("a compressed instruction needs C")
    lla s11, 1f
    RVC(c.nop; c.nop)
    EXPECT(s0, MISA_C)
    j 2f
1:  EXPECT(s0, 0)
    EXPECT(tcause, ILLEGAL)
2:

END_SUITE
