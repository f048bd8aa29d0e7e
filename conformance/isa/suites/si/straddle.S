// Loads, stores and instructions that lie across two virtual pages, whose frames are far apart.
#include "test.h"

#define USED (PTE_A | PTE_D)
#define FIRST_END (FRAME(5) + PAGE)
#define SECOND FRAME(2)

// a0 is the boundary. Each argument is what its page allows.
.macro pages first, second
    call use_window
    STORE32(FIRST_END - 4, 0x44332211)
    STORE32(SECOND, 0x88776655)
    MAP(0, 5, \first)
    MAP(1, 2, \second)
    li a0, VIRTUAL(1)
    ENTER(MODE_S)
.endm

// `li a0, 0x123` across the boundary, and then a ret.
.macro code_across
    STORE32(FIRST_END - 4, (CODE_LI_A0(0x123) & 0xffff) << 16)
    STORE32(SECOND, (CODE_RET & 0xffff) << 16 | CODE_LI_A0(0x123) >> 16)
    STORE32(SECOND + 4, CODE_RET >> 16)
    fence.i
    addi a1, a0, -2
.endm

FLOAT_SUITE(MODE_M)

CASE("a load and a store use both frames, and mark both")
    pages PTE_RW, PTE_RW
    lw a1, -3(a0)
    EXPECT(a1, 0x55443322)
    lh a1, -1(a0)
    EXPECT(a1, 0x5544)
    li a1, 0x0d0c0b0a
    sw a1, -1(a0)
    EXPECT_WORD(FIRST_END - 4, 0x0a332211)
    EXPECT_WORD(SECOND, 0x880d0c0b)
    EXPECT_WORD(LEAF(0), PTE(FRAME(5), PTE_RW | USED))
    EXPECT_WORD(LEAF(1), PTE(FRAME(2), PTE_RW | USED))

CASE("a fault in the second page names that page, though the first was just used")
    pages PTE_RW|USED, 0
    lw a1, -4(a0)
    TRAPS(LOAD_PAGE, lw a1, -3(a0))
    EXPECT_SAME(ttval, a0)
    EXPECT(a1, 0x44332211)
    TRAPS(LOAD_PAGE, fld f0, -7(a0))
    EXPECT_SAME(ttval, a0)

CASE("a fault in the first page names the access")
    pages 0, PTE_RW|USED
    TRAPS(LOAD_PAGE, lw a1, -3(a0))
    EXPECT(ttval, VIRTUAL(1) - 3)
    TRAPS(STORE_PAGE, sw zero, -1(a0))
    EXPECT(ttval, VIRTUAL(1) - 1)
    EXPECT_WORD(SECOND, 0x88776655)

CASE("when both pages fault, the first is named")
    pages 0, 0
    TRAPS(STORE_PAGE, sh zero, -1(a0))
    EXPECT(ttval, VIRTUAL(1) - 1)

CASE("a store that the second page refuses leaves the first unchanged")
    pages PTE_RW|USED, PTE_V|PTE_R|USED
    sw zero, -8(a0)
    TRAPS(STORE_PAGE, sw zero, -3(a0))
    EXPECT_SAME(ttval, a0)
    TRAPS(STORE_PAGE, fsd f0, -4(a0))
    EXPECT_SAME(ttval, a0)
    EXPECT_WORD(FIRST_END - 4, 0x44332211)

CASE("in a run of accesses off one base, those before the fault are done and those after are not")
    pages PTE_RW|USED, 0
    li a1, 1
    li a2, 2
    CATCH(sw a1, -8(a0); lw a2, -4(a0); 1: sw a1, 0(a0); sw a1, -4(a0); lw a1, -4(a0))
    EXPECT_ADDRESS(tepc, 1b)
    EXPECT(a1, 1)
    EXPECT(a2, 0x44332211)
    EXPECT_WORD(FIRST_END - 8, 1)
    EXPECT_WORD(FIRST_END - 4, 0x44332211)

CASE("an instruction is fetched from both frames")
    pages PTE_RWX, PTE_RWX
    code_across
    jalr a1
    EXPECT(a0, 0x123)

CASE("a fetch that faults in the second page names that page, and the instruction")
    pages PTE_RWX, PTE_RW
    code_across
    CATCH(jalr a1)
    EXPECT(tcause, FETCH_PAGE)
    EXPECT_SAME(tepc, a1)
    EXPECT_SAME(ttval, a0)

CASE("a compressed instruction at the end of a page needs nothing of the next")
    pages PTE_RWX, 0
    STORE32(FIRST_END - 4, 0x80820000) // c.ret
    fence.i
    jalr -2(a0)

CASE("running off the end of a page faults at the next")
    pages PTE_RWX, 0
    STORE32(FIRST_END - 4, CODE_LI_A0(7))
    fence.i
    CATCH(jalr -4(a0))
    EXPECT(tcause, FETCH_PAGE)
    EXPECT(tepc, VIRTUAL(1))
    EXPECT(a0, 7)

END_SUITE
