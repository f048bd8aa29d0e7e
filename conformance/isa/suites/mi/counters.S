// Zicntr: what the counters count, who may read them, and how they are set and stopped.
#include "devices.h"

#define CY 1
#define TM 2
#define IR 4

SUITE(MODE_M)

CASE("instret and cycle count instructions")
.irp counter, minstret, instret, mcycle, cycle
    csrr a0, \counter
    nop
    RVC(c.nop)
    RVC(c.nop)
    j . + 4
    csrr a1, \counter
    sub a1, a1, a0
    EXPECT(a1, 5)
.endr

CASE("a write to minstret takes the place of its own increment")
    WRITE_CSR(minstret, 1000)
    csrr a0, minstret
    csrr a1, instret
    EXPECT(a0, 1000)
    EXPECT(a1, 1001)

CASE("mcycle is set apart from minstret and time")
    csrw minstret, zero
    rdtime a1
    WRITE_CSR(mcycle, 0x100000)
    csrr a0, cycle
    rdtime a2
    srli a0, a0, 4
    EXPECT(a0, 0x10000)
    csrr a0, minstret
    sub a2, a2, a1
    or a0, a0, a2
    srli a0, a0, 5
    EXPECT(a0, 0)

#if XLEN == 32
CASE("the low half carries into the high")
.irp counter, instret, cycle
    csrw m\counter, zero
    WRITE_CSR(m\counter\()h, 7)
    WRITE_CSR(m\counter, -3)
    csrr a0, \counter\()h
    nop
    nop
    nop
    csrr a1, \counter\()h
    EXPECT(a0, 7)
    EXPECT(a1, 8)
    EXPECT_CSR(m\counter\()h, 8)
.endr
#endif

CASE("an instruction that traps does not retire")
.macro retired_across instruction:vararg
    lla t0, 1f
    csrrw t0, mtvec, t0
    .balign 4
    csrr a0, minstret
    \instruction
1:  csrr a1, minstret
    csrw mtvec, t0
    sub a1, a1, a0
    EXPECT(a1, 1)
.endm
    retired_across ecall
    retired_across ebreak
    retired_across lw a2, 0(zero)

CASE("mcountinhibit stops each counter, and it carries on from there")
    csrwi mcountinhibit, IR
    WRITE_CSR(minstret, 500)
    csrr a0, mcycle
    csrr a1, mcycle
    sub a1, a1, a0
    EXPECT(a1, 1)
    EXPECT_CSR(minstret, 500)
    csrwi mcountinhibit, CY
    csrr a0, mcycle
    nop
    csrr a2, minstret
    csrr a1, mcycle
    EXPECT_SAME(a1, a0)
    addi a2, a2, -501
    sltiu a2, a2, 3
    EXPECT(a2, 1)

CASE("time cannot be inhibited")
    csrwi mcountinhibit, CY | TM | IR
    EXPECT_CSR(mcountinhibit, CY | IR)

CASE("time is a view of mtime")
    STORE32(CLINT_MTIME, 0x500000)
    rdtime a0
    srli a0, a0, 4
    EXPECT(a0, 0x50000)
    STORE32(CLINT_MTIME + 4, 3)
    csrr a0, BY_XLEN(timeh, time)
    srli a0, a0, XLEN - 32
    sw zero, 0(t5)
    EXPECT(a0, 3)

CASE("time ticks once in ten instructions")
    li a2, 499
    rdtime a0
    nop
1:  addi a2, a2, -1
    bnez a2, 1b
    rdtime a1
    sub a1, a1, a0
    EXPECT(a1, 100)

.macro enables counter, bit
    CASE("\counter needs its own bit in mcounteren, and in U-mode in scounteren too")
    csrwi mcounteren, (CY | TM | IR) & ~\bit
    csrwi scounteren, CY | TM | IR
    ENTER(MODE_S)
    TRAPS(ILLEGAL, csrr a0, \counter)
    ENTER(MODE_U)
    TRAPS(ILLEGAL, csrr a0, \counter)
    ENTER(MODE_M)
    csrwi mcounteren, \bit
    csrwi scounteren, (CY | TM | IR) & ~\bit
    ENTER(MODE_S)
    csrr a0, \counter
    ENTER(MODE_U)
    TRAPS(ILLEGAL, csrr a0, \counter)
    ENTER(MODE_S)
    csrwi scounteren, \bit
    ENTER(MODE_U)
    csrr a0, \counter
.endm
    enables cycle, CY
    enables time, TM
    enables instret, IR
#if XLEN == 32
    enables timeh, TM
#endif

CASE("the performance counters exist, and count nothing")
    csrw mhpmevent3, zero
    csrw mhpmcounter3, zero
    EXPECT_CSR(mhpmcounter3, 0)
    EXPECT_CSR(mhpmevent31, 0)

END_SUITE
