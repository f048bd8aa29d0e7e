// Interrupts: when one is taken, by which mode, in what order, and what ends a wfi.
#include "devices.h"

#define S_INTERRUPTS (BIT(SSI) | BIT(STI) | BIT(SEI))
#define ALL_INTERRUPTS (S_INTERRUPTS | BIT(MSI) | BIT(MTI) | BIT(MEI))

SUITE(MODE_M)

CASE("an interrupt waits for its own enable and the global one")
    STORE32(CLINT_MSIP, 1)
    EXPECT_CSR(mip, BIT(MSI))
    csrsi mie, BIT(MSI)
    WRITE_CSR(mtval, 5)
    INTERRUPTS(MSI, csrsi mstatus, STATUS_MIE)
    EXPECT(ttval, 0)
    EXPECT_BITS(tstatus, STATUS_MPP | STATUS_MPIE | STATUS_MIE, STATUS_MPP | STATUS_MPIE)
    WRITE_CSR(mie, ALL_INTERRUPTS & ~BIT(MSI))
    INTERRUPTS(MSI, csrsi mie, BIT(MSI))

CASE("an interrupt is taken as soon as it is raised")
    csrsi mstatus, STATUS_MIE
    csrsi mie, BIT(SSI)
    INTERRUPTS(SSI, csrsi mip, BIT(SSI))
    csrsi mie, BIT(MSI)
    INTERRUPTS(MSI, STORE32(CLINT_MSIP, 1))

CASE("msip has one bit, and only the CLINT changes it")
    STORE32(CLINT_MSIP, -1)
    EXPECT_WORD(CLINT_MSIP, 1)
    csrw mip, zero
    EXPECT_CSR(mip, BIT(MSI))
    STORE32(CLINT_MSIP, -2)
    EXPECT_CSR(mip, 0)

CASE("the timer is pending while mtime is at least mtimecmp")
    EXPECT_CSR(mip, 0)
    ARM_TIMER(0)
    EXPECT_CSR(mip, BIT(MTI))
    csrw mip, zero
    EXPECT_CSR(mip, BIT(MTI))
    STORE32(CLINT_MTIMECMP + 4, 1)
    EXPECT_CSR(mip, 0)
    EXPECT_WORD(CLINT_MTIMECMP + 4, 1)
    STORE32(CLINT_MTIME + 4, 2)
    csrr a0, mip
    sw zero, 0(t5)
    EXPECT(a0, BIT(MTI))
    EXPECT_CSR(mip, 0)

CASE("the timer interrupts a busy loop, neither early nor late")
    ARM_TIMER(20)
    WRITE_CSR(mie, BIT(MTI))
    csrsi mstatus, STATUS_MIE
    CATCH(1: rdtime a0; j 1b)
    EXPECT(tcause, SIGN_BIT | MTI)
    sub a0, t4, a0
    sltiu a0, a0, 2
    EXPECT(a0, 1)

CASE("mret takes a pending interrupt before the next instruction")
    STORE32(CLINT_MSIP, 1)
    csrsi mie, BIT(MSI)
    WRITE_CSR(mstatus, STATUS_MPP | STATUS_MPIE)
    INTERRUPTS(MSI, lla t0, 1f; csrw mepc, t0; mret; UNREACHABLE; 1:)

CASE("a lower mode cannot mask a higher mode's interrupt")
    STORE32(CLINT_MSIP, 1)
    csrsi mie, BIT(MSI)
    INTERRUPTS(MSI, ENTER(MODE_S))
    EXPECT_BITS(tstatus, STATUS_MPP | STATUS_MPIE, STATUS_MPP_S)
    ENTER(MODE_M)
    csrwi mideleg, BIT(SSI)
    csrwi mip, BIT(SSI)
    csrwi mie, BIT(SSI)
    INTERRUPTS(SSI, ENTER(MODE_U))
    EXPECT(tmode, MODE_S)

CASE("a delegated interrupt is masked in M-mode, and in S-mode by SIE")
    WRITE_CSR(mideleg, BIT(STI))
    WRITE_CSR(mip, BIT(STI))
    WRITE_CSR(mie, BIT(STI))
    csrsi mstatus, STATUS_MIE | STATUS_SIE
    csrci mstatus, STATUS_SIE
    ENTER(MODE_S)
    WRITE_CSR(stval, 5)
    INTERRUPTS(STI, csrsi sstatus, STATUS_SIE)
    EXPECT(tmode, MODE_S)
    EXPECT(ttval, 0)

CASE("taking delegation back lets the interrupt into M-mode at once")
    csrwi mideleg, BIT(SSI)
    csrwi mip, BIT(SSI)
    csrwi mie, BIT(SSI)
    csrsi mstatus, STATUS_MIE
    INTERRUPTS(SSI, csrw mideleg, zero)
    EXPECT(tmode, MODE_M)

// Each is taken while it and all that follow it in the list are enabled.
.macro taken_in_order csr, enabled, order:vararg
    .set left, \enabled
    .irp number, \order
    li a0, left
    INTERRUPTS(\number, csrw \csr, a0)
    .set left, left & ~BIT(\number)
    .endr
.endm

CASE("M-mode takes external, software, then timer interrupts, its own first")
    jal quiet_devices
    ROUTE(UART_SOURCE, M_CONTEXT)
    RAISE_UART
    STORE32(CLINT_MSIP, 1)
    ARM_TIMER(0)
    WRITE_CSR(mip, S_INTERRUPTS)
    EXPECT_CSR(mip, ALL_INTERRUPTS)
    csrsi mstatus, STATUS_MIE
    taken_in_order mie, ALL_INTERRUPTS, MEI, MSI, MTI, SEI, SSI, STI

CASE("S-mode takes external, software, then timer interrupts")
    WRITE_CSR(mideleg, S_INTERRUPTS)
    WRITE_CSR(mip, S_INTERRUPTS)
    ENTER(MODE_S)
    csrsi sstatus, STATUS_SIE
    taken_in_order sie, S_INTERRUPTS, SEI, SSI, STI

CASE("an interrupt for M-mode comes before a more urgent one that is delegated")
    WRITE_CSR(mideleg, BIT(SEI))
    WRITE_CSR(mip, BIT(SEI) | BIT(STI))
    WRITE_CSR(mie, BIT(SEI) | BIT(STI))
    INTERRUPTS(STI, ENTER(MODE_U))
    EXPECT(tmode, MODE_M)

CASE("a read-modify-write of mip does not latch the external line")
    jal quiet_devices
    ROUTE(UART_SOURCE, S_CONTEXT)
    RAISE_UART
    csrrsi a0, mip, BIT(SSI)
    csrci mip, BIT(SSI)
    EXPECT(a0, BIT(SEI))
    LOWER_UART
    li a0, CLAIM(S_CONTEXT)
    lw a0, 0(a0)
    EXPECT_CSR(mip, 0)

CASE("software cannot clear the external line, nor the line software's bit")
    jal quiet_devices
    ROUTE(UART_SOURCE, S_CONTEXT)
    RAISE_UART
    csrw mip, zero
    EXPECT_CSR(mip, BIT(SEI))
    WRITE_CSR(mip, BIT(SEI))
    jal quiet_devices
    EXPECT_CSR(mip, BIT(SEI))

.macro vectored prefix, number
    lla t0, 1f + 1
    csrrw t0, \prefix\()tvec, t0
    WRITE_CSR(\prefix\()ie, BIT(\number))
    csrsi \prefix\()status, STATUS_MIE | STATUS_SIE
    .balign 4
1:  .rept 12
    jal a0, 2f
    .endr
2:  csrw \prefix\()ie, zero
    csrw \prefix\()tvec, t0
    EXPECT_ADDRESS(a0, 1b + 4 * \number + 4)
.endm

CASE("a vectored interrupt goes to its own entry")
    ARM_TIMER(0)
    vectored m, MTI
    WRITE_CSR(mideleg, BIT(SEI))
    WRITE_CSR(mip, BIT(SEI))
    csrw mstatus, zero
    ENTER(MODE_S)
    vectored s, SEI

CASE("wfi ends for an enabled interrupt that is globally masked, and only for that")
    STORE32(CLINT_MSIP, 1)
    ARM_TIMER(100000)
    WRITE_CSR(mie, BIT(MTI))
    wfi
    EXPECT_CSR(mip, BIT(MSI) | BIT(MTI))
    READ_MTIME(a0)
    sub a0, a0, t4
    sltiu a0, a0, 4
    EXPECT(a0, 1)

CASE("wfi does not wait when an interrupt is already pending, even a delegated one")
    ARM_TIMER(100000)
    csrwi mideleg, BIT(SSI)
    csrwi mip, BIT(SSI)
    WRITE_CSR(mie, BIT(SSI) | BIT(MTI))
    wfi
    EXPECT_CSR(mip, BIT(SSI))

CASE("an interrupt that ends a wfi returns after it")
    ARM_TIMER(1000)
    WRITE_CSR(mie, BIT(MTI))
    ENTER(MODE_S)
    INTERRUPTS(MTI, wfi)

END_SUITE

    define_quiet_devices
