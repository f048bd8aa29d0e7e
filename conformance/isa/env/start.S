// The way in and out of C: reset, the two trap vectors, and the words that the host watches.
#include "layout.h"

#define STACK_TOP ROOT_TABLE

.macro each_register operation
    .irp n, 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30
    \operation x\n, \n * XBYTES(x31)
    .endr
.endm

    .section .text.start, "ax"
    .globl _start, machine_vector, supervisor_vector, supervisor_forward
_start:
    li sp, STACK_TOP
    call begin
    j resume

// Saves the registers in `registers`, calls handle_trap, and returns with whatever is there then.
machine_vector:
    csrw mscratch, x31
    lla x31, registers
    each_register BY_XLEN(sw, sd)
    csrr t0, mscratch
    BY_XLEN(sw, sd) t0, 31 * XBYTES(x31)
    li sp, STACK_TOP
    call handle_trap
resume:
    lla x31, registers
    each_register BY_XLEN(lw, ld)
    BY_XLEN(lw, ld) x31, 31 * XBYTES(x31)
    mret

// Records a trap that the case expects, as handle_trap does in M-mode, and forwards any other.
supervisor_vector:
    beqz s11, supervisor_forward
    csrr s10, scause
    csrr s8, stval
    andi s6, s8, 0x7f
    addi s6, s6, -SERVICE_OPCODE
    addi s7, s10, -ILLEGAL
    or s6, s6, s7
    beqz s6, supervisor_forward
    csrr s9, sepc
    csrr s7, sstatus
    li s6, MODE_S
    bgez s10, 1f
    csrw sie, zero
1:  csrw sepc, s11
    li s11, 0
    sret
supervisor_forward:
    ecall

    .section .tohost, "aw"
    .globl tohost, fromhost
tohost:
    .dword 0
    .size tohost, 8
    .balign 64
fromhost:
    .dword 0
    .size fromhost, 8

    .bss
    .globl registers
    .balign XBYTES
registers:
    .skip 32 * XBYTES
