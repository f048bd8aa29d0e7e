# The smallest operating system: an M-mode monitor that starts `main` in U-mode and serves
# two system calls, write and exit. A call clobbers the argument and temporary registers.

    .equ HALT, 0x00100000
    .equ UART, 0x10000000
    .equ PMP_NAPOT_RWX, 0x1f
    .equ CAUSE_USER_ECALL, 8
    .equ SYS_WRITE, 64
    .equ SYS_EXIT, 93
    .equ ENOSYS, 38
    .equ EXIT_CRASHED, 1

    .section .text.start
    .globl _start
_start:
    la t0, trap
    csrw mtvec, t0
    li t0, -1                   # one PMP entry that spans all of memory
    csrw pmpaddr0, t0
    csrwi pmpcfg0, PMP_NAPOT_RWX
    csrw mstatus, zero          # MPP = U
    la t0, main
    csrw mepc, t0
    mret

    .balign 4
trap:
    csrr t0, mcause
    li t1, CAUSE_USER_ECALL
    bne t0, t1, crash
    li t0, SYS_WRITE
    beq a7, t0, write
    li t0, SYS_EXIT
    beq a7, t0, exit
    li a0, -ENOSYS
    j resume

# write(fd, bytes, count): every descriptor is the UART.
write:
    li t0, UART
    mv a0, a2
    add a2, a1, a2
    beq a1, a2, resume
1:  lbu t1, 0(a1)
    sb t1, 0(t0)
    addi a1, a1, 1
    bne a1, a2, 1b

resume:
    csrr t0, mepc
    addi t0, t0, 4              # past the ecall
    csrw mepc, t0
    mret

crash:
    li a0, EXIT_CRASHED

# exit(code)
exit:
    li t0, HALT
    sb a0, 0(t0)
1:  j 1b
