// What the runner and a suite agree on: where things lie, and how a case calls the runner.
#pragma once
#include "riscv.h"

// The first 4 MiB of RAM hold the program, then room for its cases, then the page tables.
#define IMAGE_SIZE 0x400000
#define SCRATCH 0x80300000
#define ROOT_TABLE 0x80380000
#define MIDDLE_TABLE 0x80381000
#define LEAF_TABLE 0x80382000

// With paging on, U-mode sees those 4 MiB here, and leaf entry n maps page n of the window.
#define USER_ALIAS BY_XLEN(0xc0000000, 0xffffffffc0000000)
#define WINDOW 0x40000000

// A case calls the runner with an instruction from the custom-0 space. It is illegal, so it
// reaches M-mode from any mode and disturbs no register. Its rd field names a register, and its
// upper immediate holds a service and an argument.
#define SERVICE_OPCODE 0x0b
#define SERVICE_BITS 4
#define SERVICE_DONE 0         // the case has passed
#define SERVICE_ENTER 1        // carry on in the mode that the argument names
#define SERVICE_WRONG_VALUE 2  // the register differs from t6; the argument is a line number
#define SERVICE_REACHED 3      // control should not have come to this line
#define SERVICE_WRONG_RESULT 4 // as WRONG_VALUE, in a table whose operands are in a0 and a1
#define SERVICE_WRONG_FLOAT 5  // as WRONG_VALUE, in a table whose row s0 points to
