# Gives snake a stack, runs it in M-mode and halts with its result.

    .equ STACK_SIZE, 4096

    .section .text.start
    .globl _start
_start:
    la sp, stack + STACK_SIZE
    call main
    tail board_halt

    .bss
    .balign 16
stack:
    .space STACK_SIZE
