// Exceptions: what a trap records, where it goes, and how mret and sret come back.
#include "test.h"

#define M_STACK (STATUS_MPP | STATUS_MPIE | STATUS_MIE)
#define S_STACK (STATUS_SPP | STATUS_SPIE | STATUS_SIE)

// Only an ecall can tell which mode the hart is in.
#define EXPECT_MODE(mode) TRAPS(ECALL_U + mode, ecall)
#define RETURN_WITH(prefix, status) \
    WRITE_CSR(mstatus, status); lla t0, 1f; csrw prefix##epc, t0; prefix##ret; UNREACHABLE; 1:

SUITE(MODE_M)

CASE("ecall names the mode that it came from, and clears mtval")
.irp mode, MODE_M, MODE_S, MODE_U
    ENTER(\mode)
    EXPECT_MODE(\mode)
    EXPECT(ttval, 0)
    EXPECT_BITS(tstatus, STATUS_MPP, \mode << STATUS_MPP_SHIFT)
.endr

CASE("ebreak traps, with its address or zero in mtval")
    WRITE_CSR(mtval, 5)
    TRAPS(BREAKPOINT, ebreak)
    beqz ttval, 1f
    EXPECT_SAME(ttval, tepc)
1:  TRAPS(BREAKPOINT, RVC(c.ebreak; c.nop))

CASE("an illegal instruction is left in mtval")
    TRAPS(ILLEGAL, .word 0xc0001073)
    EXPECT(ttval, 0xc0001073)
    TRAPS(ILLEGAL, .half 0x8000, 0xffff)
    EXPECT(ttval, 0x8000)

CASE("a trap pushes the interrupt enable")
    WRITE_CSR(mstatus, STATUS_MIE | S_STACK)
    EXPECT_MODE(MODE_M)
    EXPECT_BITS(tstatus, M_STACK | S_STACK, STATUS_MPP | STATUS_MPIE | S_STACK)
    WRITE_CSR(mstatus, STATUS_MPIE)
    EXPECT_MODE(MODE_M)
    EXPECT_BITS(tstatus, M_STACK | S_STACK, STATUS_MPP)

CASE("mret pops the interrupt enable and the mode")
    RETURN_WITH(m, STATUS_MPP | STATUS_MIE | S_STACK)
    EXPECT_CSR_BITS(mstatus, M_STACK | S_STACK, STATUS_MPIE | S_STACK)
    RETURN_WITH(m, STATUS_MPP | STATUS_MPIE)
    EXPECT_CSR_BITS(mstatus, M_STACK | S_STACK, STATUS_MPIE | STATUS_MIE)
    RETURN_WITH(m, STATUS_MPP_S)
    EXPECT_MODE(MODE_S)
    ENTER(MODE_M)
    RETURN_WITH(m, STATUS_SPP)
    EXPECT_MODE(MODE_U)

CASE("sret pops the interrupt enable and the mode")
    RETURN_WITH(s, STATUS_SPP | STATUS_SIE)
    EXPECT_CSR_BITS(sstatus, S_STACK, STATUS_SPIE)
    EXPECT_MODE(MODE_S)
    ENTER(MODE_M)
    RETURN_WITH(s, STATUS_SPIE | STATUS_MPP | STATUS_MIE)
    EXPECT_MODE(MODE_U)
    EXPECT_BITS(tstatus, S_STACK | STATUS_MPIE, STATUS_SPIE | STATUS_SIE | STATUS_MPIE)

CASE("mret to M-mode keeps MPRV")
    RETURN_WITH(m, STATUS_MPP | STATUS_MPRV)
    EXPECT_CSR_BITS(mstatus, STATUS_MPRV, STATUS_MPRV)

CASE("mret to a lower mode clears MPRV")
    RETURN_WITH(m, STATUS_MPP_S | STATUS_MPRV)
    EXPECT_MODE(MODE_S)
    EXPECT_BITS(tstatus, STATUS_MPRV, 0)

CASE("sret clears MPRV")
    RETURN_WITH(s, STATUS_SPP | STATUS_MPP | STATUS_MPRV)
    EXPECT_MODE(MODE_S)
    EXPECT_BITS(tstatus, STATUS_MPRV, 0)

CASE("a return may land on a halfword")
    lla t0, 1f
    csrw mepc, t0
    mret
    .half 0
1:  auipc a0, 0
    EXPECT_ADDRESS(a0, 1b)
    RVC(c.nop)

CASE("privileged instructions are illegal below their mode")
    ENTER(MODE_S)
    TRAPS(ILLEGAL, mret)
    EXPECT(ttval, 0x30200073)
    sfence.vma
    sfence.vma a0, a1
    ENTER(MODE_U)
    TRAPS(ILLEGAL, mret)
    TRAPS(ILLEGAL, sret)
    TRAPS(ILLEGAL, sfence.vma)
    TRAPS(ILLEGAL, wfi)

CASE("TSR traps sret in S-mode only")
    RETURN_WITH(s, STATUS_SPP | STATUS_TSR)
    TRAPS(ILLEGAL, sret)

CASE("TVM traps satp and sfence.vma in S-mode only")
    SET_CSR(mstatus, STATUS_TVM)
    csrr a0, satp
    sfence.vma
    ENTER(MODE_S)
    TRAPS(ILLEGAL, csrr a0, satp)
    TRAPS(ILLEGAL, csrw satp, zero)
    TRAPS(ILLEGAL, sfence.vma)

CASE("TW traps wfi in S-mode only")
    SET_CSR(mstatus, STATUS_TW)
    csrwi mip, BIT(SSI)
    csrwi mie, BIT(SSI)
    wfi
    csrw mie, zero
    ENTER(MODE_S)
    TRAPS(ILLEGAL, wfi)

CASE("medeleg sends each exception to S-mode by its own bit")
    WRITE_CSR(medeleg, BIT(BREAKPOINT) | BIT(LOAD_ACCESS))
    ENTER(MODE_U)
    TRAPS(BREAKPOINT, ebreak)
    EXPECT(tmode, MODE_S)
    EXPECT_MODE(MODE_U)
    EXPECT(tmode, MODE_M)
    TRAPS(LOAD_ACCESS, lw a0, 12(zero))
    EXPECT(tmode, MODE_S)
    EXPECT(ttval, 12)
    TRAPS(STORE_ACCESS, sw a0, 12(zero))
    EXPECT(tmode, MODE_M)

CASE("a delegated trap pushes the supervisor's stack")
    WRITE_CSR(medeleg, BIT(ECALL_U) | BIT(ILLEGAL))
    WRITE_CSR(mstatus, STATUS_SIE)
    ENTER(MODE_S)
    TRAPS(ILLEGAL, mret)
    EXPECT(tmode, MODE_S)
    EXPECT(ttval, 0x30200073)
    EXPECT_BITS(tstatus, S_STACK, STATUS_SPP | STATUS_SPIE)
    WRITE_CSR(sstatus, 0)
    lla t0, 1f
    csrw sepc, t0
    sret
1:  EXPECT_MODE(MODE_U)
    EXPECT(tmode, MODE_S)
    EXPECT(ttval, 0)
    EXPECT_BITS(tstatus, S_STACK, 0)

CASE("a trap in M-mode is never delegated, and leaves the supervisor's registers alone")
    WRITE_CSR(medeleg, BIT(BREAKPOINT))
.irp csr, sepc, scause, stval
    csrwi \csr, 8
.endr
    TRAPS(BREAKPOINT, ebreak)
    EXPECT(tmode, MODE_M)
.irp csr, sepc, scause, stval
    EXPECT_CSR(\csr, 8)
.endr

CASE("exceptions go to the base of a vectored table")
    lla t0, 1f + 1
    csrrw t0, mtvec, t0
    ebreak
    .balign 4
1:  jal a0, 2f
    .rept 15
    jal a0, 2f
    .endr
2:  csrw mtvec, t0
    EXPECT_ADDRESS(a0, 1b + 4)

END_SUITE
