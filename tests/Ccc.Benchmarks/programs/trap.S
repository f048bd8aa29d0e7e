// Faults with no handler, and so goes on faulting at address 0.
    .globl _start
_start:
    lw t0, 8(zero)
