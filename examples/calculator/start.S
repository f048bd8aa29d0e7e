# Where the processor starts. C needs only a stack: loading the ELF file has zeroed the variables.
    .text
    .globl _start
_start:
    la sp, stack_top
    j main

    .bss
    .balign 16
    .space 4096
stack_top:
