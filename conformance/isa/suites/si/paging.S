// Sv32 and Sv39: permissions, the accessed and dirty bits, superpages and malformed tables.
#include "test.h"

#define USED (PTE_A | PTE_D)
#define PAGED_CASE(name) CASE(name); call use_window; li a0, VIRTUAL(0); ENTER(MODE_S)
#define MEGAPAGE BY_XLEN(0x400000, 0x200000)

// The entries that lead to the window: one at the root, and one that points to the leaves.
#define ROOT_ENTRY (ROOT_TABLE + (WINDOW >> BY_XLEN(22, 30)) * XBYTES)
#define LEAVES_ENTRY BY_XLEN(ROOT_ENTRY, MIDDLE_TABLE)

// Tries a load, a store and a fetch at a0, and expects the ones that are named to succeed.
#define ALLOWS(bits) jal s1, try_accesses; EXPECT(a1, bits)

SUITE(MODE_M)

CASE("addresses are translated below M-mode only")
    STORE32(FRAME(0), CODE_RET)
    STORE32(FRAME(1) + 0xffc, 0x1234)
    fence.i
    call use_window
    MAP(0, 0, PTE_RW | USED)
    MAP(0x3ff, 1, PTE_RW | USED)
    li a0, NOWHERE
    TRAPS(LOAD_ACCESS, lw a1, 0(a0))
    ENTER(MODE_S)
    EXPECT_WORD(VIRTUAL(0x3ff) + 0xffc, 0x1234)
    STORE32(VIRTUAL(0) + 8, 0x5678)
    EXPECT_WORD(FRAME(0) + 8, 0x5678)
    TRAPS(LOAD_PAGE, lw a1, 0(a0))

PAGED_CASE("R, W and X are granted apart, and W needs R")
.irp bits, PTE_R, PTE_X, PTE_R|PTE_W, PTE_R|PTE_X, PTE_R|PTE_W|PTE_X
    MAP(0, 0, PTE_V | \bits | USED)
    ALLOWS(\bits)
.endr
.irp bits, PTE_V, PTE_V|PTE_W, PTE_V|PTE_W|PTE_X, PTE_R|PTE_W|PTE_X
    MAP(0, 0, \bits | USED)
    ALLOWS(0)
.endr

PAGED_CASE("MXR makes executable pages readable, from the next instruction on")
    MAP(0, 0, PTE_V | PTE_X | USED)
    SET_CSR(sstatus, STATUS_MXR)
    ALLOWS(PTE_R | PTE_X)
    lw a1, 0(a0)
    CLEAR_CSR(sstatus, STATUS_MXR)
    TRAPS(LOAD_PAGE, lw a1, 0(a0))

PAGED_CASE("MXR and SUM each grant only their own right")
    MAP(0, 0, PTE_RWX | PTE_U | USED)
    WRITE_CSR(sstatus, STATUS_MXR)
    ALLOWS(0)
    MAP(0, 0, PTE_V | PTE_X | USED)
    WRITE_CSR(sstatus, STATUS_SUM)
    ALLOWS(PTE_X)

PAGED_CASE("S-mode uses a user page only with SUM")
    MAP(0, 0, PTE_RW | PTE_U | USED)
    ALLOWS(0)
    SET_CSR(sstatus, STATUS_SUM)
    ALLOWS(PTE_R | PTE_W)
    sw zero, 8(a0)
    CLEAR_CSR(sstatus, STATUS_SUM)
    TRAPS(STORE_PAGE, sw zero, 8(a0))

PAGED_CASE("S-mode never runs a user page")
    MAP(0, 0, PTE_RWX | PTE_U | USED)
    SET_CSR(sstatus, STATUS_SUM)
    ALLOWS(PTE_R | PTE_W)

PAGED_CASE("U-mode uses only user pages, whatever S-mode has just used")
    MAP(0, 0, PTE_RWX | PTE_G | USED)
    MAP(1, 0, PTE_RWX | PTE_U | USED)
    SET_CSR(sstatus, STATUS_SUM)
    ALLOWS(PTE_R | PTE_W | PTE_X)
    ENTER(MODE_U)
    ALLOWS(0)
    li a0, VIRTUAL(1)
    ALLOWS(PTE_R | PTE_W | PTE_X)

PAGED_CASE("a load sets A, and a later store D, and software's bits are kept")
    MAP(0, 0, PTE_RW | 0x300)
    lw a1, 0(a0)
    EXPECT_WORD(LEAF(0), PTE(FRAME(0), PTE_RW | 0x300 | PTE_A))
    sw a1, 0(a0)
    EXPECT_WORD(LEAF(0), PTE(FRAME(0), PTE_RW | 0x300 | USED))
    EXPECT_WORD(LEAVES_ENTRY, PTE(LEAF_TABLE, PTE_V))

PAGED_CASE("a fetch sets A, and an AMO both A and D")
    MAP(0, 0, PTE_RWX)
    jalr a0
    EXPECT_WORD(LEAF(0), PTE(FRAME(0), PTE_RWX | PTE_A))
    MAP(0, 1, PTE_RW)
    amoor.w a1, zero, (a0)
    EXPECT_WORD(LEAF(0), PTE(FRAME(1), PTE_RW | USED))

PAGED_CASE("a store that is refused leaves D clear")
    MAP(0, 0, PTE_V | PTE_R | PTE_A)
    TRAPS(STORE_PAGE, sw a1, 0(a0))
    EXPECT_WORD(LEAF(0), PTE(FRAME(0), PTE_V | PTE_R | PTE_A))

PAGED_CASE("lr needs only R, and sc and AMOs need W")
    MAP(0, 0, PTE_V | PTE_R | USED)
    TRAPS(STORE_PAGE, amoadd.w a1, a1, (a0))
    lr.w a1, (a0)
    TRAPS(STORE_PAGE, sc.w a1, a1, (a0))
    EXPECT_SAME(ttval, a0)

PAGED_CASE("an AMO to an unmapped page faults as a store")
    TRAPS(LOAD_PAGE, lr.w a1, (a0))
    TRAPS(STORE_PAGE, amoadd.w a1, a1, (a0))

PAGED_CASE("each form of sfence.vma shows a new mapping")
    STORE32(FRAME(1), 1)
    STORE32(FRAME(2), 2)
    MAP(0, 1, PTE_RW | USED)
    EXPECT_WORD(VIRTUAL(0), 1)
    STORE(LEAF(0), PTE(FRAME(2), PTE_RW | USED))
    sfence.vma a0
    EXPECT_WORD(VIRTUAL(0), 2)
    STORE(LEAF(0), PTE(FRAME(1), PTE_RW | USED))
    sfence.vma a0, a2
    EXPECT_WORD(VIRTUAL(0), 1)
    STORE(LEAF(0), 0)
    sfence.vma zero, a2
    TRAPS(LOAD_PAGE, lw a1, 0(a0))

PAGED_CASE("turning paging off takes effect at once")
    MAP(0, 0, PTE_RW | USED)
    li a0, USER_ALIAS
    SET_CSR(sstatus, STATUS_SUM)
    lw a1, 0(a0)
    csrw satp, zero
    TRAPS(LOAD_ACCESS, lw a1, 0(a0))

PAGED_CASE("a superpage takes its low page number from the address")
    STORE32(FRAME(3) + 4, 0x777)
    SET_PTE(LEAVES_ENTRY, PTE(SCRATCH & -MEGAPAGE, PTE_RW))
    EXPECT_WORD(WINDOW + FRAME(3) % MEGAPAGE + 4, 0x777)
    EXPECT_WORD(LEAVES_ENTRY, PTE(SCRATCH & -MEGAPAGE, PTE_RW | PTE_A))
    SET_PTE(ROOT_ENTRY, PTE(RAM_BASE, PTE_RW))
    EXPECT_WORD(WINDOW + FRAME(3) - RAM_BASE + 4, 0x777)

PAGED_CASE("a superpage must be aligned")
.irp offset, PAGE, MEGAPAGE/2
    SET_PTE(LEAVES_ENTRY, PTE(RAM_BASE + \offset, PTE_RWX | USED))
    ALLOWS(0)
.endr
#if XLEN == 64
    SET_PTE(ROOT_ENTRY, PTE(RAM_BASE + MEGAPAGE, PTE_RWX | USED))
    ALLOWS(0)
#endif

PAGED_CASE("an invalid entry ends the walk at any level")
    MAP(0, 0, PTE_RWX | USED)
    SET_PTE(LEAVES_ENTRY, PTE(LEAF_TABLE, 0))
    ALLOWS(0)
    SET_PTE(LEAVES_ENTRY, PTE(LEAF_TABLE, PTE_V | PTE_W))
    ALLOWS(0)

PAGED_CASE("a pointer to a table may be global, but not accessed, dirty or user")
    MAP(0, 0, PTE_RWX | USED)
    SET_PTE(LEAVES_ENTRY, PTE(LEAF_TABLE, PTE_V | PTE_G))
    ALLOWS(PTE_R | PTE_W | PTE_X)
.irp bit, PTE_A, PTE_D, PTE_U
    SET_PTE(LEAVES_ENTRY, PTE(LEAF_TABLE, PTE_V | \bit))
    ALLOWS(0)
.endr

#if XLEN == 64
PAGED_CASE("the PBMT and N bits are reserved")
.irp bit, 61, 62, 63
    MAP(0, 0, PTE_RWX | USED | BIT(\bit))
    ALLOWS(0)
.endr

PAGED_CASE("bits 54 to 60 of an entry are reserved")
    MAP(0, 0, PTE_RWX | USED | BIT(54))
    ALLOWS(0)
    MAP(0, 0, PTE_RWX | USED)
    SET_PTE(LEAVES_ENTRY, PTE(LEAF_TABLE, PTE_V | BIT(60)))
    ALLOWS(0)

PAGED_CASE("an address must be sign-extended from bit 38")
    MAP(0, 0, PTE_RWX | USED)
    ALLOWS(PTE_R | PTE_W | PTE_X)
.irp high, 1<<39, 1<<63, -1<<39
    li a0, VIRTUAL(0) | \high
    ALLOWS(0)
.endr
#endif

PAGED_CASE("a page where there is no memory gives access faults")
    SET_PTE(LEAF(0), PTE(NOWHERE, PTE_RWX | USED))
    TRAPS(LOAD_ACCESS, lw a1, 4(a0))
    EXPECT(ttval, VIRTUAL(0) + 4)
    TRAPS(STORE_ACCESS, sw a1, 0(a0))
    FETCH_TRAPS(FETCH_ACCESS, a0)

PAGED_CASE("physical addresses have more than 32 bits")
    SET_PTE(LEAF(0), PTE(0x100000000 + FRAME(0), PTE_RWX | USED))
    TRAPS(LOAD_ACCESS, lw a1, 0(a0))

PAGED_CASE("a table where there is no memory gives access faults")
    SET_PTE(LEAVES_ENTRY, PTE(NOWHERE, PTE_V))
    TRAPS(LOAD_ACCESS, lw a1, 0(a0))
    TRAPS(STORE_ACCESS, sw a1, 0(a0))
    FETCH_TRAPS(FETCH_ACCESS, a0)

PAGED_CASE("a device can be mapped")
    SET_PTE(LEAF(0), PTE(UART, PTE_RW))
    li a1, 0x5a
    sb a1, UART_SCR(a0)
    lbu a1, UART_SCR(a0)
    EXPECT(a1, 0x5a)

PAGED_CASE("page faults can be delegated")
    ENTER(MODE_M)
    WRITE_CSR(medeleg, BIT(LOAD_PAGE) | BIT(STORE_PAGE) | BIT(FETCH_PAGE))
    ENTER(MODE_U)
    ALLOWS(0)
    EXPECT(tmode, MODE_S)

CASE("MPRV gives loads and stores the rights of MPP, and leaves fetches alone")
    STORE32(FRAME(1), 0x111)
    call use_window
    MAP(0, 1, PTE_RW | USED)
    MAP(1, 1, PTE_RW | PTE_U | USED)
    li a0, VIRTUAL(0)
    li a2, VIRTUAL(1)
    WRITE_CSR(mstatus, STATUS_MPRV | STATUS_MPP_S)
    EXPECT_WORD(VIRTUAL(0), 0x111)
    TRAPS(STORE_PAGE, sw a1, 0(a2))
    WRITE_CSR(mstatus, STATUS_MPRV | STATUS_MPP_S | STATUS_SUM)
    EXPECT_WORD(VIRTUAL(1), 0x111)
    WRITE_CSR(mstatus, STATUS_MPRV)
    EXPECT_WORD(VIRTUAL(1), 0x111)
    TRAPS(LOAD_PAGE, lw a1, 0(a0))
    WRITE_CSR(mstatus, STATUS_MPRV | STATUS_MPP)
    li a0, NOWHERE
    TRAPS(LOAD_ACCESS, lw a1, 0(a0))

END_SUITE

// Leaves PTE_R, PTE_W and PTE_X in a1 for the accesses at a0 that succeed, and checks that the
// others give their page fault. The page starts with a ret. Returns through s1.
.macro try bit, cause, instruction:vararg
    lla s11, 1f
    \instruction
    li s11, 0
    ori a1, a1, \bit
    j 2f
1:  EXPECT(tcause, \cause)
    EXPECT_SAME(ttval, a0)
2:
.endm

try_accesses:
    li a1, 0
    try PTE_R, LOAD_PAGE, lw a2, 0(a0)
    li a2, CODE_RET
    try PTE_W, STORE_PAGE, sw a2, 0(a0)
    try PTE_X, FETCH_PAGE, jalr a0
    jr s1
