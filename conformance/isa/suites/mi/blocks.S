// Zicbom and Zicboz: what the cache-block instructions change, and when they fault.
#include "hot.h"

#define USED (PTE_A | PTE_D)
#define ALL_ENABLED (ENVCFG_CBIE | ENVCFG_CBCFE | ENVCFG_CBZE)
#define PAGED_CASE(name) \
    CASE(name); WRITE_CSR(menvcfg, ALL_ENABLED); call use_window; li a0, VIRTUAL(0) + 5; ENTER(MODE_S)
#define FAULTS(cause, op) TRAPS(cause, op (a0)); EXPECT_SAME(ttval, a0)
#define EXPECT_USED(bits) li t5, LEAF(0); LX a1, 0(t5); EXPECT_BITS(a1, USED, bits)

SUITE(MODE_M)

CASE("cbo.zero clears the aligned block around its address, and no more")
.irp offset, 0, 1, 63
.irp at, -4, 0, 28, 60, 64
    STORE32(FRAME(1) + CACHE_BLOCK + \at, 0x111)
.endr
    li a0, FRAME(1) + CACHE_BLOCK + \offset
    cbo.zero (a0)
.irp at, 0, 28, 60
    EXPECT_WORD(FRAME(1) + CACHE_BLOCK + \at, 0)
.endr
    EXPECT_WORD(FRAME(1) + CACHE_BLOCK - 4, 0x111)
    EXPECT_WORD(FRAME(1) + 2 * CACHE_BLOCK, 0x111)
.endr

CASE("a block that has been cleaned or flushed keeps its data through cbo.inval")
    li a0, FRAME(0) + 3
.irp op, cbo.clean, cbo.flush
    STORE32(FRAME(0), 0x222)
    \op (a0)
    cbo.inval (a0)
    EXPECT_WORD(FRAME(0), 0x222)
.endr

CASE("cbo.zero overwrites code that has run")
    PUT_FUNCTION(FRAME(2), 3)
    li s0, FRAME(2)
    CALLS_ADD(2000, 3)
    cbo.zero (s0)
    fence.i
    CATCH(jalr s0)
    EXPECT(tcause, ILLEGAL)
    EXPECT_SAME(tepc, s0)

CASE("cbo.zero works on RAM only")
.irp address, NOWHERE+7, CLINT_MTIMECMP, RAM_END
    li a0, \address
    FAULTS(STORE_ACCESS, cbo.zero)
.endr

CASE("PMP must allow a store for cbo.zero, and any access for the others")
    WRITE_CSR(menvcfg, ALL_ENABLED)
    WRITE_CSR(pmpaddr0, (FRAME(0) + PAGE / 2 - 1) >> 2)
    WRITE_CSR(pmpaddr1, (FRAME(1) + PAGE / 2 - 1) >> 2)
    WRITE_CSR(pmpcfg0, PMP_NAPOT << 8 | PMP_NAPOT | PMP_R)
    ENTER(MODE_S)
    li a0, FRAME(0) + 9
    FAULTS(STORE_ACCESS, cbo.zero)
    cbo.flush (a0)
    li a0, FRAME(1) + 9
    FAULTS(STORE_ACCESS, cbo.flush)

PAGED_CASE("on an unmapped page, each faults as a store")
.irp op, cbo.zero, cbo.clean, cbo.flush, cbo.inval
    FAULTS(STORE_PAGE, \op)
.endr

PAGED_CASE("on a read-only page, only cbo.zero faults")
    MAP(0, 0, PTE_V | PTE_R | USED)
    cbo.clean (a0)
    cbo.flush (a0)
    cbo.inval (a0)
    FAULTS(STORE_PAGE, cbo.zero)

PAGED_CASE("each sets the accessed bit, and only cbo.zero the dirty bit")
    STORE32(FRAME(3), 0x333)
    MAP(0, 3, PTE_RW)
    cbo.flush (a0)
    EXPECT_USED(PTE_A)
    cbo.zero (a0)
    EXPECT_USED(USED)
    EXPECT_WORD(FRAME(3), 0)

PAGED_CASE("cbo.zero clears page-table entries, its own among them")
    SET_PTE(LEAF(0), PTE(LEAF_TABLE, PTE_RW | USED))
    MAP(7, 0, PTE_RW | USED)
    li a2, VIRTUAL(7)
    lw a1, 0(a2)
    cbo.zero (a0)
    sfence.vma
    TRAPS(LOAD_PAGE, lw a1, 0(a2))

END_SUITE

    define_call_repeatedly
