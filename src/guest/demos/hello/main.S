# Prints a greeting from U-mode, through the system calls of monitor.S.

    .equ STDOUT, 1
    .equ SYS_WRITE, 64
    .equ SYS_EXIT, 93

    .section .rodata
greeting:
    .ascii "hello world\n"
    .equ GREETING_LENGTH, . - greeting

    .text
    .globl main
main:
    li a0, STDOUT
    la a1, greeting
    li a2, GREETING_LENGTH
    li a7, SYS_WRITE
    ecall

    li a0, 0
    li a7, SYS_EXIT
    ecall
