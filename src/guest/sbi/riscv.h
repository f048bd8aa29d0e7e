// The processor's registers and bits, named as in the privileged specification.
#pragma once

#if __riscv_xlen == 64
#define REGISTER_SIZE 8
#define LOAD ld
#define STORE sd
#else
#define REGISTER_SIZE 4
#define LOAD lw
#define STORE sw
#endif

#define MSTATUS_SIE (1 << 1)
#define MSTATUS_SPIE (1 << 5)
#define MSTATUS_SPP (1 << 8)
#define MSTATUS_VS (3 << 9)
#define MSTATUS_MPP (3 << 11)
#define MSTATUS_MPP_SUPERVISOR (1 << 11)
#define MSTATUS_FS (3 << 13)
#define MSTATUS_MPRV (1 << 17)

#define HSTATUS_GVA (1 << 6)
#define HSTATUS_SPV (1 << 7)

#define MIP_SSIP (1 << 1)
#define MIP_MSIP (1 << 3)
#define MIP_STIP (1 << 5)
#define MIP_MTIP (1 << 7)
#define MIP_SEIP (1 << 9)
#define MIP_LCOFIP (1 << 13)

#define CAUSE_SUPERVISOR_ECALL 9
#define CAUSE_MACHINE_ECALL 11
#define CAUSE_INTERRUPT (1ul << (__riscv_xlen - 1))

#define MENVCFG_CBIE (3 << 4)
#define MENVCFG_CBCFE (1 << 6)
#define MENVCFG_CBZE (1 << 7)
#define MENVCFG_PBMTE (1ull << 62)
#define MENVCFG_STCE (1ull << 63)

#define PMP_RWX 0x07
#define PMP_NAPOT 0x18
#define COUNTEREN_CYCLE_TIME_INSTRET 0x7
#define TVEC_MODE 0x3
#define ECALL_SIZE 4

#ifndef __ASSEMBLER__
#define CSR_READ(name)                                                                             \
    ({                                                                                             \
        unsigned long value_;                                                                      \
        __asm__ volatile("csrr %0, " #name : "=r"(value_) : : "memory");                           \
        value_;                                                                                    \
    })
#define CSR_CHANGE(text, value) __asm__ volatile(text : : "r"((unsigned long)(value)) : "memory")
#define CSR_WRITE(name, value) CSR_CHANGE("csrw " #name ", %0", value)
#define CSR_SET(name, bits) CSR_CHANGE("csrs " #name ", %0", bits)
#define CSR_CLEAR(name, bits) CSR_CHANGE("csrc " #name ", %0", bits)
#define INSTRUCTION(text) __asm__ volatile(text : : : "memory")

// Reads the CSR to see whether that traps. A trap spoils mepc and mstatus.MPP.
#define CSR_EXISTS(name)                                                                           \
    ({                                                                                             \
        unsigned long exists_ = 0;                                                                 \
        __asm__ volatile("la t0, 1f\n"                                                             \
                         "csrrw t0, mtvec, t0\n"                                                   \
                         "csrr t1, " #name "\n"                                                    \
                         "li %0, 1\n"                                                              \
                         "1: csrw mtvec, t0"                                                       \
                         : "+r"(exists_)                                                           \
                         :                                                                         \
                         : "t0", "t1", "memory");                                                  \
        exists_;                                                                                   \
    })

#define HAS_EXTENSION(letter) (CSR_READ(misa) >> ((letter) - 'A') & 1)
#endif
