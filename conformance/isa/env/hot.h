// For cases about compiled code: run something until an emulator has compiled it, then change
// the world under it.
// clang-format off
#pragma once
#include "devices.h"

#define HOT 100000

#define CODE_ADD_A0(value) ((value) << 20 | 0x00050513)
#define PUT_FUNCTION(address, value) \
    STORE32(address, CODE_ADD_A0(value)); STORE32((address) + 4, CODE_RET); fence.i

// Calls the function at s0 that many times, from one call site. Each call should add `step` to a0.
#define CALLS_ADD(count, step) li a1, count; jal s1, call_repeatedly; EXPECT(a0, (count) * (step))

.macro define_call_repeatedly
call_repeatedly:
    li a0, 0
1:  jalr s0
    addi a1, a1, -1
    bnez a1, 1b
    jr s1
.endm
