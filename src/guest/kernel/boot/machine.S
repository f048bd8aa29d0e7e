// All that runs in machine mode: measuring RAM, dropping to the kernel, and lending it the timer.

#include "boot/board.h"
#include "boot/riscv.h"

#define MIB 0x100000

    .section .text.start, "ax"
    .globl _start
_start:
    // a0 is the hart's ID, and the kernel runs on hart 0 alone.
    bnez a0, .Lpark

    // The ccc board has no device tree, but a load past the end of RAM faults. Ten loads find the
    // size (a0), a bit at a time, up to 1,023 MiB.
    la t0, .Lnext_bit
    csrw mtvec, t0
    li t1, 512 * MIB
    li t2, MIB
    li t3, RAM_BASE
.Lprobe:
    add t4, a0, t1
    add t5, t3, t4
    lw t5, -4(t5)
    mv a0, t4
.Lnext_bit:
    srli t1, t1, 1
    bgeu t1, t2, .Lprobe

    li t0, -1
    csrw pmpaddr0, t0
    csrwi pmpcfg0, PMP_NAPOT_RWX
    csrwi mcounteren, COUNTEREN_ALL
    csrwi scounteren, COUNTEREN_ALL
    li t0, 0xffff & ~(1 << CAUSE_SUPERVISOR_ECALL)
    csrw medeleg, t0
    li t0, MIP_STIP | MIP_SEIP
    csrw mideleg, t0
    csrw mie, t0
    la t0, machine_trap
    csrw mtvec, t0

    li t0, MSTATUS_MPP_SUPERVISOR
    csrw mstatus, t0
    la t0, supervisor_start
    csrw mepc, t0
    mret

.Lpark:
    wfi
    j .Lpark

// Either the timer has fired, which is passed on as the supervisor's timer interrupt, or the kernel
// is asking for the next one: at time a1:a0, or never if a1 is all ones.
machine_trap:
    csrw mscratch, t0
    li t0, MIP_MTIP
    csrc mie, t0
    csrr t0, mcause
    bgez t0, .Lset_timer
    li t0, MIP_STIP
    csrs mip, t0
    j .Lreturn

.Lset_timer:
    csrr t0, mepc
    addi t0, t0, 4
    csrw mepc, t0
    li t0, MIP_STIP
    csrc mip, t0
    li t0, -1
    beq a1, t0, .Lreturn
    li t0, CLINT_MTIMECMP
    sw a0, 0(t0)
    sw a1, 4(t0)
    li t0, MIP_MTIP
    csrs mie, t0
.Lreturn:
    csrr t0, mscratch
    mret
