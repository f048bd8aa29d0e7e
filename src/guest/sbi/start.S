// The ways into and out of the firmware.

#include "firmware.h"

// A trap saves sp, and the registers that C may change. a0 to a7 come first, as a struct call.
#define SAVED_REGISTERS a0, a1, a2, a3, a4, a5, a6, a7, t0, t1, t2, t3, t4, t5, t6, ra
#define SAVED_SP (16 * REGISTER_SIZE)
#define FRAME_SIZE (20 * REGISTER_SIZE)

.macro for_saved_registers instruction
    .set .Loffset, 0
    .irp register, SAVED_REGISTERS
    \instruction \register, .Loffset(sp)
    .set .Loffset, .Loffset + REGISTER_SIZE
    .endr
.endm

// Every hart starts here, with the arguments of boot() in a0 to a2. mscratch keeps the top of its
// stack from now on.
    .section .text.start, "ax"
    .globl _start
_start:
    csrw mie, zero
    csrr t0, mhartid
    li t1, MAX_HARTS
    bgeu t0, t1, park
    li t1, STACK_SIZE
    mul t0, t0, t1
    la sp, stacks + STACK_SIZE
    add sp, sp, t0
    csrw mscratch, sp
    la t0, trap_entry
    csrw mtvec, t0
    tail boot

park:
    wfi
    j park

    .text
trap_entry:
    csrrw sp, mscratch, sp
    addi sp, sp, -FRAME_SIZE
    for_saved_registers STORE
    addi t0, sp, FRAME_SIZE
    csrrw t0, mscratch, t0
    STORE t0, SAVED_SP(sp)

    mv a0, sp
    call handle_trap

    for_saved_registers LOAD
    LOAD sp, SAVED_SP(sp)
    mret

// return_with(a0, a1) leaves for mepc, and abandons the stack.
    .globl return_with
return_with:
    mret

// load_as_caller(address, &value) loads a word with the translation and rights of the mode that
// trapped. If that faults it returns false, and mcause and mtval say why.
    .globl load_as_caller
load_as_caller:
    csrr t1, mepc
    la t2, .Lrestore
    csrrw t2, mtvec, t2
    mv t0, a0
    li a0, 0
    li t3, MSTATUS_MPRV
    csrrs t3, mstatus, t3
    LOAD t0, 0(t0)
    li a0, 1
.Lrestore:
    csrw mstatus, t3
    csrw mtvec, t2
    csrw mepc, t1
    STORE t0, 0(a1)
    ret

    .bss
    .balign 16
stacks:
    .space MAX_HARTS * STACK_SIZE
