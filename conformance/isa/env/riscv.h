// Numbers from the privileged manual and the board's address map, for C and assembly alike.
#pragma once

#define XLEN __riscv_xlen
#define XBYTES (XLEN / 8)
#if XLEN == 32
#define BY_XLEN(rv32, rv64) rv32
#else
#define BY_XLEN(rv32, rv64) rv64
#endif

#define MODE_U 0
#define MODE_S 1
#define MODE_M 3

#define STATUS_SIE 0x2
#define STATUS_MIE 0x8
#define STATUS_SPIE 0x20
#define STATUS_MPIE 0x80
#define STATUS_SPP 0x100
#define STATUS_MPP_SHIFT 11
#define STATUS_MPP_S 0x800
#define STATUS_MPP 0x1800
#define STATUS_FS_INITIAL 0x2000
#define STATUS_FS_CLEAN 0x4000
#define STATUS_FS 0x6000
#define STATUS_MPRV 0x20000
#define STATUS_SUM 0x40000
#define STATUS_MXR 0x80000
#define STATUS_TVM 0x100000
#define STATUS_TW 0x200000
#define STATUS_TSR 0x400000

#define FETCH_MISALIGNED 0
#define FETCH_ACCESS 1
#define ILLEGAL 2
#define BREAKPOINT 3
#define LOAD_MISALIGNED 4
#define LOAD_ACCESS 5
#define STORE_MISALIGNED 6
#define STORE_ACCESS 7
#define ECALL_U 8
#define ECALL_S 9
#define ECALL_M 11
#define FETCH_PAGE 12
#define LOAD_PAGE 13
#define STORE_PAGE 15

#define SSI 1
#define MSI 3
#define STI 5
#define MTI 7
#define SEI 9
#define MEI 11

#define PAGE 4096
#define PTE_V 0x01
#define PTE_R 0x02
#define PTE_W 0x04
#define PTE_X 0x08
#define PTE_U 0x10
#define PTE_G 0x20
#define PTE_A 0x40
#define PTE_D 0x80
#define PTE_RW (PTE_V | PTE_R | PTE_W)
#define PTE_RWX (PTE_RW | PTE_X)
#define PTE(address, bits) (((address) >> 2) | (bits))
#define SATP_PAGED BY_XLEN(0x80000000, 0x8000000000000000)

#define PMP_R 0x01
#define PMP_W 0x02
#define PMP_X 0x04
#define PMP_RWX 0x07
#define PMP_TOR 0x08
#define PMP_NA4 0x10
#define PMP_NAPOT 0x18
#define PMP_LOCK 0x80

#define FINISHER 0x00100000
#define FINISHER_PASS 0x5555
#define FINISHER_FAIL 0x13333
#define NOWHERE 0x00200000
#define CLINT_MSIP 0x02000000
#define CLINT_MTIMECMP 0x02004000
#define CLINT_MTIME 0x0200bff8
#define PLIC 0x0c000000
#define UART 0x10000000
#define RAM_BASE 0x80000000
#define RAM_END 0x88000000

#define UART_DATA 0
#define UART_IER 1
#define UART_IIR 2
#define UART_FCR 2
#define UART_LCR 3
#define UART_MCR 4
#define UART_LSR 5
#define UART_MSR 6
#define UART_SCR 7
#define LCR_8_BITS 0x03
#define LSR_THR_EMPTY 0x20

#define ENVCFG_CBIE_FLUSH 0x10
#define ENVCFG_CBIE 0x30
#define ENVCFG_CBCFE 0x40
#define ENVCFG_CBZE 0x80
#define ENVCFG_PBMTE 0x4000000000000000
#define CACHE_BLOCK 64
