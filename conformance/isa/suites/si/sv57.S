// Sv48 and Sv57: one and two more levels of page tables, above those that use_window makes.
#include "test.h"

#define USED (PTE_A | PTE_D)
#define LEVEL3_TABLE 0x80310000
#define LEVEL4_TABLE 0x80311000
#define SATP(mode, table) ((mode) << 60 | (table) / PAGE)
#define TERAPAGE BIT(39)
#define PETAPAGE BIT(48)

// The first and last entries of each new table lead to the table below, and the second is a leaf.
.macro upper_table table, below
    SET_PTE(\table, PTE(\below, PTE_V))
    SET_PTE(\table + 8, PTE(0, PTE_RW | USED))
    SET_PTE(\table + 511 * 8, PTE(\below, PTE_V))
.endm

.macro paged_case name, mode, root
    CASE("\name")
    STORE32(FRAME(0), 0x111)
    STORE32(FRAME(1), 0x222)
    call use_window
    MAP(0, 0, PTE_RW | USED)
    upper_table LEVEL3_TABLE, ROOT_TABLE
    upper_table LEVEL4_TABLE, LEVEL3_TABLE
    WRITE_CSR(satp, SATP(\mode, \root))
    sfence.vma
    ENTER(MODE_S)
.endm

#define SV48_CASE(name) paged_case name, 9, LEVEL3_TABLE
#define SV57_CASE(name) paged_case name, 10, LEVEL4_TABLE
#define LOAD_FAULTS(address) li a0, address; TRAPS(LOAD_PAGE, lw a1, 0(a0)); EXPECT_SAME(ttval, a0)

SUITE(MODE_M)

CASE("satp takes both modes, and not the next")
.irp mode, 9, 10
    WRITE_CSR(satp, SATP(\mode, ROOT_TABLE))
    EXPECT_CSR(satp, SATP(\mode, ROOT_TABLE))
.endr
    WRITE_CSR(satp, SATP(11, 0))
    EXPECT_CSR(satp, SATP(10, ROOT_TABLE))

SV48_CASE("Sv48 walks four levels, and follows a change to the last")
    EXPECT_WORD(VIRTUAL(0), 0x111)
    EXPECT_WORD(VIRTUAL(0) - TERAPAGE, 0x111)
    MAP(0, 1, PTE_RW | USED)
    EXPECT_WORD(VIRTUAL(0), 0x222)
    EXPECT_WORD(VIRTUAL(0) - TERAPAGE, 0x222)

SV57_CASE("Sv57 walks five levels, and follows a change to the last")
    EXPECT_WORD(VIRTUAL(0), 0x111)
    EXPECT_WORD(VIRTUAL(0) - PETAPAGE, 0x111)
    MAP(0, 1, PTE_RW | USED)
    EXPECT_WORD(VIRTUAL(0), 0x222)
    EXPECT_WORD(VIRTUAL(0) - PETAPAGE, 0x222)

SV48_CASE("a change to the third level is followed on every page below it")
    MAP(1, 1, PTE_RW | USED)
    EXPECT_WORD(VIRTUAL(1), 0x222)
    SET_PTE(MIDDLE_TABLE, 0)
    LOAD_FAULTS(VIRTUAL(1))

SV48_CASE("Sv48 needs an address sign-extended from bit 47")
    LOAD_FAULTS(VIRTUAL(0) + BIT(48))
    LOAD_FAULTS(VIRTUAL(0) - BIT(48))
    LOAD_FAULTS(VIRTUAL(0) + 511 * TERAPAGE)

SV57_CASE("Sv57 needs an address sign-extended from bit 56")
    LOAD_FAULTS(VIRTUAL(0) + BIT(57))
    LOAD_FAULTS(VIRTUAL(0) - BIT(57))
    LOAD_FAULTS(VIRTUAL(0) + 511 * PETAPAGE)

SV48_CASE("a terapage must be aligned")
    EXPECT_WORD(TERAPAGE + FRAME(1), 0x222)
    SET_PTE(LEVEL3_TABLE + 8, PTE(RAM_BASE, PTE_RW | USED))
    LOAD_FAULTS(TERAPAGE + FRAME(1))

SV57_CASE("a petapage must be aligned")
    EXPECT_WORD(PETAPAGE + FRAME(1), 0x222)
    SET_PTE(LEVEL4_TABLE + 8, PTE(TERAPAGE, PTE_RW | USED))
    LOAD_FAULTS(PETAPAGE + FRAME(1))

// Through MPRV, as the table maps no code under Sv39.
CASE("one root table means something else in another mode")
    STORE32(FRAME(0), 0x111)
    call use_window
    MAP(0, 0, PTE_RW | USED)
    SET_PTE(LEVEL3_TABLE, PTE(ROOT_TABLE, PTE_V))
    SET_PTE(LEVEL3_TABLE + 8, 0)
    WRITE_CSR(satp, SATP(9, LEVEL3_TABLE))
    WRITE_CSR(mstatus, STATUS_MPRV | STATUS_MPP_S)
    EXPECT_WORD(VIRTUAL(0), 0x111)
    WRITE_CSR(satp, SATP(8, LEVEL3_TABLE))
    sfence.vma
    LOAD_FAULTS(VIRTUAL(0))

END_SUITE
