// Control registers: the six instructions, who may use which register, and what each one holds.
#include "test.h"

#define LETTER(c) BIT(c - 'A')
#define WIDTHS BY_XLEN(0, 0xa00000000) // SXL and UXL
#define S_INTERRUPTS (BIT(SSI) | BIT(STI) | BIT(SEI))
#define S_STATUS (STATUS_SIE | STATUS_SPIE | STATUS_SPP | STATUS_FS | STATUS_SUM | STATUS_MXR)
#define M_STATUS (STATUS_MIE | STATUS_MPIE | STATUS_MPP | STATUS_MPRV | STATUS_TVM | STATUS_TW | STATUS_TSR)
#define STATUS_VS 0x600

SUITE(MODE_M)

CASE("each form gives the old value and writes the new")
    li a0, -0x10
    li a1, 0x36
    WRITE_CSR(mscratch, 5)
    csrrw a2, mscratch, a0
    csrrc a3, mscratch, a1
    csrrs a4, mscratch, a1
    csrrci a5, mscratch, 0x13
    csrrsi a6, mscratch, 0x19
    csrrwi a7, mscratch, 0x1f
    EXPECT_CSR(mscratch, 0x1f)
    EXPECT(a2, 5)
    EXPECT(a3, -0x10)
    EXPECT(a4, -0x40)
    EXPECT(a5, -0x0a)
    EXPECT(a6, -0x1c)
    EXPECT(a7, -0x03)

CASE("the source may be the destination, or x0")
    WRITE_CSR(mscratch, 1)
    li a0, 6
    csrrw a0, mscratch, a0
    EXPECT(a0, 1)
    csrrs a0, mscratch, a0
    EXPECT(a0, 6)
    csrrc a0, mscratch, a0
    EXPECT(a0, 7)
    csrrw a0, mscratch, zero
    EXPECT(a0, 1)
    EXPECT_CSR(mscratch, 0)

CASE("setting or clearing with x0 or an immediate 0 is not a write")
    li a0, 9
    csrrs a0, mhartid, zero
    csrrc a0, mvendorid, zero
    csrrsi a0, marchid, 0
    csrrci a0, mimpid, 0
    csrr a0, mconfigptr
    csrr a0, mhartid
    EXPECT(a0, 0)

CASE("any other form is a write, which a read-only register refuses")
    li a0, 9
    TRAPS(ILLEGAL, csrrw a0, mhartid, zero)
    TRAPS(ILLEGAL, csrrwi zero, mhartid, 0)
    TRAPS(ILLEGAL, csrrs a0, cycle, a0)
    TRAPS(ILLEGAL, csrrci a0, instret, 1)
    EXPECT(a0, 9)

CASE("a register that holds zero still makes a write")
    TRAPS(ILLEGAL, csrrs a0, mhartid, a1)
    TRAPS(ILLEGAL, csrrc a0, mhartid, a1)

CASE("registers that do not exist are illegal")
.irp number, 0x000, 0x008, 0x200, 0x600, 0x7b0, 0x7c0, 0xb01, 0xfff
    TRAPS(ILLEGAL, csrr a0, \number)
.endr

#if XLEN == 64
CASE("RV64 has no upper halves")
.irp number, 0x310, 0x31a, 0x3a1, 0x3a3, 0x15d, 0xb80, 0xb82, 0xc80, 0xc81, 0xc82
    TRAPS(ILLEGAL, csrr a0, \number)
.endr
#else
CASE("mstatush is zero on a little-endian hart")
    WRITE_CSR(mstatush, 0x30)
    EXPECT_CSR(mstatush, 0)
#endif

CASE("a mode reaches its own registers and those below")
    WRITE_CSR(sscratch, 7)
    li a0, 9
    ENTER(MODE_S)
    TRAPS(ILLEGAL, csrr a0, mstatus)
    TRAPS(ILLEGAL, csrr a0, mhartid)
    TRAPS(ILLEGAL, csrw pmpaddr0, a0)
    EXPECT_CSR(sscratch, 7)
    ENTER(MODE_U)
    TRAPS(ILLEGAL, csrrw a0, sscratch, a0)
    TRAPS(ILLEGAL, csrr a0, satp)
    EXPECT(a0, 9)
    ENTER(MODE_M)
    EXPECT_CSR(sscratch, 7)

CASE("misa names the width and the extensions")
    csrr a0, misa
    srli a1, a0, XLEN - 2
    EXPECT(a1, XLEN / 32)
    EXPECT_BITS(a0, 0x3fffffd, 0x14112d) // ACDFIMSU, and B either way

CASE("scratch and value registers hold every bit, each its own")
    .set value, -1
.irp csr, mscratch, mtval, sscratch, stval
    WRITE_CSR(\csr, value)
    .set value, value - 0x555
.endr
    .set value, -1
.irp csr, mscratch, mtval, sscratch, stval
    EXPECT_CSR(\csr, value)
    .set value, value - 0x555
.endr
    WRITE_CSR(mcause, SIGN_BIT | MEI)
    WRITE_CSR(scause, STORE_PAGE)
    EXPECT_CSR(mcause, SIGN_BIT | MEI)
    EXPECT_CSR(scause, STORE_PAGE)

CASE("an exception address is even")
.irp csr, mepc, sepc
    WRITE_CSR(\csr, -1)
    EXPECT_CSR(\csr, -2)
.endr

CASE("a trap vector has two modes")
.irp csr, mtvec, stvec
    csrr a0, \csr
    WRITE_CSR(\csr, -3)
    csrr a1, \csr
    WRITE_CSR(\csr, -2)
    csrrw a2, \csr, a0
    EXPECT(a1, -3)
    EXPECT_BITS(a2, 2, 0)
.endr

CASE("mstatus holds its fields and nothing else")
    WRITE_CSR(mstatus, 0x7fffffff & ~STATUS_VS)
    EXPECT_CSR(mstatus, SIGN_BIT | WIDTHS | M_STATUS | S_STATUS)
    WRITE_CSR(mstatus, SIGN_BIT)
    EXPECT_CSR(mstatus, WIDTHS)

CASE("without vectors, VS is zero")
    SET_CSR(mstatus, STATUS_VS)
    EXPECT_CSR_BITS(mstatus, STATUS_VS, 0)

CASE("MPP never holds the reserved mode")
    WRITE_CSR(mstatus, 2 << STATUS_MPP_SHIFT)
    csrr a0, mstatus
    srli a0, a0, STATUS_MPP_SHIFT
    andi a0, a0, 3
    addi a0, a0, -2
    snez a0, a0
    EXPECT(a0, 1)

CASE("sstatus is a view of mstatus")
    WRITE_CSR(mstatus, M_STATUS | S_STATUS)
    EXPECT_CSR(sstatus, SIGN_BIT | (WIDTHS & 0x300000000) | S_STATUS)
    csrw sstatus, zero
    EXPECT_CSR(mstatus, WIDTHS | M_STATUS)
    csrw mstatus, zero
    WRITE_CSR(sstatus, 0x7fffffff & ~STATUS_VS)
    EXPECT_CSR(mstatus, SIGN_BIT | WIDTHS | S_STATUS)

CASE("an ecall from M-mode cannot be delegated")
    WRITE_CSR(medeleg, -1)
    csrrw a0, medeleg, zero
    EXPECT_BITS(a0, BIT(ECALL_M), 0)

CASE("every other exception can be delegated")
    WRITE_CSR(medeleg, -1)
    csrrw a0, medeleg, zero
    EXPECT_BITS(a0, 0xb3fe, 0xb3fe)

CASE("there are six interrupts, and software sets and delegates the supervisor's three")
    WRITE_CSR(mie, 0xbbb)
    EXPECT_CSR(mie, 0xaaa)
    csrw mie, zero
    WRITE_CSR(mideleg, 0xbbb)
    EXPECT_CSR(mideleg, S_INTERRUPTS)
    WRITE_CSR(mip, 0xbbb)
    EXPECT_CSR(mip, S_INTERRUPTS)

CASE("sie and sip show only what is delegated")
    WRITE_CSR(mie, 0xaaa)
    WRITE_CSR(mip, S_INTERRUPTS)
    EXPECT_CSR(sie, 0)
    EXPECT_CSR(sip, 0)
    WRITE_CSR(mideleg, BIT(STI))
    EXPECT_CSR(sie, BIT(STI))
    EXPECT_CSR(sip, BIT(STI))

CASE("sie and sip change only what is delegated")
    WRITE_CSR(mie, 0xaaa)
    WRITE_CSR(mip, S_INTERRUPTS)
    WRITE_CSR(mideleg, BIT(STI))
    csrw sie, zero
    csrw sip, zero
    EXPECT_CSR(mie, 0xaaa & ~BIT(STI))
    EXPECT_CSR(mip, S_INTERRUPTS)
    csrw mie, zero
    WRITE_CSR(sie, -1)
    EXPECT_CSR(mie, BIT(STI))

CASE("only the software interrupt is writable through sip")
    WRITE_CSR(mideleg, S_INTERRUPTS)
    WRITE_CSR(sip, -1)
    EXPECT_CSR(mip, BIT(SSI))
    WRITE_CSR(mip, S_INTERRUPTS)
    csrw sip, zero
    EXPECT_CSR(mip, BIT(STI) | BIT(SEI))

CASE("satp holds a mode and a page number")
    WRITE_CSR(satp, SATP_PAGED | 0x3abcde)
    EXPECT_CSR(satp, SATP_PAGED | 0x3abcde)

#if XLEN == 64
.macro ignored_mode mode
    WRITE_CSR(satp, SATP_PAGED | 0x123)
    WRITE_CSR(satp, \mode << 60 | 0x456)
    EXPECT_CSR(satp, SATP_PAGED | 0x123)
.endm

CASE("a write of a reserved satp mode changes nothing")
    ignored_mode 1
    ignored_mode 7
    ignored_mode 15

CASE("a write of Sv48 or Sv57 changes nothing")
    ignored_mode 9
    ignored_mode 10
#endif

CASE("the environment registers have no cache-block fields")
.irp csr, menvcfg, senvcfg
    WRITE_CSR(\csr, 0xfe)
    EXPECT_CSR(\csr, 0)
.endr

END_SUITE
