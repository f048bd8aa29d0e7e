// The language that suites are written in. A suite is SUITE, any number of CASEs, then END_SUITE.
// A case starts with every register zero and every control register at rest. The macros use t6.
// clang-format off
#pragma once
#include "layout.h"

#define LX BY_XLEN(lw, ld)
#define SX BY_XLEN(sw, sd)
#define XWORD BY_XLEN(.word, .dword)
#define BIT(n) (1 << (n))
#define SIGN_BIT BIT(XLEN - 1)
#define SIGN_EXTEND(value, bits) ((((value) & (BIT(bits) - 1)) ^ BIT((bits) - 1)) - BIT((bits) - 1))

#define SUITE(mode) begin_suite mode, 0
#define FLOAT_SUITE(mode) begin_suite mode, 1
#define CASE(name) begin_case name
#define END_SUITE SERVICE(SERVICE_DONE, zero, 0)
#define SERVICE(service, reg, argument) .insn u SERVICE_OPCODE, reg, (argument) << SERVICE_BITS | service

// Checks.
#define CHECK(service, reg) beq reg, t6, . + 8; SERVICE(service, reg, __LINE__)
#define EXPECT(reg, value) li t6, value; CHECK(SERVICE_WRONG_VALUE, reg)
#define EXPECT_SAME(reg, other) mv t6, other; CHECK(SERVICE_WRONG_VALUE, reg)
#define EXPECT_ADDRESS(reg, label) lla t6, label; CHECK(SERVICE_WRONG_VALUE, reg)
#define EXPECT_BITS(reg, mask, value) li t5, mask; and t5, t5, reg; EXPECT(t5, value)
#define EXPECT_CSR(csr, value) csrr t5, csr; EXPECT(t5, value)
#define EXPECT_CSR_BITS(csr, mask, value) csrr t5, csr; li t6, mask; and t5, t5, t6; EXPECT(t5, value)
#define UNREACHABLE SERVICE(SERVICE_REACHED, zero, __LINE__)

#define WRITE_CSR(csr, value) li t6, value; csrw csr, t6
#define SET_CSR(csr, bits) li t6, bits; csrs csr, t6
#define CLEAR_CSR(csr, bits) li t6, bits; csrc csr, t6

// Only this instruction is compressed: the assembler is kept from compressing any other.
#define RVC(...) .option push; .option arch, +c; __VA_ARGS__; .option pop

// The rest is for suites that start in M-mode.
#define ENTER(mode) SERVICE(SERVICE_ENTER, zero, mode)

// CATCH runs code that must trap, and carries on in the same mode with these registers set.
// After an interrupt, mie or sie is zero.
#define tmode s6   // the mode that took the trap
#define tstatus s7 // its status register on entry
#define ttval s8
#define tepc s9
#define tcause s10
#define CATCH(...) lla s11, 991f; 990: __VA_ARGS__; UNREACHABLE; 991:

// The one instruction must raise this exception.
#define TRAPS(cause, ...) CATCH(__VA_ARGS__); EXPECT(tcause, cause); EXPECT_ADDRESS(tepc, 990b)

// The interrupt must be taken right after the code that enables or raises it.
#define INTERRUPTS(number, ...) \
    CATCH(__VA_ARGS__; 992:); EXPECT(tcause, SIGN_BIT | number); EXPECT_ADDRESS(tepc, 992b)

// A jump to the address in the register must fail to fetch.
#define FETCH_TRAPS(cause, reg) \
    CATCH(jalr reg); EXPECT(tcause, cause); EXPECT_SAME(tepc, reg); EXPECT_SAME(ttval, reg)

// After `call use_window`, MAP points a page of the window at a frame of scratch memory.
#define FRAME(n) (SCRATCH + (n) * PAGE)
#define VIRTUAL(n) (WINDOW + (n) * PAGE)
#define LEAF(n) (LEAF_TABLE + (n) * XBYTES)
#define STORE(address, value) li t5, address; li t6, value; SX t6, 0(t5)
#define STORE32(address, value) li t5, address; li t6, value; sw t6, 0(t5)
#define EXPECT_WORD(address, value) li t5, address; lw t5, 0(t5); EXPECT(t5, SIGN_EXTEND(value, 32))
#define SET_PTE(address, value) STORE(address, value); sfence.vma
#define MAP(page, frame, bits) SET_PTE(LEAF(page), PTE(FRAME(frame), bits))

// Instructions for code that a case writes.
#define CODE_RET 0x00008067
#define CODE_LI_A0(value) ((value) << 20 | 0x00000513)

.macro begin_suite mode, floats
    .section .suite, "a"
    .word \mode, PAGED, \floats
    .text
    .option arch, -c
.endm

.macro begin_case name
    END_SUITE
    .pushsection .names, "a"
.Lname\@:
    .asciz "\name"
    .popsection
    .pushsection .cases, "a"
    .word .Lcase\@, .Lname\@
    .popsection
.Lcase\@:
.endm
