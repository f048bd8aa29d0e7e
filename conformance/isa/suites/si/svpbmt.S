// Svpbmt: memory types in page-table entries.
#include "test.h"

#define USED (PTE_A | PTE_D)
#define TYPE(n) ((n) << 61)
#define PAGED_CASE(name) \
    CASE(name); WRITE_CSR(menvcfg, ENVCFG_PBMTE); call use_window; li a0, VIRTUAL(0); ENTER(MODE_S)

SUITE(MODE_M)

CASE("menvcfg has PBMTE, and senvcfg does not")
    WRITE_CSR(menvcfg, ENVCFG_PBMTE)
    EXPECT_CSR(menvcfg, ENVCFG_PBMTE)
    WRITE_CSR(senvcfg, ENVCFG_PBMTE)
    EXPECT_CSR(senvcfg, 0)

PAGED_CASE("a page may be non-cacheable or I/O")
.irp type, 1, 2
    MAP(0, \type, PTE_RW | USED | TYPE(\type))
    STORE32(VIRTUAL(0), 0x100 + \type)
    fence
    EXPECT_WORD(FRAME(\type), 0x100 + \type)
.endr

PAGED_CASE("so may a superpage")
    STORE32(FRAME(0), 0x111)
    SET_PTE(MIDDLE_TABLE, PTE(0x80200000, PTE_RW | USED | TYPE(1)))
    EXPECT_WORD(WINDOW + FRAME(0) - 0x80200000, 0x111)

PAGED_CASE("the fourth type is reserved")
    MAP(0, 0, PTE_RW | USED | TYPE(3))
    TRAPS(LOAD_PAGE, lw a1, 0(a0))

PAGED_CASE("a type does not excuse a reserved bit")
    MAP(0, 0, PTE_RW | USED | TYPE(1) | BIT(54))
    TRAPS(LOAD_PAGE, lw a1, 0(a0))

PAGED_CASE("a pointer has no type")
    MAP(0, 0, PTE_RW | USED)
    SET_PTE(MIDDLE_TABLE, PTE(LEAF_TABLE, PTE_V | TYPE(1)))
    TRAPS(LOAD_PAGE, lw a1, 0(a0))

PAGED_CASE("once PBMTE is cleared, a type is reserved")
    MAP(0, 0, PTE_RW | USED | TYPE(1))
    lw a1, 0(a0)
    ENTER(MODE_M)
    csrw menvcfg, zero
    sfence.vma
    ENTER(MODE_S)
    TRAPS(LOAD_PAGE, lw a1, 0(a0))

END_SUITE
