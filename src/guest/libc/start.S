// The two places where the kernel enters a program: its start, and the return from a signal handler.

#include <sys/syscall.h>

    .text
    .globl _start
_start:
    .option push
    .option norelax
    la gp, __global_pointer$
    .option pop
    mv a0, sp
    call __start_program

    .globl __signal_return
__signal_return:
    li a7, SYS_rt_sigreturn
    ecall
