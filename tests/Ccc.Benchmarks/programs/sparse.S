// Touches PAGES pages in a row, and as many again one every 2 MiB.
#include "halt.inc"

.macro touch start, stride
    li t0, \start
    li t1, \stride
    li t2, PAGES
1:  sb t2, (t0)
    add t0, t0, t1
    addi t2, t2, -1
    bnez t2, 1b
.endm

    .globl _start
_start:
    touch 0x80001000, 0x1000
    touch 0x80600000, 0x200000
    halt PASS
