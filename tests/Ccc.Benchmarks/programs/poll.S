// Waits for a key that never comes, as firmware does at its prompt.
    .globl _start
_start:
    li t0, 0x10000000
1:  lbu t1, 5(t0)
    andi t1, t1, 1
    beqz t1, 1b
2:  j 2b
