// Hot loops: traps, interrupts and counters stay precise, and rewritten code is run as rewritten.
#include "hot.h"

FLOAT_SUITE(MODE_M)

CASE("minstret counts every path through a loop")
    li a2, 4 * HOT
    csrr a0, minstret
1:  andi t0, a2, 3
    beqz t0, 2f
    addi a3, a3, 1
    RVC(c.nop; c.nop)
2:  addi a2, a2, -1
    bnez a2, 1b
    csrr a1, minstret
    sub a1, a1, a0
    EXPECT(a1, 1 + 4 * HOT * 4 + 3 * HOT * 3)

CASE("counters and devices read inside a loop see each instruction")
    li a2, HOT
    li s0, CLINT_MTIME
1:  csrr a0, minstret
    addi a2, a2, -1
    lw a3, 0(s0)
    rdtime a4
    csrr a1, minstret
    sub a1, a1, a0
    EXPECT(a1, 4)
    sub a4, a4, a3
    srli a4, a4, 1
    EXPECT(a4, 0)
    bnez a2, 1b

.macro runs_off_ram cause, access:vararg
    li a0, RAM_END - 4 * HOT
    li a1, 0
    li a2, 0
    lla t0, 2f
    csrrw t0, mtvec, t0
    csrr a4, minstret
    .balign 4
1:  addi a1, a1, 1
3:  \access
    addi a2, a2, 1
    addi a0, a0, 4
    j 1b
2:  csrr a5, minstret
    csrw mtvec, t0
    EXPECT_CSR(mcause, \cause)
    EXPECT_CSR(mtval, RAM_END)
    csrr a3, mepc
    EXPECT_ADDRESS(a3, 3b)
    EXPECT(a1, HOT + 1)
    EXPECT(a2, HOT)
.endm

CASE("a fault in a loop leaves the registers as they were at that instruction")
    runs_off_ram LOAD_ACCESS, lw a3, 0(a0)
    runs_off_ram STORE_ACCESS, sw a1, 0(a0)
    EXPECT_WORD(RAM_END - 4, HOT)

CASE("a fault in a loop retires the instructions before it, and not itself")
    runs_off_ram LOAD_ACCESS, flw f0, 0(a0)
    sub a5, a5, a4
    EXPECT(a5, 5 * HOT + 2)

// The loop is seven instructions long, so its own count shows where the interrupt came.
CASE("a timer interrupt comes between two instructions of a loop")
    li s2, 7
1:  ARM_TIMER(HOT / 5)
    WRITE_CSR(mie, BIT(MTI))
    li a0, 0
    li a1, 0
    CATCH(csrsi mstatus, STATUS_MIE; 2: .rept 6; addi a0, a0, 1; .endr; j 2b)
    csrci mstatus, STATUS_MIE
    lla a1, 2b
    sub a1, tepc, a1
    srli a1, a1, 2
    sub a0, a0, a1
    li t0, 6
    remu a0, a0, t0
    EXPECT(a0, 0)
    addi s2, s2, -1
    bnez s2, 1b

// With mtime just set, the interrupt is due within the ten instructions of the last tick.
CASE("a timer interrupt comes on time in a long loop")
    DISARM_TIMER
    STORE32(CLINT_MTIMECMP, HOT)
    WRITE_CSR(mie, BIT(MTI))
    li s0, CLINT_MTIME
    li s1, CLINT_MTIMECMP
    sw zero, 0(s0)
    sw zero, 4(s1)
    CATCH(csrsi mstatus, STATUS_MIE; 1: .rept 49; addi a0, a0, 1; .endr; j 1b)
    li t0, 10 * HOT / 50 * 49 - 15
    sub a0, a0, t0
    sltiu a0, a0, 13
    EXPECT(a0, 1)

CASE("an indirect call follows a target that it has not seen before")
    PUT_FUNCTION(FRAME(0), 1)
    PUT_FUNCTION(FRAME(0) + 8, 2)
    li s0, FRAME(0)
    CALLS_ADD(HOT, 1)
    addi s0, s0, 8
    CALLS_ADD(3, 2)

// The value in a2 turns `addi a0, a0, 1` into an addition of the step.
.macro rewritten_by step, value, store:vararg
    PUT_FUNCTION(FRAME(1), 1)
    li s0, FRAME(1)
    CALLS_ADD(HOT, 1)
    li a2, \value
    fmv.w.x f0, a2
    \store
    fence.i
    CALLS_ADD(3, \step)
.endm

CASE("a function is rewritten by any kind of store")
    rewritten_by 17, CODE_ADD_A0(17), sw a2, 0(s0)
    rewritten_by 17, 1, sb a2, 3(s0)
    rewritten_by 7, 0x75, sb a2, 2(s0)
    rewritten_by 17, CODE_ADD_A0(17), fsw f0, 0(s0)
    rewritten_by 17, 0x1000000, amoor.w zero, a2, (s0)

CASE("a function is rewritten by a store that begins on the page before")
    PUT_FUNCTION(FRAME(3), 1)
    li s0, FRAME(3)
    CALLS_ADD(HOT, 1)
    li a2, 0x05930000 // the sum goes to a1, the count of calls left
    sw a2, -2(s0)
    fence.i
    li a0, 8
    jalr s0
    EXPECT(a0, 8)
    EXPECT(a1, 9)

CASE("a page that a loop has been storing to becomes code, and is rewritten by that loop")
    li s0, FRAME(4)
    STORE32(FRAME(4) + 4, CODE_RET)
    li a2, CODE_ADD_A0(1)
    li a1, HOT
    jal store_repeatedly
    CALLS_ADD(HOT, 1)
    li a2, CODE_ADD_A0(2)
    li a1, 1
    jal store_repeatedly
    CALLS_ADD(3, 2)

CASE("data beside hot code can be written")
    PUT_FUNCTION(FRAME(5), 1)
    li s0, FRAME(5)
    li a1, HOT / 10
1:  jalr s0
    sw a0, 8(s0)
    addi a1, a1, -1
    bnez a1, 1b
    EXPECT_WORD(FRAME(5) + 8, HOT / 10)

// The manual asks for a fence.i here. This machine does not, so that no engine can show.
CASE("a loop that rewrites its own next instruction needs no fence")
    li a1, HOT
    li a2, CODE_ADD_A0(5)
    li s0, FRAME(6)
    lla s1, 2f
    sub s1, s1, s0
1:  addi a1, a1, -1
    seqz t0, a1
    mul t0, t0, s1
    add t0, t0, s0
    sw a2, 0(t0)
2:  addi a0, a0, 1
    bnez a1, 1b
    EXPECT(a0, HOT + 4)

CASE("hot code obeys the mode that runs it")
    lla s0, privileged_function
    CALLS_ADD(HOT, 1)
    ENTER(MODE_U)
    CATCH(jal s1, call_repeatedly)
    EXPECT(tcause, ILLEGAL)
    EXPECT(a0, 1)

CASE("hot float code obeys frm and FS, and raises its flags")
    li a0, 0x3fc00000 // 1.5
    fmv.w.x f1, a0
    lla s0, float_function
    CALLS_ADD(HOT, 2)
    fsrmi 1
    fsflags zero
    WRITE_CSR(mstatus, STATUS_FS_CLEAN)
    CALLS_ADD(3, 1)
    EXPECT_CSR_BITS(mstatus, STATUS_FS, STATUS_FS)
    EXPECT_CSR(fflags, 1)
    fsrmi 5
    CATCH(jal s1, call_repeatedly)
    EXPECT_ADDRESS(tepc, float_function + 4)
    fsrmi 0
    csrw mstatus, zero
    CATCH(jal s1, call_repeatedly)
    EXPECT_ADDRESS(tepc, float_function)

END_SUITE

    define_call_repeatedly

store_repeatedly:
    sw a2, 0(s0)
    addi a1, a1, -1
    bnez a1, store_repeatedly
    fence.i
    ret

privileged_function:
    addi a0, a0, 1
    csrr t0, sscratch
    ret

float_function:
    fmv.s f2, f1
    fcvt.w.s t0, f2
    add a0, a0, t0
    ret
