// Into the kernel and out again. Every entry starts on an empty stack, and ends by resuming the
// `struct registers` that C hands back. sscratch points at the running program's.

#define STACK_SIZE 0x10000

// Applies a load or store to every register but a0 (x10), which holds the structure's address.
.macro each_register operation
    .irp n, 1,2,3,4,5,6,7,8,9,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
    \operation x\n, 4 * \n(a0)
    .endr
.endm

    .text
    .globl supervisor_start
supervisor_start:
    la t0, trap_entry
    csrw stvec, t0
    la t0, stack // somewhere harmless to save registers, should the kernel fault while booting
    csrw sscratch, t0
    la sp, stack + STACK_SIZE
    call kernel_main
    j resume

trap_entry:
    csrrw a0, sscratch, a0
    each_register sw
    csrrw t0, sscratch, a0
    sw t0, 4 * 10(a0)
    csrr t0, sepc
    sw t0, 0(a0)
    la sp, stack + STACK_SIZE
    call trap

resume:
    csrw sscratch, a0
    lw t0, 0(a0)
    csrw sepc, t0
    each_register lw
    lw a0, 4 * 10(a0)
    sret

    .bss
    .balign 16
stack:
    .space STACK_SIZE
