// Svade: the accessed and dirty bits are left to software.
#include "test.h"

#define PAGED_CASE(name) CASE(name); call use_window; li a0, VIRTUAL(0); ENTER(MODE_S)
#define EXPECT_LEAF(bits) EXPECT_WORD(LEAF(0), PTE(FRAME(0), bits))

SUITE(MODE_M)

PAGED_CASE("without the accessed bit, every access faults")
    MAP(0, 0, PTE_RWX | PTE_D)
    TRAPS(LOAD_PAGE, lw a1, 0(a0))
    TRAPS(STORE_PAGE, sw a1, 0(a0))
    FETCH_TRAPS(FETCH_PAGE, a0)
    EXPECT_LEAF(PTE_RWX | PTE_D)

PAGED_CASE("without the dirty bit, a store faults")
    MAP(0, 0, PTE_RW | PTE_A)
    lw a1, 0(a0)
    TRAPS(STORE_PAGE, sw a1, 0(a0))
    EXPECT_SAME(ttval, a0)
    EXPECT_LEAF(PTE_RW | PTE_A)

PAGED_CASE("with both, a store works")
    MAP(0, 0, PTE_RW | PTE_A | PTE_D)
    STORE32(VIRTUAL(0), 0x111)
    EXPECT_WORD(FRAME(0), 0x111)

END_SUITE
