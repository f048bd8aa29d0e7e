// The entry points, and the calls that C cannot make. tp holds the hart's ID.

#include "../riscv.h"

#define EXTENSION_HART 0x48534d
#define HART_SUSPEND 3
#define SUSPEND_NON_RETENTIVE 0x80000000

#define MAX_HARTS 8
#define STACK_SHIFT 12
#define ALL_BUT_SP 1,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
#define SAVED_A0 (10 * REGISTER_SIZE)
#define SAVED_A1 (11 * REGISTER_SIZE)
#define FRAME_SIZE (32 * REGISTER_SIZE)

.macro for_registers instruction
    .irp n, ALL_BUT_SP
    \instruction x\n, \n * REGISTER_SIZE(sp)
    .endr
.endm

.macro save_caller
    addi sp, sp, -FRAME_SIZE
    for_registers STORE
    STORE sp, caller_sp, t0
.endm

.macro enter function
    mv tp, a0
    addi t0, a0, 1
    slli t0, t0, STACK_SHIFT
    la sp, stacks
    add sp, sp, t0
    tail \function
.endm

    .section .text.start, "ax"
    .globl _start, other_entry, ecall, ecall_with_registers, suspend_and_resume
_start:
    enter boot_main

other_entry:
    enter other_main

ecall:
    ecall
    ret

// Makes a call with every register but sp taken from the array, and puts them back there.
ecall_with_registers:
    save_caller
    mv sp, a0
    for_registers LOAD
    ecall
    for_registers STORE
.Lrestore_caller:
    LOAD sp, caller_sp
    for_registers LOAD
    addi sp, sp, FRAME_SIZE
    ret

// Makes a non-retentive suspend. If that resumes, it notes a0, a1, satp and sstatus, and returns 0.
suspend_and_resume:
    save_caller
    mv a2, a0
    li a0, SUSPEND_NON_RETENTIVE
    la a1, .Lresume
    li a6, HART_SUSPEND
    li a7, EXTENSION_HART
    ecall
    STORE a0, SAVED_A0(sp)
    j .Lrestore_caller
.Lresume:
    LOAD sp, caller_sp
    LOAD t0, SAVED_A1(sp)
    csrr a2, satp
    csrr a3, sstatus
    .irp n, 0, 1, 2, 3
    STORE a\n, \n * REGISTER_SIZE(t0)
    .endr
    STORE zero, SAVED_A0(sp)
    j .Lrestore_caller

    .bss
    .balign 16
stacks:
    .space MAX_HARTS << STACK_SHIFT
caller_sp:
    .space REGISTER_SIZE
