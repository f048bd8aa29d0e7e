// Svnapot: sixteen entries that together map 64 KiB.
#include "test.h"

#define USED (PTE_A | PTE_D)
#define PTE_N SIGN_BIT
#define PAGED_CASE(name) CASE(name); call use_window; li a0, VIRTUAL(0); ENTER(MODE_S)

SUITE(MODE_M)

PAGED_CASE("the page within the range comes from the address")
.set page, 16
.rept 16
    MAP(page, 32 + 8, PTE_RW | USED | PTE_N)
    STORE32(FRAME(page + 16) + 4, 0x100 + page)
    .set page, page + 1
.endr
.irp page, 16, 17, 23, 24, 31
    EXPECT_WORD(VIRTUAL(\page) + 4, 0x100 + \page)
.endr

PAGED_CASE("setting the dirty bit leaves the page number alone")
    MAP(3, 8, PTE_RW | PTE_N)
    STORE32(VIRTUAL(3), 0x333)
    EXPECT_WORD(FRAME(3), 0x333)
    li a1, LEAF(3)
    ld a1, 0(a1)
    EXPECT(a1, PTE(FRAME(8), PTE_RW | USED | PTE_N))

PAGED_CASE("every other size is reserved")
.irp frame, 0, 1, 2, 4, 9, 12, 16
    MAP(0, \frame, PTE_RW | USED | PTE_N)
    TRAPS(LOAD_PAGE, lw a1, 0(a0))
.endr

PAGED_CASE("N is reserved in a superpage")
.irp address, RAM_BASE, RAM_BASE+8*PAGE
    SET_PTE(MIDDLE_TABLE, PTE(\address, PTE_RW | USED | PTE_N))
    TRAPS(LOAD_PAGE, lw a1, 0(a0))
.endr

PAGED_CASE("N is reserved in a pointer")
    MAP(0, 0, PTE_RW | USED)
    SET_PTE(MIDDLE_TABLE, PTE(LEAF_TABLE, PTE_V | PTE_N))
    TRAPS(LOAD_PAGE, lw a1, 0(a0))

END_SUITE
