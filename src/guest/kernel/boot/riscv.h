// The processor's registers and bits, named as in the privileged specification.
#pragma once

#define MSTATUS_MPP_SUPERVISOR (1 << 11)
#define SSTATUS_SPP (1 << 8)

#define MIP_STIP (1 << 5)
#define MIP_MTIP (1 << 7)
#define MIP_SEIP (1 << 9)

#define CAUSE_FETCH_MISALIGNED 0
#define CAUSE_ILLEGAL_INSTRUCTION 2
#define CAUSE_BREAKPOINT 3
#define CAUSE_LOAD_MISALIGNED 4
#define CAUSE_STORE_MISALIGNED 6
#define CAUSE_USER_ECALL 8
#define CAUSE_SUPERVISOR_ECALL 9
#define CAUSE_LOAD_PAGE_FAULT 13
#define CAUSE_STORE_PAGE_FAULT 15
#define CAUSE_INTERRUPT 0x80000000

#define ECALL_SIZE 4
#define STACK_ALIGNMENT 16

#define PMP_NAPOT_RWX 0x1f
#define COUNTEREN_ALL 0x7
#define SATP_SV32 0x80000000

#define PTE_V 0x01
#define PTE_R 0x02
#define PTE_W 0x04
#define PTE_X 0x08
#define PTE_U 0x10
#define PTE_G 0x20
#define PTE_A 0x40
#define PTE_D 0x80
#define PTE_COPY_ON_WRITE 0x100 // one of the two bits left to software
#define PTE_FLAGS 0x3ff
#define MEGAPAGE_SIZE 0x400000

#ifndef __ASSEMBLER__
#define CSR_READ(name)                                                                             \
    ({                                                                                             \
        unsigned long value_;                                                                      \
        __asm__ volatile("csrr %0, " #name : "=r"(value_));                                        \
        value_;                                                                                    \
    })
#define CSR_WRITE(name, value) __asm__ volatile("csrw " #name ", %0" : : "r"(value) : "memory")
#define INSTRUCTION(text) __asm__ volatile(text : : : "memory")
#endif
