# Gives snake a stack, runs it in M-mode and halts with its result.

    .equ STACK_SIZE, 4096

    .section .text.start
    .globl _start
_start:
    bnez a0, park               # a0 is the hart's ID, and only hart 0 plays
    lui sp, %hi(stack + STACK_SIZE)
    call main
    tail board_halt

park:
    wfi
    j park

    .bss
    .balign 4096                # so that lui alone gives its top
stack:
    .space STACK_SIZE
