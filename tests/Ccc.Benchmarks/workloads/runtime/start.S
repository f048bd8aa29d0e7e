# Entry, in M-mode: lets monitor.c set up paging, then starts the workload in U-mode.

    .equ STACK_SIZE, 4096

    .section .monitor.start, "ax"
    .globl _start
_start:
    .option push
    .option norelax
    la gp, __global_pointer$
    .option pop
    la sp, monitor_stack + STACK_SIZE
    la t0, trap
    csrw mtvec, t0
    call monitor_init
    la t0, user_main
    csrw mepc, t0
    la sp, user_end
    la tp, tls_start
    mret

# A system call is made like a function call, so the caller has saved what the monitor may clobber.
    .balign 4
trap:
    csrw mscratch, sp
    la sp, monitor_stack + STACK_SIZE
    call monitor_trap
    csrr sp, mscratch
    mret

    .text
    .globl system_call
system_call:
    addi sp, sp, -16
#if __riscv_xlen == 32
    sw ra, 0(sp)
    ecall
    lw ra, 0(sp)
#else
    sd ra, 0(sp)
    ecall
    ld ra, 0(sp)
#endif
    addi sp, sp, 16
    ret

    .section .bss.monitor, "aw", @nobits
    .balign 16
monitor_stack:
    .space STACK_SIZE
