// Physical memory protection. The runner's entry 15 allows whatever no earlier entry matches.
#include "test.h"

#define AREA (SCRATCH + 0x100)
#define NAPOT(base, size) ((base) >> 2 | ((size) / 8 - 1))
#define BOUND(n, value) WRITE_CSR(pmpaddr##n, value)
#define CONFIGURE(bytes) WRITE_CSR(pmpcfg0, bytes); sfence.vma

// Entries 8 to 11, which the runner leaves alone. A lock lasts until reset.
#define CONFIGURE_LOCKS(bytes) SET_CSR(pmpcfg2, bytes); sfence.vma

SUITE(MODE_M)

CASE("each entry has an address and a byte of its own")
.irp n, 0, 1, 2, 3, 7, 8, 14
    WRITE_CSR(pmpaddr\n, 0x1111 * \n + 1)
.endr
.irp n, 0, 1, 2, 3, 7, 8, 14
    EXPECT_CSR(pmpaddr\n, 0x1111 * \n + 1)
.endr
    CONFIGURE(BY_XLEN(0x07050301, 0x0403010007050301))
    EXPECT_CSR(pmpcfg0, BY_XLEN(0x07050301, 0x0403010007050301))

CASE("reserved bits and write-without-read are not kept")
    CONFIGURE(0x61)
    EXPECT_CSR(pmpcfg0, PMP_R)
    CONFIGURE(PMP_W)
    csrr a0, pmpcfg0
    addi a0, a0, -PMP_W
    snez a0, a0
    EXPECT(a0, 1)
    BOUND(0, -1)
    EXPECT_CSR(pmpaddr0, BY_XLEN(-1, BIT(54) - 1))

CASE("NAPOT covers its range and no more, and binds only the lower modes")
    BOUND(0, NAPOT(AREA, 64))
    CONFIGURE(PMP_NAPOT)
    li a0, AREA
    sw a0, 0(a0)
.irp mode, MODE_S, MODE_U
    ENTER(\mode)
    lb a1, -1(a0)
    sb a1, 64(a0)
    TRAPS(LOAD_ACCESS, lb a1, 0(a0))
    TRAPS(STORE_ACCESS, sb a1, 63(a0))
    EXPECT(ttval, AREA + 63)
.endr

CASE("NA4 covers four bytes")
    BOUND(0, (AREA + 4) >> 2)
    CONFIGURE(PMP_NA4)
    li a0, AREA
    ENTER(MODE_S)
    lw a1, 0(a0)
    lw a1, 8(a0)
    TRAPS(LOAD_ACCESS, lb a1, 4(a0))
    TRAPS(LOAD_ACCESS, lb a1, 7(a0))

CASE("TOR runs from the entry before, up to but not including its own address")
    BOUND(0, AREA >> 2)
    BOUND(1, (AREA + 12) >> 2)
    CONFIGURE(PMP_TOR << 8)
    li a0, AREA
    ENTER(MODE_S)
    lb a1, -1(a0)
    lb a1, 12(a0)
    TRAPS(LOAD_ACCESS, lb a1, 0(a0))
    TRAPS(LOAD_ACCESS, lb a1, 11(a0))

CASE("TOR in entry 0 starts at zero")
    BOUND(0, RAM_BASE >> 2)
    CONFIGURE(PMP_TOR)
    li a0, CLINT_MSIP
    ENTER(MODE_S)
    TRAPS(LOAD_ACCESS, lw a1, 0(a0))

CASE("a TOR range that is empty or backwards matches nothing")
    BOUND(0, (AREA + 4) >> 2)
    BOUND(1, (AREA + 4) >> 2)
    BOUND(2, AREA >> 2)
    BOUND(3, 0)
    CONFIGURE(PMP_TOR << 8 | PMP_TOR << 16 | PMP_TOR << 24)
    li a0, AREA
    ENTER(MODE_S)
    lw a1, 0(a0)
    lw a1, 4(a0)

CASE("read, write and execute are granted apart")
    STORE32(FRAME(0), CODE_RET)
    fence.i
    BOUND(0, NAPOT(FRAME(0), PAGE))
    CONFIGURE(PMP_NAPOT | PMP_X)
    li a0, FRAME(0)
    SET_CSR(mstatus, STATUS_MXR)
    ENTER(MODE_S)
    jalr a0
    TRAPS(LOAD_ACCESS, lw a1, 0(a0))
    ENTER(MODE_M)
    CONFIGURE(PMP_NAPOT | PMP_R)
    ENTER(MODE_S)
    lw a1, 0(a0)
    TRAPS(STORE_ACCESS, sw zero, 0(a0))
    TRAPS(STORE_ACCESS, amoswap.w a1, zero, (a0))
    FETCH_TRAPS(FETCH_ACCESS, a0)
    EXPECT_WORD(FRAME(0), CODE_RET)

CASE("execution stops where its range ends, in the middle of a page")
    STORE32(AREA - 4, CODE_LI_A0(5))
    STORE32(AREA, CODE_RET)
    fence.i
    BOUND(0, AREA >> 2)
    CONFIGURE(PMP_NA4 | PMP_R)
    li a1, AREA - 4
    ENTER(MODE_S)
    CATCH(jalr a1)
    EXPECT(tcause, FETCH_ACCESS)
    EXPECT(tepc, AREA)
    EXPECT(a0, 5)

CASE("the lowest entry that matches decides")
    BOUND(0, AREA >> 2)
    BOUND(1, NAPOT(AREA, 16))
    BOUND(2, (AREA + 4) >> 2)
    CONFIGURE((PMP_NA4 | PMP_R) | PMP_NAPOT << 8 | (PMP_NA4 | PMP_R) << 16)
    li a0, AREA
    ENTER(MODE_S)
    lw a1, 0(a0)
    TRAPS(LOAD_ACCESS, lw a1, 4(a0))

CASE("an access that an entry matches in part fails, though both sides allow it")
    STORE32(AREA, 0)
    BOUND(0, (AREA + 4) >> 2)
    CONFIGURE(PMP_NA4 | PMP_RWX)
    li a0, AREA
    ENTER(MODE_S)
    lw a1, 4(a0)
    TRAPS(LOAD_ACCESS, lw a1, 5(a0))
    TRAPS(LOAD_ACCESS, lw a1, 7(a0))
    TRAPS(STORE_ACCESS, sw a0, 1(a0))
    TRAPS(STORE_ACCESS, sw a0, 3(a0))
    EXPECT_WORD(AREA, 0)

CASE("an access that nothing matches fails below M-mode")
    BOUND(0, SCRATCH >> 2)
    CONFIGURE(PMP_TOR | PMP_RWX)
    CLEAR_CSR(BY_XLEN(pmpcfg3, pmpcfg2), 0xff << (XLEN - 8))
    sfence.vma
    li a0, SCRATCH
    lw a1, 0(a0)
    ENTER(MODE_S)
    lw a1, -4(a0)
    TRAPS(LOAD_ACCESS, lw a1, 0(a0))

CASE("moving an entry takes effect on memory that was just used")
    BOUND(0, NAPOT(FRAME(1), PAGE))
    CONFIGURE(PMP_NAPOT)
    li a0, FRAME(0)
    WRITE_CSR(mstatus, STATUS_MPRV)
    lw a1, 0(a0)
    BOUND(0, NAPOT(FRAME(0), PAGE))
    sfence.vma
    TRAPS(LOAD_ACCESS, lw a1, 0(a0))

CASE("a page walk is checked, and fails as the access that needed it")
    call use_window
    MAP(0, 0, PTE_RWX | PTE_A | PTE_D)
    BOUND(0, NAPOT(LEAF_TABLE, PAGE))
    CONFIGURE(PMP_NAPOT)
    li a0, VIRTUAL(0)
    ENTER(MODE_S)
    TRAPS(LOAD_ACCESS, lw a1, 0(a0))
    TRAPS(STORE_ACCESS, sw a1, 4(a0))
    EXPECT(ttval, VIRTUAL(0) + 4)
    FETCH_TRAPS(FETCH_ACCESS, a0)

CASE("setting the accessed bit is a write that is checked")
    call use_window
    MAP(0, 0, PTE_RW)
    BOUND(0, NAPOT(LEAF_TABLE, PAGE))
    CONFIGURE(PMP_NAPOT | PMP_R)
    li a0, VIRTUAL(0)
    ENTER(MODE_S)
    TRAPS(LOAD_ACCESS, lw a1, 0(a0))
    EXPECT_WORD(LEAF(0), PTE(FRAME(0), PTE_RW))

CASE("a translated address is checked, and mtval gets the virtual one")
    call use_window
    MAP(0, 0, PTE_RW | PTE_A | PTE_D)
    BOUND(0, NAPOT(FRAME(0), PAGE))
    CONFIGURE(PMP_NAPOT)
    li a0, VIRTUAL(0)
    ENTER(MODE_S)
    TRAPS(LOAD_ACCESS, lw a1, 8(a0))
    EXPECT(ttval, VIRTUAL(0) + 8)

CASE("a lock binds M-mode and freezes the entry, but not the one before it")
    li a0, FRAME(8)
    sw zero, 0(a0)
    BOUND(9, NAPOT(FRAME(8), PAGE))
    CONFIGURE_LOCKS((PMP_LOCK | PMP_NAPOT | PMP_R) << 8)
    lw a1, 0(a0)
    TRAPS(STORE_ACCESS, sw a1, 0(a0))
    FETCH_TRAPS(FETCH_ACCESS, a0)
    BOUND(9, 0)
    EXPECT_CSR(pmpaddr9, NAPOT(FRAME(8), PAGE))
    CLEAR_CSR(pmpcfg2, 0xff00)
    CONFIGURE_LOCKS(PMP_RWX << 8 | PMP_R)
    EXPECT_CSR_BITS(pmpcfg2, 0xffff, (PMP_LOCK | PMP_NAPOT | PMP_R) << 8 | PMP_R)
    BOUND(8, 0x123)
    EXPECT_CSR(pmpaddr8, 0x123)

CASE("a locked TOR entry freezes the address before it")
    BOUND(10, FRAME(10) >> 2)
    BOUND(11, FRAME(11) >> 2)
    CONFIGURE_LOCKS((PMP_LOCK | PMP_TOR) << 24)
    BOUND(10, 0)
    EXPECT_CSR(pmpaddr10, FRAME(10) >> 2)

END_SUITE
