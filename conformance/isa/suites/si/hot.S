// Hot code under paging: what it runs and reads may be remapped, unmapped or protected.
#include "hot.h"

#define USED (PTE_A | PTE_D)
#define CODE_JUMP_ONE_PAGE 0x0000106f
#define CODE_BEQ_ZERO_A1_8 0x00b00463
#define CODE_AUIPC_A0 0x00000517

// Frames 0 and 1 hold functions that add 1 and 2. Page 0 maps the first, and s0 points to it.
#define HOT_CASE(name) CASE(name); jal s1, set_up
#define CALL_FAULTS(cause, address) \
    li a1, 1; CATCH(jal s1, call_repeatedly); EXPECT(tcause, cause); EXPECT(ttval, address)

SUITE(MODE_M)

HOT_CASE("a function's page is remapped, made data, given to U-mode and unmapped")
    CALLS_ADD(HOT, 1)
    MAP(0, 1, PTE_RWX | USED)
    CALLS_ADD(HOT, 2)
.irp bits, PTE_RW|USED, PTE_RWX|PTE_U|USED, 0
    MAP(0, 1, \bits)
    CALL_FAULTS(FETCH_PAGE, VIRTUAL(0))
.endr
    MAP(0, 0, PTE_RWX | USED)
    CALLS_ADD(3, 1)

HOT_CASE("the page that a direct jump leads to is remapped and unmapped")
    STORE32(FRAME(2), CODE_JUMP_ONE_PAGE)
    fence.i
    MAP(0, 2, PTE_RWX | USED)
    MAP(1, 0, PTE_RWX | USED)
    CALLS_ADD(HOT, 1)
    MAP(1, 1, PTE_RWX | USED)
    CALLS_ADD(3, 2)
    MAP(1, 1, 0)
    CALL_FAULTS(FETCH_PAGE, VIRTUAL(1))

HOT_CASE("a page that hot code could branch to, and never does, is not marked as accessed")
    STORE32(FRAME(2) + PAGE - 8, CODE_BEQ_ZERO_A1_8)
    STORE32(FRAME(2) + PAGE - 4, CODE_RET)
    fence.i
    MAP(0, 2, PTE_RWX | USED)
    MAP(1, 0, PTE_RWX)
    li s0, VIRTUAL(1) - 8
    CALLS_ADD(HOT / 10, 0)
    EXPECT_WORD(LEAF(1), PTE(FRAME(0), PTE_RWX))

HOT_CASE("the second half of an instruction is remapped, rewritten and unmapped")
    STORE32(FRAME(0) + PAGE - 4, (CODE_ADD_A0(0) & 0xffff) << 16)
    STORE32(FRAME(2), 0x8082 << 16 | CODE_ADD_A0(3) >> 16) // and a c.ret
    STORE32(FRAME(3), 0x8082 << 16 | CODE_ADD_A0(4) >> 16)
    fence.i
    MAP(1, 2, PTE_RWX | USED)
    li s0, VIRTUAL(1) - 2
    CALLS_ADD(HOT, 3)
    MAP(1, 3, PTE_RWX | USED)
    CALLS_ADD(HOT / 10, 4)
    STORE32(FRAME(3), 0x8082 << 16 | CODE_ADD_A0(5) >> 16)
    fence.i
    CALLS_ADD(3, 5)
    MAP(1, 3, 0)
    CALL_FAULTS(FETCH_PAGE, VIRTUAL(1))

HOT_CASE("a function is rewritten through another address")
    MAP(1, 0, PTE_RW | USED)
    STORE32(VIRTUAL(1) + 64, 0)
    CALLS_ADD(HOT, 1)
    STORE32(VIRTUAL(1), CODE_ADD_A0(7))
    fence.i
    CALLS_ADD(3, 7)

HOT_CASE("the same code at two addresses knows which it is at")
    STORE32(FRAME(0), CODE_AUIPC_A0)
    fence.i
    MAP(1, 0, PTE_RWX | USED)
    li a1, HOT
    jal s1, call_repeatedly
    EXPECT(a0, VIRTUAL(0))
    li s0, VIRTUAL(1)
    li a1, 3
    jal s1, call_repeatedly
    EXPECT(a0, VIRTUAL(1))

HOT_CASE("another address space has other code at the same address")
    CALLS_ADD(HOT, 1)
    li a2, FRAME(4)
    li a3, ROOT_TABLE
    li a4, ROOT_TABLE + PAGE
1:  LX t0, 0(a3)
    SX t0, 0(a2)
    addi a2, a2, XBYTES
    addi a3, a3, XBYTES
    bne a3, a4, 1b
    STORE(FRAME(4) + (WINDOW >> BY_XLEN(22, 30)) * XBYTES, PTE(FRAME(BY_XLEN(6, 5)), PTE_V))
    STORE(FRAME(5), PTE(FRAME(6), PTE_V))
    STORE(FRAME(6), PTE(FRAME(1), PTE_RWX | USED))
    WRITE_CSR(satp, SATP_PAGED | BIT(BY_XLEN(22, 44)) | FRAME(4) / PAGE)
    CALLS_ADD(3, 2)
    WRITE_CSR(satp, SATP_PAGED | ROOT_TABLE / PAGE)
    CALLS_ADD(3, 1)

HOT_CASE("PMP takes away a function's page")
    CALLS_ADD(HOT, 1)
    ENTER(MODE_M)
    WRITE_CSR(pmpaddr0, FRAME(0) >> 2 | (PAGE / 8 - 1))
    WRITE_CSR(pmpcfg0, PMP_NAPOT | PMP_R)
    sfence.vma
    ENTER(MODE_S)
    CALL_FAULTS(FETCH_ACCESS, VIRTUAL(0))

HOT_CASE("a loop's data is remapped, cleaned, protected and hidden by SUM")
    STORE32(FRAME(2), 3)
    STORE32(FRAME(3), 4)
    MAP(1, 2, PTE_RW | USED)
    lla s0, data_function
    li a2, VIRTUAL(1)
    CALLS_ADD(HOT, 3)
    MAP(1, 3, PTE_RW)
    CALLS_ADD(3, 4)
    EXPECT_WORD(LEAF(1), PTE(FRAME(3), PTE_RW | USED))
    EXPECT_WORD(FRAME(3) + 4, 12)
    MAP(1, 3, PTE_V | PTE_R | USED)
    CALL_FAULTS(STORE_PAGE, VIRTUAL(1) + 4)
    EXPECT(a0, 4)
    MAP(1, 2, PTE_RW | PTE_U | USED)
    SET_CSR(sstatus, STATUS_SUM)
    CALLS_ADD(HOT / 10, 3)
    CLEAR_CSR(sstatus, STATUS_SUM)
    CALL_FAULTS(LOAD_PAGE, VIRTUAL(1))

HOT_CASE("a page that is writable at three addresses becomes code, and is rewritten through each")
    li a2, VIRTUAL(1)
    li a3, VIRTUAL(2)
    li a4, VIRTUAL(3)
    PUT_FUNCTION(FRAME(7), 1)
.irp page, 0, 1, 2, 3
    MAP(\page, 7, PTE_RWX | USED)
.endr
    .set step, 2
.irp alias, a2, a3, a4
    li t0, CODE_ADD_A0(1)
    sw t0, 0(a2)
    sw t0, 0(a3)
    sw t0, 0(a4)
    fence.i
    CALLS_ADD(100, 1)
    li t0, CODE_ADD_A0(step)
    sw t0, 0(\alias)
    fence.i
    CALLS_ADD(3, step)
    .set step, step + 1
.endr

// Each space is one page, which serves as its table at every level and as page 3 of the window.
#define SPACES 40
#define ROOT_SLOT(address) (((address) >> BY_XLEN(22, 30)) * XBYTES)

CASE("more address spaces than an emulator keeps take turns")
    li s0, VIRTUAL(3)
    li s1, 3
    li s2, FRAME(16 + SPACES)
    ENTER(MODE_S)
1:  li a0, FRAME(16)
2:  li t0, 3
    bne s1, t0, 3f
    jal make_space
3:  srli t0, a0, 12
    li t1, SATP_PAGED
    or t0, t0, t1
    csrw satp, t0
    sfence.vma
    LX a1, 4 * XBYTES(s0)
    EXPECT_SAME(a1, a0)
    li t0, PAGE
    add a0, a0, t0
    bne a0, s2, 2b
    addi s1, s1, -1
    bnez s1, 1b

#define CODE_PAGES 1100

CASE("more pages of code than an emulator keeps are run, and the first rewritten")
    li s0, RAM_BASE + 0x1000000
    li a1, RAM_BASE + 0x1000000 + CODE_PAGES * PAGE
    li t0, CODE_JUMP_ONE_PAGE
    li t1, PAGE
    mv a0, s0
1:  sw t0, 0(a0)
    add a0, a0, t1
    bne a0, a1, 1b
    PUT_FUNCTION(RAM_BASE + 0x1000000 + CODE_PAGES * PAGE, 1)
    CALLS_ADD(2, 1)
    PUT_FUNCTION(RAM_BASE + 0x1000000, 2)
    CALLS_ADD(2, 2)

// The manual asks for an sfence.vma here. This machine does not, so that no engine can show.
HOT_CASE("a change to the page tables needs no fence")
    CALLS_ADD(HOT, 1)
    STORE(LEAF(0), PTE(FRAME(1), PTE_RWX | USED))
    CALLS_ADD(3, 2)

END_SUITE

    define_call_repeatedly

set_up:
    PUT_FUNCTION(FRAME(0), 1)
    PUT_FUNCTION(FRAME(1), 2)
    call use_window
    MAP(0, 0, PTE_RWX | USED)
    li s0, VIRTUAL(0)
    ENTER(MODE_S)
    jr s1

// Entry 3 of the page at a0 is the leaf, and entry 4 holds the page's address, for the case to read.
make_space:
    li t0, ROOT_SLOT(RAM_BASE)
    add t0, t0, a0
    li t1, PTE(RAM_BASE, PTE_RWX | USED)
    SX t1, 0(t0)
    srli t1, a0, 2
    ori t1, t1, PTE_V
    SX t1, ROOT_SLOT(WINDOW)(a0)
    SX t1, 0(a0)
    ori t1, t1, PTE_R | PTE_A
    SX t1, 3 * XBYTES(a0)
    SX a0, 4 * XBYTES(a0)
    ret

data_function:
    lw t0, 0(a2)
    add a0, a0, t0
    sw a0, 4(a2)
    ret
