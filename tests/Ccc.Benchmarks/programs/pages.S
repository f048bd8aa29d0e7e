// A loop with eight instructions on each of PAGES pages. It halts with 0 only if all of them ran.
#include "halt.inc"

#define LAPS 400

    .globl _start
_start:
    li s0, LAPS
    li s1, 0
lap:
    .rept PAGES
    .rept 7
    addi s1, s1, 1
    .endr
    j 1f
    .balign 4096
1:
    .endr
    addi s0, s0, -1
    beqz s0, done
    jump lap, t0
done:
    li t0, LAPS * PAGES * 7
    bne s1, t0, fail
    halt PASS
fail:
    halt FAIL
