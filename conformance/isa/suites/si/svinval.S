// Svinval: sfence.vma in three parts.
#include "test.h"

    .option arch, +svinval

SUITE(MODE_M)

CASE("the three in order make a new mapping visible")
    STORE32(FRAME(0), 0x111)
    STORE32(FRAME(1), 0x222)
    call use_window
    MAP(0, 0, PTE_RW | PTE_A)
    ENTER(MODE_S)
    EXPECT_WORD(VIRTUAL(0), 0x111)
    STORE(LEAF(0), PTE(FRAME(1), PTE_RW | PTE_A))
    li a0, VIRTUAL(0)
    sfence.w.inval
    sinval.vma a0, zero
    sfence.inval.ir
    EXPECT_WORD(VIRTUAL(0), 0x222)

CASE("TVM traps sinval.vma in S-mode, and not the fences")
    SET_CSR(mstatus, STATUS_TVM)
    sinval.vma zero, zero
    ENTER(MODE_S)
    sfence.w.inval
    sfence.inval.ir
    TRAPS(ILLEGAL, sinval.vma zero, zero)

CASE("U-mode may not use sinval.vma")
    ENTER(MODE_U)
    TRAPS(ILLEGAL, sinval.vma zero, zero)

CASE("U-mode may not use the fences")
    ENTER(MODE_U)
    TRAPS(ILLEGAL, sfence.w.inval)
    TRAPS(ILLEGAL, sfence.inval.ir)

END_SUITE
