// Zihpm: the unprivileged views of the event counters, which count nothing here.
#include "test.h"

SUITE(MODE_M)

CASE("the counters read as zero, and cannot be written")
.irp csr, hpmcounter3, hpmcounter17, hpmcounter31
    EXPECT_CSR(\csr, 0)
    TRAPS(ILLEGAL, csrw \csr, zero)
.endr

CASE("only RV32 has their upper halves")
.irp csr, 0xc83, 0xc9f
#if XLEN == 32
    EXPECT_CSR(\csr, 0)
#else
    TRAPS(ILLEGAL, csrr a0, \csr)
#endif
.endr

CASE("S-mode needs a counter's bit in mcounteren")
    WRITE_CSR(mcounteren, BIT(4))
    ENTER(MODE_S)
    EXPECT_CSR(hpmcounter4, 0)
    TRAPS(ILLEGAL, csrr a0, hpmcounter3)
#if XLEN == 32
    EXPECT_CSR(hpmcounter4h, 0)
    TRAPS(ILLEGAL, csrr a0, hpmcounter3h)
#endif

CASE("U-mode needs it in scounteren too")
    WRITE_CSR(mcounteren, BIT(3) | BIT(4))
    WRITE_CSR(scounteren, BIT(4) | BIT(5))
    ENTER(MODE_U)
    EXPECT_CSR(hpmcounter4, 0)
    TRAPS(ILLEGAL, csrr a0, hpmcounter3)
    TRAPS(ILLEGAL, csrr a0, hpmcounter5)

END_SUITE
