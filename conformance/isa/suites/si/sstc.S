// Sstc: the supervisor's own timer.
#include "devices.h"

#define TM 2
#define ENVIRONMENT BY_XLEN(menvcfgh, menvcfg)
#define STCE SIGN_BIT
#if XLEN == 32
#define SET_COMPARE(reg, high) csrw stimecmp, reg; WRITE_CSR(stimecmph, high)
#else
#define SET_COMPARE(reg, high) csrw stimecmp, reg
#endif
#define NEVER li t4, -1; SET_COMPARE(t4, -1)
#define AFTER(ticks) rdtime t4; li t5, ticks; add t4, t4, t5; SET_COMPARE(t4, 0)
#define ENABLE_TIMER SET_CSR(ENVIRONMENT, STCE); csrwi mcounteren, TM; NEVER

SUITE(MODE_M)

CASE("S-mode needs both STCE and TM, and U-mode has no access")
    ENABLE_TIMER
    EXPECT_CSR(ENVIRONMENT, STCE)
    csrwi scounteren, TM
    ENTER(MODE_S)
    EXPECT_CSR(stimecmp, -1)
    ENTER(MODE_U)
    TRAPS(ILLEGAL, csrr a0, stimecmp)
    ENTER(MODE_M)
    csrw mcounteren, zero
    ENTER(MODE_S)
    TRAPS(ILLEGAL, csrr a0, stimecmp)
    ENTER(MODE_M)
    csrwi mcounteren, TM
    csrw ENVIRONMENT, zero
    EXPECT_CSR(stimecmp, -1)
    ENTER(MODE_S)
    TRAPS(ILLEGAL, csrr a0, stimecmp)

CASE("STIP follows the comparison, and software cannot change it")
    ENABLE_TIMER
    SET_CSR(mip, BIT(STI))
    EXPECT_CSR(mip, 0)
    AFTER(0)
    EXPECT_CSR(mip, BIT(STI))
    csrw mip, zero
    EXPECT_CSR(mip, BIT(STI))
    NEVER
    EXPECT_CSR(mip, 0)

CASE("all 64 bits are compared")
    ENABLE_TIMER
    li t4, BY_XLEN(0, BIT(32))
    SET_COMPARE(t4, 1)
    EXPECT_CSR(mip, 0)
    EXPECT_CSR(BY_XLEN(stimecmph, stimecmp), BY_XLEN(1, BIT(32)))

CASE("the timer interrupts a busy loop and ends a wfi")
    ENABLE_TIMER
    WRITE_CSR(mideleg, BIT(STI))
    ENTER(MODE_S)
    csrsi sstatus, STATUS_SIE
    AFTER(20)
    WRITE_CSR(sie, BIT(STI))
    CATCH(1: rdtime a0; j 1b)
    EXPECT(tcause, SIGN_BIT | STI)
    EXPECT(tmode, MODE_S)
    sub a0, t4, a0
    sltiu a0, a0, 2
    EXPECT(a0, 1)
    AFTER(100000)
    WRITE_CSR(sie, BIT(STI))
    INTERRUPTS(STI, wfi)
    rdtime a0
    sub a0, a0, t4
    sltiu a0, a0, 10
    EXPECT(a0, 1)

CASE("the earlier of the two timers ends a wfi")
    ENABLE_TIMER
    WRITE_CSR(mie, BIT(STI) | BIT(MTI))
    ARM_TIMER(2000)
    AFTER(1000)
    wfi
    EXPECT_CSR(mip, BIT(STI))
    AFTER(2000)
    wfi
    EXPECT_CSR(mip, BIT(MTI))

CASE("without STCE the timer raises nothing")
    SET_COMPARE(zero, 0)
    EXPECT_CSR(mip, 0)

END_SUITE
